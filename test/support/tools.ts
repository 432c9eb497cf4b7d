import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import Papa from 'papaparse';
import { inject, it } from 'vitest';

export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** `it`, but skipped with the reason while something that the test needs is absent. */
export function needing(reason) {
  return (name, test, timeout) => it(name, (context) => (reason ? context.skip(reason) : test(context)), timeout);
}

export const NO_POPPLER = onPath('pdftotext') ? undefined : "poppler's pdftotext is not installed";

export const CJK_FONT = '/usr/share/fonts/truetype/wqy/wqy-microhei.ttc';
export const NO_CJK_FONT = existsSync(CJK_FONT) ? undefined : "Debian's fonts-wqy-microhei is not installed";

/** A new folder that is removed when the run ends. */
export const scratch = () => mkdtempSync(join(inject('scratch'), 'test-'));

export function scratchFile(name, content) {
  const path = join(scratch(), name);
  writeFileSync(path, typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content));
  return path;
}

export const pdfText = (path) => execFileSync('pdftotext', ['-layout', path, '-'], { encoding: 'utf8' });

export const csvRows = (text, separator = ',') =>
  Papa.parse(text.replace(/^\uFEFF/, ''), { header: true, skipEmptyLines: true, delimiter: separator }).data;

export function csvValue(path, table, item, measure) {
  return Number(
    csvRows(readFileSync(path, 'utf8')).find(
      (row) => row.table === table && row.item === item && row.measure === measure,
    ).value,
  );
}
