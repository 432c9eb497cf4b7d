import { stat } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import { notes } from '../../src-core/report/blocks';
import { exportReport } from '../../src-core/report/export';
import { SIGNATURE } from '../../src-core/report/sections/method';
import type { Block, Report, Section } from '../../src-core/report/model';
import { checkedParts, PARTS, partsIn, type Part } from '../../src-core/report/parts';
import { toPlainText } from '../../src-core/report/formats/text';
import { formatScenario } from '../../src-core/scenario/file';
import type { Scenario } from '../../src-core/scenario/schema';
import { messageOf } from '../../src-core/support/errors';
import { followDecimalMark } from '../../src-core/support/notation';
import { writeAtomically, writeScenarioFile } from '../files';
import { withRetries } from '../retry';
import { blaming } from './input';
import { EXIT, print, printJson, Stop } from './terminal';

export interface OutputFlags {
  json?: boolean;
  csv?: string;
  pdf?: string;
  semicolon?: boolean;
  decimalComma?: boolean;
  paper?: 'a4' | 'letter';
  sections?: Part[];
  everyRow?: boolean;
}

export interface Delivery {
  json: object;
  /** What was assumed or left out in reading tables. The terminal showed it at the time. */
  reading?: string[];
  /** Built only if it is printed or exported. */
  report: () => Report;
  /** The report for CSV and PDF, where that has more in it. */
  exported?: (report: Report) => Report;
  isShown?: (block: Block) => boolean;
}

function withParts(text: string, earlier: Part[] = []): Part[] {
  const names = text.toLowerCase().match(/[^\s,]+/g) ?? [];
  try {
    return [...earlier, ...checkedParts(names)];
  } catch (error) {
    throw new Stop(EXIT.badInput, `--sections: ${messageOf(error)}`);
  }
}

export function withOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', 'print the result as JSON')
    .option('--csv <file>', 'write the report as one tidy CSV table')
    .option('--pdf <file>', 'write the report as a PDF')
    .option('--semicolon', 'in the CSV, use semicolons and decimal commas')
    .option('--decimal-comma', 'write 1 234,5 for 1,234.5 in the summary and the PDF')
    .addOption(new Option('--paper <size>', 'the page size of the PDF (default: a4)').choices(['a4', 'letter']))
    .option(
      '--sections <names>',
      `the parts of the PDF, separated by commas: ${PARTS.join(', ')} (default: all)`,
      withParts,
    )
    .option('--every-row', 'in the PDF, list even a table of many pages in full')
    .hook('preAction', (chosen) => {
      const { pdf, sections, everyRow, decimalComma } = chosen.opts<OutputFlags>();
      if (decimalComma) followDecimalMark(() => 'comma');
      if (pdf === undefined && (sections ?? everyRow))
        throw new Stop(EXIT.badInput, `${sections ? '--sections' : '--every-row'} goes with --pdf.`);
    });
}

/** Refuses, before any work is done, an output that would replace an input or the other output. */
export async function requireSeparateFiles(
  inputs: (string | undefined)[],
  outputs: (string | undefined)[],
): Promise<void> {
  const identify = async (path: string): Promise<string | undefined> => {
    const stats = await withRetries(() => stat(path, { bigint: true })).catch(() => undefined);
    return !stats ? path : stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  };
  const seen = new Set(await Promise.all(inputs.filter((path) => path !== undefined).map(identify)));
  for (const path of outputs.filter((output) => output !== undefined)) {
    const identity = await identify(path);
    if (identity !== undefined && seen.has(identity))
      throw new Stop(
        EXIT.badInput,
        `${path}: This command already uses that file. Choose another name for the output.`,
      );
    seen.add(identity);
  }
}

export function withWarnings(json: object, more: string[]): object {
  const { warnings = [] } = json as { warnings?: string[] };
  return more.length > 0 ? { ...json, warnings: [...warnings, ...more] } : json;
}

function withReading(report: Report, reading: string[]): Report {
  const blocks = notes('reading', 'How the table was read', reading);
  const sections = report.sections.map((section, k) =>
    k > 0 ? section : { ...section, blocks: [...section.blocks, ...blocks] },
  );
  return { ...report, sections };
}

export async function deliver(
  flags: OutputFlags,
  { json, reading = [], report: build, exported = (same) => same, isShown = () => true }: Delivery,
): Promise<void> {
  const { csv, pdf, sections, everyRow } = flags;
  let built: Report | undefined;
  const report = (): Report => (built ??= build());
  if (flags.json) printJson(withWarnings(json, reading));
  else print(toPlainText(report(), isShown));
  if (csv === undefined && pdf === undefined) return;
  const full = withReading(exported(report()), reading);
  if (sections) await blaming('--sections', () => checkedParts(sections, partsIn(full)));
  const write = (file: string, options: Parameters<typeof exportReport>[1]): Promise<void> =>
    blaming(file, async () => writeAtomically(file, await exportReport(full, options)));
  if (csv !== undefined) await write(csv, { format: 'csv', dialect: flags.semicolon ? 'semicolon' : 'comma' });
  if (pdf !== undefined)
    await write(pdf, { format: 'pdf', paper: flags.paper === 'letter' ? 'Letter' : 'A4', sections, everyRow });
}

export function saveScenario(file: string, scenario: Scenario): Promise<void> {
  return blaming(file, () => writeScenarioFile(file, formatScenario(scenario)));
}

/** A report on a study alone. */
export function studyReport(
  title: string,
  question: string,
  headline: string,
  sections: Section[],
  warnings: string[] = [],
  method = '',
): Report {
  return {
    title,
    question,
    headline,
    keyFigures: [],
    warnings,
    sections,
    closing: `Computed by ${SIGNATURE}. ${method}`.trim(),
  };
}
