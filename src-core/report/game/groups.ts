import { group, sort } from 'd3-array';
import type { Quantity } from '../../analysis/measures/measure';
import { isScalar } from '../../analysis/measures/quantities';
import type { Key } from '../../game/model';
import { listed } from '../../support/suggest';
import { capitalised } from '../number-format';

/** One index, with the keys that are in use. */
export interface Dimension {
  /** The word for it in a title: "firms", "owner" for `plants.owner`, or "t" for `t in 1..24`. */
  name: string;
  /** Whether that is a table's or a column's name, which a heading may capitalise. */
  isWord: boolean;
  keys: Key[];
  /** Whether its order means something, so that a line can run along it. */
  isTime: boolean;
}

/** The quantities that share their indexes, and so a table. */
export interface Group {
  id: string;
  quantities: Quantity[];
  dimensions: Dimension[];
  /** Every member that any of them has. */
  members: Key[][];
}

const TIME_WORDS = /^(t|time|minute|hour|day|date|week|month|quarter|season|year|period|step)s?$/i;
const CLOCK_OR_DATE = /^(\d{1,2}:\d\d|\d{4}-\d\d-\d\d|\d{4}-?Q\d)/;

/** Those with a label come first, and then those with fewer indexes. */
export function groupsOf(quantities: Quantity[]): Group[] {
  const indexed = quantities.filter((one) => !isScalar(one) && one.kind !== 'player');
  const shared = group(indexed, ({ indexes }) => indexes.join('-'));
  return sort(
    shared,
    ([, [{ isLabelled }]]) => Number(!isLabelled),
    ([, [{ indexes }]]) => indexes.length,
  ).map(([key, own]) => {
    // A variable's members follow its choosers, so a figure's are likelier to be in the table's order.
    const fullest = sort(
      own,
      ({ members }) => -members.length,
      ({ kind }) => Number(kind !== 'figure'),
    );
    const byKeys = new Map(fullest.flatMap(({ members }) => members.map((keys) => [keys.join('\0'), keys] as const)));
    const members = [...byKeys.values()];
    return { id: `by-${key}`, quantities: own, dimensions: dimensionsOf({ ...own[0], members }), members };
  });
}

export function dimensionsOf({ indexes, indexNames, members }: Quantity): Dimension[] {
  return indexes.map((index, k) => {
    const isWord = !/\.\.|,/.test(index);
    const name = isWord ? index.slice(index.indexOf('.') + 1) : indexNames[k] || 'index';
    const keys = [...new Set(members.map((member) => member[k]))];
    return {
      name,
      isWord,
      keys,
      isTime: TIME_WORDS.test(name) || keys.every((key) => CLOCK_OR_DATE.test(String(key))),
    };
  });
}

/** "Firms and hours" */
export function heading(dimensions: Dimension[]): string {
  const names = listed(dimensions.map(({ name }) => name));
  return dimensions[0].isWord ? capitalised(names) : names;
}

/** "By firms and hours", or after a quantity's own title. */
export function titleBy(dimensions: Dimension[], title?: string): string {
  return `${title ? `${title}, by` : 'By'} ${listed(dimensions.map(({ name }) => name))}`;
}
