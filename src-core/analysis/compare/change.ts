import { sum } from 'd3-array';
import { idOf, type Labelled, type Level } from '../../outcome/figures';
import type { Errors, Outcome } from '../../outcome/outcome';
import { finiteOrNull } from '../../support/numbers';
import type { Measure } from '../measures/measure';

/** One figure on both sides of a comparison. */
export interface FigureChange {
  /** As in sweeps. */
  id: string;
  figure: Labelled & Pick<Measure, 'member'>;
  /** Undefined on a side without the figure's row, and null where it has no finite value. */
  before?: number | null;
  after?: number | null;
  /** After less before. Null where that has no finite value. */
  change: number | null;
  /** The standard error of each side. */
  errors?: Errors<'before' | 'after'>;
}

/** A thing on both sides, or on one. */
export interface Matched<Row> {
  before?: Row;
  after?: Row;
}

/** The changes in some figures of a market, a plant, an owner or a route. */
export interface RowChanges<Key extends string> {
  name: string;
  /** Set for what the other side lacks. */
  only?: 'before' | 'after';
  figures: Record<Key, FigureChange>;
}

export type Sides = Required<Matched<Outcome>>;

/** A change below this share of its figure is the solver's rounding. */
export const ROUNDING = { market: 1e-11, network: 1e-9, program: 1e-11, game: 1e-9 };

export function moved(
  before: number | null | undefined,
  after: number | null | undefined,
  rounding: number,
): number | null {
  const [from, to] = [before ?? NaN, after ?? NaN];
  return Math.abs(to - from) <= rounding * Math.abs(from) ? 0 : finiteOrNull(to - from);
}

/** The sum of some changes, which is zero where they cancel but for rounding. */
export function netChange(parts: FigureChange[], rounding: number): number | null {
  const total = parts.reduce((all, { change }) => all + (change ?? NaN), 0);
  return Math.abs(total) <= rounding * sum(parts, ({ change }) => Math.abs(change ?? 0)) ? 0 : finiteOrNull(total);
}

/** In the order of the first side, and then of the second. */
export function matched<Row>(
  before: Iterable<[string, Row]>,
  after: Iterable<[string, Row]>,
): Map<string, Matched<Row>> {
  const [was, is] = [new Map(before), new Map(after)];
  return new Map([...was.keys(), ...is.keys()].map((key) => [key, { before: was.get(key), after: is.get(key) }]));
}

export function matchedByName<Row extends { name: string }>(before: Row[], after: Row[]): Map<string, Matched<Row>> {
  const named = (rows: Row[]) => rows.map((row): [string, Row] => [row.name, row]);
  return matched(named(before), named(after));
}

/** What a side lacks counts as nothing there, unless the figure needs both sides. */
export function figureChange(sides: Omit<FigureChange, 'change'>, rounding: number): FigureChange {
  const lacking = sides.figure.needsBothSides ? null : 0;
  const { before = lacking, after = lacking } = sides;
  return { ...sides, change: moved(before, after, rounding) };
}

type Row<Key extends string> = Partial<Record<Key, number | null>> & { errors?: Errors<Key> };

/** Gives the changes in these figures for any row of a level. */
export function comparing<Key extends string>(
  { before: { kind } }: Sides,
  level: Level | 'places',
  table: Record<NoInfer<Key>, Labelled>,
  keys: readonly Key[],
): (name: string, pair: Matched<Row<Key>>) => RowChanges<Key> {
  return (name, { before, after }) => {
    const figures = {} as Record<Key, FigureChange>;
    for (const key of keys) {
      const errors = { before: before?.errors?.[key], after: after?.errors?.[key] };
      const sides = {
        id: idOf(level, name, key),
        figure: table[key],
        before: before?.[key],
        after: after?.[key],
        errors,
      };
      figures[key] = figureChange(sides, ROUNDING[kind]);
    }
    return { name, ...(before && after ? {} : { only: before ? 'before' : 'after' }), figures };
  };
}
