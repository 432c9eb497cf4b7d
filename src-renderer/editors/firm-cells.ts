import { widthInLetters } from '../../src-core/report/text-width';
import { unusedName } from '../../src-core/scenario/names';
import { located } from '../../src-core/scenario/network-map';
import { valueAt } from '../../src-core/scenario/paths';
import type { CostSpec, Entry, FirmSpec } from '../../src-core/scenario/schema';
import { sum } from '../../src-core/support/numbers';
import { withoutLongNumbers } from '../../src-core/support/numerals';
import { blankFirm } from '../examples';

const BASIC_COLUMNS = ['name', 'role', 'marginal'] as const;
/** These are columns while some firm uses them and there is room, and are otherwise in each firm's fold. */
export const FURTHER_COLUMNS = [
  'slope',
  'fixed',
  'capacity',
  'owner',
  'count',
  'mayStayOut',
  'conduct',
  'emissions',
  'contracted',
] as const;
export type FurtherKey = (typeof FURTHER_COLUMNS)[number];
export type ColumnKey = (typeof BASIC_COLUMNS)[number] | 'location' | FurtherKey;

interface ColumnWords {
  label: string;
  /** Where the label is too long for a column. */
  heading?: string;
  meaning?: string;
  /** What an empty field means. */
  empty?: string;
  /** The least that is of use, in characters. */
  width: number;
}

export const COLUMNS: Record<ColumnKey, ColumnWords> = {
  name: { label: 'Name', width: 9 },
  location: { label: 'Location', meaning: 'A market, or another place that routes lead from', width: 10 },
  role: {
    label: 'Role',
    meaning: 'Leaders choose first. A price taker ignores its own effect on the price.',
    width: 13.3,
  },
  marginal: { label: 'Marginal cost', heading: 'Marginal', meaning: 'Marginal cost of the first unit', width: 8.5 },
  slope: {
    label: 'Cost slope',
    heading: 'Slope',
    meaning: 'How much marginal cost rises with each unit',
    empty: '0',
    width: 6.5,
  },
  fixed: {
    label: 'Fixed cost',
    heading: 'Fixed',
    meaning: 'Fixed cost, paid even at zero output unless the firm may stay out',
    empty: '0',
    width: 6.5,
  },
  capacity: {
    label: 'Capacity',
    meaning:
      'The most that it can make. A firm that sees the shocks first may have a formula in them, such as 300*wind.',
    empty: 'none',
    width: 8,
  },
  owner: { label: 'Owner', meaning: 'Rows with one owner are plants of one firm', empty: 'itself', width: 8 },
  count: { label: 'Count', meaning: 'How many identical, independent firms the row stands for', empty: '1', width: 6 },
  mayStayOut: {
    label: 'May stay out',
    meaning: 'It comes in, and pays its fixed cost, only if that gives a profit',
    width: 11,
  },
  conduct: { label: 'Conduct', meaning: 'From 0, a price taker, to 1, Cournot', width: 8 },
  emissions: { label: 'Emissions', meaning: 'For each unit of output', empty: '0', width: 9.5 },
  contracted: {
    label: 'Contracted',
    meaning: 'A quantity that its owner has already sold. The owner minds the price only on the rest of its output.',
    empty: '0',
    width: 10.5,
  },
};

/** What a row states under a heading. A price taker's conduct shows in its role. */
export function statedIn(firm: FirmSpec, key: ColumnKey): Entry | true | undefined {
  const value = valueAt(firm, cellPath(key)) as Entry | boolean | undefined;
  return value === false || (key === 'conduct' && value === 0 && firm.role !== 'leader') ? undefined : value;
}

/** A cost formula has no slope or fixed cost beside it, and conduct is for followers. */
export function hasField(firm: FirmSpec, key: ColumnKey): boolean {
  if (key === 'conduct') return firm.role !== 'leader' || firm.conduct !== undefined;
  return cellPath(key)[0] !== 'cost' || firm.cost.form !== 'formula';
}

export function columnsInUse(firms: FirmSpec[]): FurtherKey[] {
  return FURTHER_COLUMNS.filter((key) => firms.some((firm) => statedIn(firm, key) !== undefined));
}

/** The basic columns, and as many of the wanted ones as fit a room in characters. The last are the rarest, and go first. */
export function columnsThatFit(wanted: readonly FurtherKey[], room: number, hasLocations = false): ColumnKey[] {
  const basic = BASIC_COLUMNS.flatMap((key): ColumnKey[] =>
    key === 'name' && hasLocations ? [key, 'location'] : [key],
  );
  const columns = [...basic, ...FURTHER_COLUMNS.filter((key) => wanted.includes(key))];
  while (columns.length > basic.length && sum(columns.map((key) => COLUMNS[key].width)) > room) columns.pop();
  return columns;
}

/** In the window's font, against a digit. */
const LETTER_WIDTHS: [RegExp, number][] = [
  [/[ .,ijlI]/, 0.52],
  [/[frt()/-]/, 0.7],
  [/[\d+*^cesvxyz]/, 1],
  [/[mwMW%]/, 1.65],
  [/[A-Z]/, 1.25],
  [/[a-z]/, 1.1],
];
/** A cell's padding and its field's, in characters. */
const CELL_EDGES = 2.2;

/** In characters: what a cell needs to show all of its text. */
export function wholeWidth(firm: FirmSpec, key: ColumnKey): number {
  const text = key === 'marginal' && firm.cost.form === 'formula' ? `C(q) = ${firm.cost.total}` : statedIn(firm, key);
  const widthOf = (letter: string): number =>
    LETTER_WIDTHS.find(([letters]) => letters.test(letter))?.[1] ?? 1.05 * widthInLetters(letter);
  return sum(Array.from(String(withoutLongNumbers(text === true ? '' : (text ?? ''))), widthOf)) + CELL_EDGES;
}

/** The cells of a row whose text is longer than their column. */
export function cutCells(firm: FirmSpec, columns: readonly ColumnKey[], widths: number[]): ColumnKey[] {
  const spanned = sum(widths.filter((_, k) => cellPath(columns[k])[0] === 'cost'));
  const roomAt = (key: ColumnKey, k: number): number =>
    key === 'marginal' && firm.cost.form === 'formula' ? spanned : widths[k];
  return columns.filter((key, k) => !isFixed(key) && wholeWidth(firm, key) > roomAt(key, k));
}

function isFixed(key: ColumnKey): boolean {
  return key === 'role' || key === 'mayStayOut';
}

/** Widths that fill the room. Where not all that the rows hold can be seen, the longest texts are cut first. */
export function columnWidths(columns: readonly ColumnKey[], rows: FirmSpec[], room: number): number[] {
  const widthsUpTo = (most: number): number[] =>
    columns.map((key) => {
      const needed = isFixed(key) ? 0 : Math.max(...rows.map((firm) => wholeWidth(firm, key)));
      return Math.max(COLUMNS[key].width, Math.min(needed, most));
    });
  let most = 40;
  while (most > 0 && sum(widthsUpTo(most)) > room) most -= 1;
  const widths = widthsUpTo(most);
  const spare = Math.max(0, room - sum(widths)) / columns.filter((key) => !isFixed(key)).length;
  return widths.map((width, k) => (isFixed(columns[k]) ? width : width + spare));
}

export function cellPath(key: ColumnKey): string[] {
  return key === 'marginal' || key === 'slope' || key === 'fixed' ? ['cost', key] : [key];
}

/** A cost is quadratic exactly when it has a slope, so the grid needs no column for its form. */
export function withSlope(cost: CostSpec, slope: Entry | undefined): CostSpec {
  const { marginal = '', fixed } = cost.form === 'formula' ? {} : cost;
  const rest = fixed === undefined ? {} : { fixed };
  return slope === undefined ? { form: 'linear', marginal, ...rest } : { form: 'quadratic', marginal, slope, ...rest };
}

/** In a network it starts where the last one is, or else at `home`. */
export function nextFirm(firms: FirmSpec[], home?: string): FirmSpec {
  const location = (valueAt(firms.at(-1), ['location']) as string | undefined) ?? home;
  const followers = firms.filter(({ role }) => role !== 'leader').length;
  const firm = blankFirm(
    unusedName(
      `Follower ${followers + 1}`,
      firms.flatMap(({ name, owner }) => [name, owner ?? name]),
      '.',
    ),
  );
  return location === undefined ? firm : located(firm, location);
}
