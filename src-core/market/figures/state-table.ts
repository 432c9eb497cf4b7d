import { shocksIn, type Expr } from '../../formula/graph';
import { indices, sum } from '../../support/numbers';
import type { Sample } from '../../sampling/sample';
import type { Uncertainty } from '../../sampling/shocks';
import type { Economy } from '../economy';
import { firmsOf, uncertainParts } from '../model';
import type { Profile } from '../profile';
import type { Curves, MarketOutcome, StateTable } from '../result';
import { drawsOf } from './draws';
import { sortedOutcomes, type Outcomes } from './spread';

/** States times owners in the table. Beyond, only the leaders and the largest owners have columns. */
export const MOST_CELLS = 2 ** 18;
/** With more states than this, the duration curve is read at this many even shares. */
const DURATION_POINTS = 200;

/** Each state's equilibrium and the price's duration curve. Nothing unless the states are listed, and are several. */
export function stateFiguresOf(
  economy: Economy,
  profile: Profile,
  outcome: MarketOutcome,
  statesAreExact: boolean,
): { states: StateTable; duration: Curves['duration'] } | undefined {
  const draws = drawsOf(economy, profile, { seed: 1, replicate: 0, size: 1 }, statesAreExact);
  const { values, weights, sample, isExact } = draws;
  if (!isExact || values.length < 2) return undefined;
  const { market } = economy.whole;

  const sizeOf = (plants: number[]): number => sum(plants.map((plant) => outcome.firms[plant].quantity));
  const shown = [...market.leaders, ...[...market.followers].sort((a, b) => sizeOf(b.plants) - sizeOf(a.plants))].slice(
    0,
    Math.max(1, MOST_CELLS / values.length),
  );
  const owners = firmsOf(market)
    .filter((firm) => shown.includes(firm))
    .sort((a, b) => a.plants[0] - b.plants[0])
    .map((firm) => {
      const isIn = economy.market.plants[firm.plants[0]].count > 0;
      const [quantity, profit] = isIn
        ? [draws.outputs(firm), draws.jointProfits(firm)]
        : [[], []].map(() => new Float64Array(values.length));
      return { name: firm.name, quantity: Array.from(quantity), profit: Array.from(profit) };
    });
  const states: StateTable = {
    ...stateColumns(market.uncertainty, uncertainParts(market), sample, weights),
    price: Array.from(values),
    quantity: indices(values.length).map((state) => profile.totals[profile.totals.length > 1 ? state : 0]),
    owners,
  };
  return { states, duration: durationOf(sortedOutcomes(values, Float64Array.from(states.probability), true)) };
}

/** The columns that say which state each row of a table is. */
export function stateColumns(
  { names = [], tables = [] }: Uncertainty,
  formulas: Expr[],
  sample: Sample,
  weights: Float64Array | undefined,
): Pick<StateTable, 'probability' | 'row' | 'shocks'> {
  const used = shocksIn(formulas);
  const table = tables.find(({ shocks }) => used.every((shock) => shocks.includes(shock)));
  return {
    probability: indices(sample.size).map((state) => weights?.[state] ?? 1 / sample.size),
    ...(table && { row: columnOf(sample, table.rowShock) }),
    shocks: used.map((shock) => ({ name: names[shock], values: columnOf(sample, shock) })),
  };
}

function columnOf(sample: Sample, shock: number): number[] {
  const column: number[] = [];
  sample.forEachBlock(({ count, shocks }) => column.push(...shocks[shock].subarray(0, count)));
  return column;
}

/** Each of a few states is a level step. Of many, a step is kept only where it passes an even share. */
function durationOf({ values, weights }: Outcomes): NonNullable<Curves['duration']> {
  const points: NonNullable<Curves['duration']> = [];
  const isFew = values.length <= DURATION_POINTS;
  let share = 0;
  for (let k = values.length - 1; k >= 0; k--) {
    const next = k === 0 ? 1 : share + (weights?.[k] ?? 0);
    const passed = Math.floor(next * DURATION_POINTS) - Math.floor(share * DURATION_POINTS);
    if (isFew || passed > 1 || share === 0) points.push({ share, price: values[k] });
    if (isFew || passed > 0) points.push({ share: next, price: values[k] });
    share = next;
  }
  return points;
}
