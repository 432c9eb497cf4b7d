import { sum } from 'd3-array';
import type { FirmOutcome, MarketOutcome, OwnerOutcome } from '../../market/result';

/** A figure on both sides. It is absent on a side that does not have it, and null where that leaves no change to speak of. */
export interface MoveLine {
  id: string;
  name: string;
  before: number | null | undefined;
  after: number | null | undefined;
}

/** The figures that only some timings and attitudes to risk have. Each list is empty unless a side has its figure. */
export type MoveLines = Record<'capacity' | 'chanceFull' | 'forward' | 'riskAdjustedProfit' | 'totals', MoveLine[]>;

function linesOf<Item extends { name: string }>(
  [before, after]: Item[][],
  idOf: (name: string) => string,
  isShown: (item: Item) => boolean,
  read: (item: Item | undefined) => MoveLine['before'],
): MoveLine[] {
  const [was, is] = [before, after].map((items) => new Map(items.map((item) => [item.name, item])));
  const names = new Set([...before, ...after].filter(isShown).map(({ name }) => name));
  return [...names].map((name) => ({ id: idOf(name), name, before: read(was.get(name)), after: read(is.get(name)) }));
}

export function moveLines(before: MarketOutcome, after: MarketOutcome): MoveLines {
  const [plants, owners] = [
    [before.firms, after.firms],
    [before.owners, after.owners],
  ];
  const isBuilt = ({ built }: FirmOutcome): boolean => built !== undefined;
  const sellsForward = ({ forward }: OwnerOutcome): boolean => forward !== undefined;
  const builtIn = ({ firms }: MarketOutcome): number => sum(firms.filter(isBuilt), ({ capacity }) => capacity);
  const soldIn = (market: MarketOutcome): number => sum(market.owners, ({ forward }) => forward);
  const total = (id: string, name: string, of: typeof builtIn): MoveLine[] => [
    { id, name, before: of(before), after: of(after) },
  ];
  // The limit of a plant that is not built is no figure to set against what is built, unless nothing of it stands.
  const capacity = linesOf(
    plants,
    (name) => `firms.${name}.capacity`,
    isBuilt,
    (firm) => firm && (isBuilt(firm) || firm.capacity === 0 ? firm.capacity : null),
  );
  const buildsAlike = capacity.length > 0 && capacity.every((line) => !Number.isNaN(changeIn(line)));
  return {
    capacity,
    chanceFull: linesOf(
      plants,
      (name) => `firms.${name}.chanceFull`,
      isBuilt,
      (firm) => firm?.built?.chanceFull ?? null,
    ),
    forward: linesOf(
      owners,
      (name) => `owners.${name}.forward`,
      sellsForward,
      (owner) => owner && (owner.forward ?? 0),
    ),
    // A neutral firm's objective is its expected profit.
    riskAdjustedProfit: linesOf(
      owners,
      (name) => `owners.${name}.riskAdjustedProfit`,
      ({ riskAdjustedProfit }) => riskAdjustedProfit !== undefined,
      (owner) => (owner ? (owner.riskAdjustedProfit ?? owner.profit) : null),
    ),
    totals: [
      ...(buildsAlike ? total('capacityBuilt', 'The capacity built', builtIn) : []),
      ...(owners.flat().some(sellsForward) ? total('soldForward', 'The amount sold forward', soldIn) : []),
    ],
  };
}

/** Not a number where the sides cannot be set against each other. */
export function changeIn({ before, after }: MoveLine): number {
  return before === null || after === null ? NaN : (after ?? 0) - (before ?? 0);
}
