import { ownerName, rowsByOwner } from '../scenario/resolve-owners';
import { LIGHT } from './charts/palette';
import type { Cell, Table } from './model';

/** A row of a scenario, or of its result. */
interface Owned {
  name: string;
  owner?: string;
}

/** A decision maker and its rows. */
export interface Holding {
  name: string;
  rows: number[];
  colour: number;
  /** False for a firm that is its own only row. */
  hasPlants: boolean;
}

/** In the order of their first rows, as a result's `owners` are. */
export function holdingsOf(firms: readonly Owned[]): Holding[] {
  return Array.from(rowsByOwner(firms), ([name, rows], colour) => ({
    name,
    rows,
    colour,
    hasPlants: rows.length > 1 || firms[rows[0]].name !== name,
  }));
}

export function hasPlants(firms: readonly Owned[]): boolean {
  return firms.some((firm) => ownerName(firm) !== firm.name);
}

export function coloursByOwner(firms: readonly Owned[]): Map<string, number> {
  return new Map(holdingsOf(firms).map(({ name, colour }) => [name, colour]));
}

/** The colours of some rows, or of some owners, among these firms. A plant has its owner's colour. */
export function coloursByRow(firms: readonly Owned[], some = firms): number[] {
  const colours = coloursByOwner(firms);
  return some.map((firm) => colours.get(ownerName(firm)) ?? 0);
}

/** For lines that only a legend names: each owner keeps its own colour unless an earlier one has it. */
export function distinctColours(firms: readonly Owned[], owners: string[]): number[] {
  const size = LIGHT.firms.length;
  const taken = new Set<number>();
  const own = coloursByOwner(firms);
  return owners.map((owner) => {
    let colour = (own.get(owner) ?? 0) % size;
    while (taken.has(colour) && taken.size < size) colour = (colour + 1) % size;
    taken.add(colour);
    return colour;
  });
}

/** With its owner, where that has another name. */
export function plantName({ name, owner }: Required<Owned>): string {
  return name === owner ? name : `${name} (${owner})`;
}

/**
 * A row for each holding, with its plants folded beneath. `build` sees all of them at once, so that a column has the
 * same decimals throughout.
 */
export function foldedBy<Owner extends Holding, Row>(
  holdings: readonly Owner[],
  plants: readonly Row[],
  total: (holding: Owner) => Row,
  build: (rows: Row[]) => Table,
): Table {
  const parts = holdings.map((holding) => [
    ...(holding.hasPlants ? [total(holding)] : []),
    ...holding.rows.map((row) => plants[row]),
  ]);
  const whole = build(parts.flat());
  let next = 0;
  const cells: Cell[][][] = parts.map(({ length }) => whole.rows.slice(next, (next += length)));
  const folded = cells.map((own) => (own.length > 1 ? own.slice(1) : undefined));
  return {
    ...whole,
    rows: cells.map(([own]) => own),
    folded: folded.some(Boolean) ? folded : undefined,
    colours: holdings.map(({ colour }) => colour),
  };
}
