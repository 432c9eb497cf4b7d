import { indices } from '../support/numbers';
import { listed, quoted } from '../support/suggest';
import { filledCount, tableError, tidy, type RawCell, type RawRow } from './cells';
import { DAY, isoText } from './stamps';

/** A string's type is its width. */
type Storage = 'byte' | 'int' | 'long' | 'float' | 'double' | 'strL' | number;

interface Variable {
  name: string;
  storage: Storage;
  format: string;
  /** The name of its set of value labels. */
  labels: string;
}

interface Dataset {
  variables: Variable[];
  observations: number;
  /** Where the observations and the value labels start. */
  dataAt: number;
  labelsAt: number;
  /** Long strings, by variable and observation. */
  strLs: Map<string, string>;
}

const OLD_TYPES: Partial<Record<number, Storage>> = {
  251: 'byte',
  252: 'int',
  253: 'long',
  254: 'float',
  255: 'double',
};
const TYPES: Partial<Record<number, Storage>> = {
  32768: 'strL',
  65526: 'double',
  65527: 'float',
  65528: 'long',
  65529: 'int',
  65530: 'byte',
};
const WIDTHS = { byte: 1, int: 2, long: 4, float: 4, double: 8, strL: 8 };
/** From these up, a number is one of the missing values ., .a, …, .z. */
const MISSING_FROM = { byte: 101, int: 32_741, long: 2_147_483_621, float: 2 ** 127, double: 2 ** 1023 };
const EPOCH = Date.UTC(1960, 0, 1);
const PERIODS_IN_A_YEAR: Partial<Record<string, number>> = { w: 52, m: 12, q: 4, h: 2 };

class Cursor {
  at = 0;
  isLittleEndian = true;
  release = 0;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly decode: (text: Uint8Array, isUnicode: boolean) => string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** Names and formats grew with Unicode. */
  get nameWidth(): number {
    return this.release >= 118 ? 129 : 33;
  }

  /** Moves on, and gives where it was. */
  skip(length: number): number {
    if (length > this.left) throw tableError('This Stata file is cut short or damaged. Save or download it again.');
    return (this.at += length) - length;
  }

  /** Moves past a tag, if that comes next. */
  take(tag: string): boolean {
    const isNext = indices(tag.length).every((k) => this.bytes[this.at + k] === tag.charCodeAt(k));
    if (isNext) this.at += tag.length;
    return isNext;
  }

  expect(tag: string): void {
    if (!this.take(tag)) this.skip(Infinity);
  }

  unsigned(length: number): number {
    const digits = [...this.bytes.subarray(this.skip(length), this.at)];
    return (this.isLittleEndian ? digits.reverse() : digits).reduce((value, digit) => 256 * value + digit, 0);
  }

  number(storage: keyof typeof MISSING_FROM): number {
    const read = (
      { byte: 'getInt8', int: 'getInt16', long: 'getInt32', float: 'getFloat32', double: 'getFloat64' } as const
    )[storage];
    return this.view[read](this.skip(WIDTHS[storage]), this.isLittleEndian);
  }

  /** A field of this width, whose text ends at its first zero. */
  text(width: number): string {
    const field = this.bytes.subarray(this.skip(width), this.at);
    return this.decode(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field, this.release >= 118);
  }

  list<T>(count: number, read: () => T): T[] {
    if (count > this.left) this.skip(Infinity);
    return indices(count).map(read);
  }
}

/** The observations of a .dta file, under a row of the variables' names. Line n is observation n. */
export function readStata(
  bytes: Uint8Array,
  decodeLegacy: (text: Uint8Array) => string,
): { rows: RawRow[]; notes: string[] } {
  const utf8 = new TextDecoder();
  const cursor = new Cursor(bytes, (text, isUnicode) => (isUnicode ? utf8.decode(text) : decodeLegacy(text)));
  const { variables, observations, dataAt, labelsAt, strLs } = cursor.take('<stata_dta><header><release>')
    ? taggedLayout(cursor)
    : oldLayout(cursor);
  cursor.at = dataAt;
  const rows = cursor.list(observations, () => variables.map(({ storage }) => cellAt(cursor, storage, strLs)));
  cursor.at = labelsAt;
  const labelSets = valueLabels(cursor);

  const labelled: string[] = [];
  variables.forEach(({ name, format, labels }, k) => {
    const set = labelSets.get(labels);
    // A set that labels only some values, such as a code for a refusal, leaves the variable a number.
    const isLabelled = set !== undefined && rows.every((cells) => cells[k] === '' || set.has(cells[k]));
    if (isLabelled) labelled.push(quoted(name));
    for (const cells of rows) {
      const cell = cells[k];
      if (typeof cell === 'number') cells[k] = (isLabelled ? set.get(cell) : dateText(cell, format)) ?? cell;
    }
  });
  return {
    rows: [variables.map(({ name }) => name), ...rows].map((cells, line) => ({ line, cells })).filter(filledCount),
    notes: labelled.length > 0 ? [`Read as their value labels, and not as numbers: ${listed(labelled)}.`] : [],
  };
}

function requireRelease(cursor: Cursor, release: number, known: number[]): void {
  if (!known.includes(release))
    throw tableError(
      `This Stata file has format ${release}, and formats 113 to 119 can be read (Stata 8 and later, without alias variables). Save it again, or export it as CSV.`,
    );
  cursor.release = release;
}

/** Stata 8 to 12. */
function oldLayout(cursor: Cursor): Dataset {
  requireRelease(cursor, cursor.unsigned(1), [113, 114, 115]);
  cursor.isLittleEndian = cursor.unsigned(1) === 2;
  cursor.skip(2);
  const [count, observations] = [cursor.unsigned(2), cursor.unsigned(4)];
  const [DATA_LABEL, TIME_STAMP, VARIABLE_LABEL] = [81, 18, 81];
  cursor.skip(DATA_LABEL + TIME_STAMP);
  const storages = cursor.list(count, () => cursor.unsigned(1)).map((code) => OLD_TYPES[code] ?? code);
  const names = cursor.list(count, () => cursor.text(cursor.nameWidth));
  // The sort order.
  cursor.skip(2 * (count + 1));
  const formats = cursor.list(count, () => cursor.text(cursor.release === 113 ? 12 : 49));
  const labels = cursor.list(count, () => cursor.text(cursor.nameWidth));
  cursor.skip(VARIABLE_LABEL * count);
  // Expansion fields, up to one of type and length zero.
  for (let type = 1; type !== 0; cursor.skip(cursor.unsigned(4))) type = cursor.unsigned(1);
  const width = storages.reduce<number>((total, own) => total + (typeof own === 'number' ? own : WIDTHS[own]), 0);
  return {
    variables: names.map((name, k) => ({ name, storage: storages[k], format: formats[k], labels: labels[k] })),
    observations,
    dataAt: cursor.at,
    labelsAt: cursor.at + observations * width,
    strLs: new Map(),
  };
}

/** Stata 13 and later, whose files have a map of their sections. */
function taggedLayout(cursor: Cursor): Dataset {
  requireRelease(cursor, Number(cursor.text(3)), [117, 118, 119]);
  const { release } = cursor;
  const after = (tags: string, length: number): number => {
    cursor.expect(tags);
    return cursor.unsigned(length);
  };
  cursor.expect('</release><byteorder>');
  cursor.isLittleEndian = cursor.text(3) === 'LSF';
  const count = after('</byteorder><K>', release === 119 ? 4 : 2);
  const observations = after('</K><N>', release === 117 ? 4 : 8);
  cursor.skip(after('</N><label>', release === 117 ? 1 : 2));
  cursor.skip(after('</label><timestamp>', 1));
  cursor.expect('</timestamp></header><map>');
  const map = cursor.list(14, () => cursor.unsigned(8));
  const open = (section: number, tag: string): number => {
    cursor.at = map[section];
    cursor.expect(`<${tag}>`);
    return cursor.at;
  };
  const each = <T>(section: number, tag: string, read: () => T): T[] => {
    open(section, tag);
    return cursor.list(count, read);
  };
  const storages = each(2, 'variable_types', () => cursor.unsigned(2)).map((code) => TYPES[code] ?? code);
  const names = each(3, 'varnames', () => cursor.text(cursor.nameWidth));
  const formats = each(5, 'formats', () => cursor.text(release === 117 ? 49 : 57));
  const labels = each(6, 'value_label_names', () => cursor.text(cursor.nameWidth));
  const strLs = new Map<string, string>();
  for (open(10, 'strls'); cursor.take('GSO');) {
    const key = `${cursor.unsigned(4)} ${cursor.unsigned(release === 117 ? 4 : 8)}`;
    const [isText, length] = [cursor.unsigned(1) === 130, cursor.unsigned(4)];
    if (isText) strLs.set(key, cursor.text(length));
    else cursor.skip(length);
  }
  return {
    variables: names.map((name, k) => ({ name, storage: storages[k], format: formats[k], labels: labels[k] })),
    observations,
    dataAt: open(9, 'data'),
    labelsAt: open(11, 'value_labels'),
    strLs,
  };
}

function cellAt(cursor: Cursor, storage: Storage, strLs: Map<string, string>): RawCell {
  if (typeof storage === 'number') return tidy(cursor.text(storage));
  if (storage === 'strL') {
    const forVariable = { 117: 4, 118: 2 }[cursor.release] ?? 3;
    return tidy(strLs.get(`${cursor.unsigned(forVariable)} ${cursor.unsigned(8 - forVariable)}`) ?? '');
  }
  const value = cursor.number(storage);
  if (!(value < MISSING_FROM[storage])) return '';
  if (storage !== 'float' || Number.isInteger(value)) return value;
  // The shortest decimal that is stored so: 2.1, and not 2.0999999046325684.
  return (
    [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits))).find((one) => Math.fround(one) === value) ?? value
  );
}

function valueLabels(cursor: Cursor): Map<string, Map<RawCell, string>> {
  const sets = new Map<string, Map<RawCell, string>>();
  while (cursor.release >= 117 ? cursor.take('<lbl>') : cursor.left > 0) {
    cursor.skip(4);
    const name = cursor.text(cursor.nameWidth);
    cursor.skip(3);
    const [count, textLength] = [cursor.unsigned(4), cursor.unsigned(4)];
    const offsets = cursor.list(count, () => cursor.unsigned(4));
    const values = cursor.list(count, () => cursor.number('long'));
    const start = cursor.skip(textLength);
    const labelAt = (offset: number): string => {
      cursor.at = start + offset;
      return tidy(cursor.text(textLength - offset));
    };
    sets.set(name, new Map(values.map((value, k) => [value, labelAt(offsets[k])])));
    cursor.at = start + textLength;
    cursor.take('</lbl>');
  }
  return sets;
}

/** Stata counts milliseconds, days, weeks, months, quarters or half years from 1960. */
function dateText(value: number, format: string): string | undefined {
  const unit = /^%-?(?:t([cCdwmqh])|d)/.exec(format);
  if (!unit) return undefined;
  const letter = (unit.at(1) ?? 'd').toLowerCase();
  const periods = PERIODS_IN_A_YEAR[letter];
  if (periods === undefined) return isoText(EPOCH + (letter === 'd' ? DAY * value : value));
  const years = Math.floor(value / periods);
  const within = `${value - years * periods + 1}`;
  return `${1960 + years}-${letter === 'm' ? within.padStart(2, '0') : letter.toUpperCase() + within}`;
}
