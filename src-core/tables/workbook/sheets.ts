import { unzipSync } from 'fflate';
import { LIMITS } from '../../support/limits';
import { listed, quoted } from '../../support/suggest';
import { decodeUnicode } from '../../support/text';
import { tableError, type RawRow } from '../cells';
import { formatsIn } from './formats';
import { readWorksheet, type Book } from './worksheet';
import { elements, isTrue, RichText, unescaped, walk } from './xml';

export interface Sheet {
  name: string;
  isHidden: boolean;
  rows: RawRow[];
  notes: string[];
}

/** Sheets are wordy XML, so they may unpack to several times the limit for a file. */
const MOST_UNPACKED_BYTES = 4 * LIMITS.fileBytes;
const PACKAGE_LINKS = '_rels/.rels';
const USUAL_WORKBOOK = 'xl/workbook.xml';

/**
 * The sheets of cells in an .xlsx file, in the order of their tabs. Libraries unzip it and parse its XML. The cells are
 * interpreted here, because a reader that gives values alone turns an error into an empty cell and 25% into 0.25.
 */
export function readSheets(bytes: Uint8Array): Sheet[] {
  const { part, has } = unpack(bytes);
  const linksOf = (path: string): ((type: string, id?: string) => string | undefined) => {
    const links = elements(part(path.replace(/[^/]*$/, '_rels/$&.rels')), 'Relationship');
    return (type, id) => {
      const target = links.find(({ Type, Id }) => Type?.endsWith(`/${type}`) && (id ?? Id) === Id)?.Target;
      return target && pathFrom(path, target);
    };
  };
  const main = (has(PACKAGE_LINKS) ? linksOf('')('officeDocument') : undefined) ?? USUAL_WORKBOOK;
  const [workbook, pathOf] = [part(main), linksOf(main)];
  const linked = (type: string, id?: string): string | undefined => {
    const path = pathOf(type, id);
    return path && part(path);
  };
  const [strings, styles] = [linked('sharedStrings'), linked('styles')];
  const book: Book = {
    strings: strings ? stringsIn(strings) : [],
    formats: styles ? formatsIn(styles) : [],
    countsFrom1904: isTrue(elements(workbook, 'workbookPr').at(0)?.date1904),
    isCalculatedOnOpening: isTrue(elements(workbook, 'calcPr').at(0)?.fullCalcOnLoad),
  };
  return elements(workbook, 'sheet').flatMap(({ name = '', state = 'visible', id = '' }) => {
    const xml = linked('worksheet', id);
    return xml === undefined
      ? []
      : [{ name: unescaped(name), isHidden: state !== 'visible', ...readWorksheet(xml, book) }];
  });
}

/** A link's target is a URL, relative to the part that has the link. */
function pathFrom(source: string, target: string): string {
  return new URL(target, `file:///${source}`).pathname.slice(1);
}

/** Gives the text of a part by its path, in any case and with or without percent signs for its letters. */
function unpack(bytes: Uint8Array): { part: (path: string) => string; has: (path: string) => boolean } {
  const paths: string[] = [];
  let unpacked = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      paths.push(name);
      unpacked += originalSize;
      return false;
    },
  });
  const keyOf = (path: string): string => pathFrom('', path).toLowerCase();
  const has = (path: string): boolean => paths.some((own) => keyOf(own) === keyOf(path));
  const tables = paths.filter((path) => /\.([ct]sv|xlsx?|dta)$/i.test(path));
  if (tables.length > 0 && !has(PACKAGE_LINKS) && !has(USUAL_WORKBOOK))
    throw tableError(`This is a zip archive of ${listed(tables.map(quoted))}. Unpack it, and use the table inside.`);
  if (unpacked > MOST_UNPACKED_BYTES)
    throw tableError(`The workbook unpacks to more than the limit of ${MOST_UNPACKED_BYTES / 1e6} MB.`);
  const part = (path: string): string => {
    const content = Object.values(unzipSync(bytes, { filter: ({ name }) => keyOf(name) === keyOf(path) }));
    const text = content.length > 0 ? decodeUnicode(content[0]) : undefined;
    if (!text) throw new Error(`${path} is missing or damaged`);
    return text;
  };
  return { part, has };
}

function stringsIn(xml: string): string[] {
  const strings: string[] = [];
  const current = new RichText();
  walk(xml, { close: (tag, text) => (tag === 'si' ? strings.push(current.take()) : current.close(tag, text)) });
  return strings;
}
