import { unzipSync } from 'fflate';
import { LIMITS } from '../../support/limits';
import { listed, quoted } from '../../support/suggest';
import { decodeUnicode } from '../../support/text';
import { tableError, type RawRow } from '../cells';
import { formatsIn } from './formats';
import { readWorksheet, type Book } from './worksheet';
import { elements, isTrue, RichText, walk } from './xml';

export interface Sheet {
  name: string;
  isHidden: boolean;
  rows: RawRow[];
  notes: string[];
}

/** Sheets are wordy XML, so they may unpack to several times the limit for a file. */
const MOST_UNPACKED_BYTES = 4 * LIMITS.fileBytes;
const WORKBOOK = 'xl/workbook.xml';

/**
 * The sheets of cells in an .xlsx file, in the order of their tabs. Libraries unzip it and parse its XML. The cells are
 * interpreted here, because a reader that gives values alone turns an error into an empty cell and 25% into 0.25.
 */
export function readSheets(bytes: Uint8Array): Sheet[] {
  const part = unpack(bytes);
  const workbook = part(WORKBOOK);
  const links = elements(part('xl/_rels/workbook.xml.rels'), 'Relationship');
  const linked = (type: string, id?: string): string | undefined => {
    const target = links.find(({ Type, Id }) => Type?.endsWith(`/${type}`) && (id ?? Id) === Id)?.Target;
    return target && part(target.startsWith('/') ? target.slice(1) : `xl/${target}`);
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
    return xml === undefined ? [] : [{ name, isHidden: state !== 'visible', ...readWorksheet(xml, book) }];
  });
}

/** Gives the text of a part by its path. */
function unpack(bytes: Uint8Array): (path: string) => string {
  const paths: string[] = [];
  let unpacked = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      paths.push(name);
      unpacked += originalSize;
      return false;
    },
  });
  const tables = paths.filter((path) => /\.([ct]sv|xlsx?)$/i.test(path));
  if (tables.length > 0 && !paths.includes(WORKBOOK))
    throw tableError(`This is a zip archive of ${listed(tables.map(quoted))}. Unpack it, and use the table inside.`);
  if (unpacked > MOST_UNPACKED_BYTES)
    throw tableError(`The workbook unpacks to more than the limit of ${MOST_UNPACKED_BYTES / 1e6} MB.`);
  return (path) => {
    const content = Object.values(
      unzipSync(bytes, { filter: ({ name }) => name.toLowerCase() === path.toLowerCase() }),
    );
    const text = content.length > 0 ? decodeUnicode(content[0]) : undefined;
    if (!text) throw new Error(`${path} is missing or damaged`);
    return text;
  };
}

function stringsIn(xml: string): string[] {
  const strings: string[] = [];
  const current = new RichText();
  walk(xml, { close: (tag, text) => (tag === 'si' ? strings.push(current.take()) : current.close(tag, text)) });
  return strings;
}
