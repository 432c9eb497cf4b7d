import { sum } from 'd3-array';
import { FIGURES } from '../../outcome/figures';
import type { Outcome, OwnerRow, PlantRow } from '../../outcome/outcome';
import { comparing, figureChange, matchedByName, ROUNDING } from './change';
import type { FigureChange, Matched, RowChanges, Sides } from './change';

/** The figures that only some timings and attitudes to risk have. Each list is empty unless a side has its figure. */
export interface MoveChanges {
  built: RowChanges<'capacity' | 'chanceFull'>[];
  forward: RowChanges<'forward'>[];
  riskAdjusted: RowChanges<'riskAdjustedProfit'>[];
  /** Of all firms together. */
  totals: FigureChange[];
}

const isBuilt = ({ built }: PlantRow): boolean => built !== undefined;
const sellsForward = ({ forward }: OwnerRow): boolean => forward !== undefined;
const mindsRisk = ({ riskAdjustedProfit }: OwnerRow): boolean => riskAdjustedProfit !== undefined;

export function moveChanges(sides: Sides): MoveChanges {
  const { before, after } = sides;
  const [plants, owners] = [matchedByName(before.plants, after.plants), matchedByName(before.owners, after.owners)];
  // The limit of a plant that is not built is no figure to set against what is built, unless nothing of it stands.
  const built = having(plants, isBuilt, (plant) => ({
    capacity: isBuilt(plant) || plant.capacity === 0 ? plant.capacity : null,
  })).map((pair) => comparing(sides, 'plants', FIGURES.plants, ['capacity', 'chanceFull'])(...pair));
  const forward = having(owners, sellsForward, (owner) => ({ forward: owner.forward ?? 0 })).map((pair) =>
    comparing(sides, 'owners', FIGURES.owners, ['forward'])(...pair),
  );
  // A neutral firm's objective is its expected profit.
  const riskAdjusted = having(owners, mindsRisk, ({ profit, riskAdjustedProfit = profit }) => ({
    riskAdjustedProfit,
  })).map((pair) => comparing(sides, 'owners', FIGURES.owners, ['riskAdjustedProfit'])(...pair));

  const total = (id: string, label: string, of: (outcome: Outcome) => number): FigureChange =>
    figureChange(
      { id, figure: { label, unit: 'quantity' }, before: of(before), after: of(after) },
      ROUNDING[before.kind],
    );
  const buildsAlike = built.length > 0 && built.every(({ figures }) => figures.capacity.change !== null);
  const totals = [
    ...(buildsAlike ? [total('capacityBuilt', 'The capacity built', capacityBuilt)] : []),
    ...(forward.length > 0 ? [total('soldForward', 'The amount sold forward', soldForward)] : []),
  ];
  return { built, forward, riskAdjusted, totals };
}

function capacityBuilt({ plants }: Outcome): number {
  return sum(plants.filter(isBuilt), ({ capacity }) => capacity);
}

function soldForward({ owners }: Outcome): number {
  return sum(owners, ({ forward }) => forward);
}

/** The rows that have a figure on either side, with what stands for it on both. */
function having<Row>(
  pairs: Map<string, Matched<Row>>,
  has: (row: Row) => boolean,
  restated: (row: Row) => Partial<Row>,
): [name: string, pair: Matched<Row>][] {
  const side = (row: Row | undefined): Row | undefined => row && { ...row, ...restated(row) };
  return [...pairs]
    .filter(([, { before, after }]) => [before, after].some((row) => row && has(row)))
    .map(([name, { before, after }]) => [name, { before: side(before), after: side(after) }]);
}
