import { nodesOf } from '../formula/graph';
import { isHeavyTailed } from '../sampling/stretch';
import { best, indices, sum } from '../support/numbers';
import type { Parts } from './assemble';
import { constant, jointProfits, type Drawable, type Draws, type Points, type RiskSample, type Source } from './draws';
import { isOut } from './entry';
import type { Risk, Spread } from './outcome';
import { rescaled, sortedOutcomes, spreadOf, type Outcomes } from './spread';

/** Of more markets none has a histogram, and of more firms only the leaders and the largest. */
const MOST_HISTOGRAMS = 12;

/** The distribution of each price and profit. Nothing when nothing is uncertain. */
export function riskOf(solved: Drawable, outcome: Parts, sample: RiskSample): Risk | undefined {
  const read = (draws: Draws, withHistograms: boolean): Risk => riskFrom(solved, draws, outcome, withHistograms);
  return distributionsOf(solved, sample, read, ({ prices, profits, owners }) => [...prices, ...profits, ...owners]);
}

/** What `read` makes of a source's draws. It must make its spreads afresh, since those of a rule get the nodes' deviations. */
export function distributionsOf<D extends Points, R>(
  solved: Source<D>,
  sample: RiskSample,
  read: (draws: D, withHistograms: boolean) => R,
  spreadsIn: (risk: R) => Spread[],
): R | undefined {
  const on = (stretchesTails: boolean): R | undefined => {
    const draws = solved.draws({ ...sample, stretchesTails });
    return draws.sample.size > 1 ? read(draws, sample.size === undefined) : undefined;
  };
  const far = !solved.hasStates && tailsMayMatter(solved) ? on(true) : undefined;
  // If a formula is undefined out there, a note on the answer says so.
  const risk = far && spreadsIn(far).every(({ sd }) => Number.isFinite(sd)) ? far : on(false);
  if (risk && solved.rule?.atNodes) {
    const moments = spreadsIn(read(solved.rule.atNodes.draws(sample), false));
    spreadsIn(risk).forEach((spread, k) => (spread.sd = moments[k].sd));
  }
  return risk;
}

/** Far tails hold little of the variance of sums and products of light-tailed shocks, and an even sample sorts faster. */
function tailsMayMatter({ formulas, uncertainty }: Source): boolean {
  return nodesOf(formulas).some(({ random, op, value }) =>
    op === 'shock' ? isHeavyTailed(uncertainty.distributions[value]) : random && op !== 'sum' && op !== 'product',
  );
}

function riskFrom({ firms }: Drawable, draws: Draws, outcome: Parts, withHistograms: boolean): Risk {
  const { markets, plants } = outcome;
  const inOrder = (values: Float64Array): Outcomes =>
    values.length > 1 ? sortedOutcomes(values, draws.weights, draws.isExact) : { values };
  const sortedPrices = draws.prices.map(inOrder);
  const prices = markets.flatMap(({ name, price }, k) =>
    price === null
      ? []
      : spreadOf(name || 'Price', price, sortedPrices[k], withHistograms && markets.length <= MOST_HISTOGRAMS),
  );

  const largest = best(indices(plants.length), (row) => plants[row].quantity);
  const leading = new Set(firms.flatMap(({ plants: [first] }) => (plants[first].role === 'leader' ? first : [])));
  const isDrawn = (row: number, among: unknown[]): boolean =>
    withHistograms && !isOut(plants[row]) && (among.length <= MOST_HISTOGRAMS || row === largest || leading.has(row));

  const profits = new Array<Spread>(plants.length);
  const owners: Spread[] = [];
  for (const firm of firms) {
    const rows = firm.plants;
    const columns = rows.length === 1 && draws.byPrice?.(rows[0]) ? [] : draws.profits(firm);
    rows.forEach((row, unit) => {
      const { name, profit } = plants[row];
      const [line, withHistogram] = [draws.byPrice?.(row), isDrawn(row, plants)];
      profits[row] =
        line && line.factor > 0
          ? { ...rescaled(prices[0], sortedPrices[0], line.factor, line.shift, withHistogram), name, mean: profit }
          : spreadOf(name, profit, inOrder(line ? constant(profit) : columns[unit]), withHistogram);
    });
    if (rows.length === 1) continue;
    const mean = sum(rows.map((row) => plants[row].profit));
    const withHistogram = rows.some((row) => isDrawn(row, firms));
    owners.push(spreadOf(firm.name, mean, inOrder(jointProfits(draws, firm, columns)), withHistogram));
  }
  return { points: draws.sample.size, isExact: draws.isExact, prices, profits, owners };
}
