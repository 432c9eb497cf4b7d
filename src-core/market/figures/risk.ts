import { shocksIn, type Expr } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { best, clamp, indices, sum } from '../../support/numbers';
import { drawSample } from '../../sampling/draw';
import { canEnumerate } from '../../sampling/estimate';
import { gaussSample } from '../../sampling/quadrature';
import type { Sample } from '../../sampling/sample';
import { selectShocks } from '../../sampling/shocks';
import type { Economy, Play } from '../economy';
import { totalOf } from '../equilibrium';
import { partsOf, priceOf, totalCostOf } from '../expressions';
import { netPrice, ownersOf, type Market } from '../model';
import type { MarketOutcome, Risk } from '../result';
import { rescaled, sortedOutcomes, spreadOf, type Outcomes } from './spread';

const MOST_POINTS = 2 ** 14;
const MOST_HISTOGRAMS = 12;

/** Points for looking at whole distributions, which a rule made for means (one point, say) cannot show. */
export function spreadSample(
  { uncertainty }: Market,
  exprs: Expr[],
  size: number,
  seed: number,
): { sample: Sample; isExact: boolean } {
  const shocks = selectShocks(uncertainty, shocksIn(exprs));
  if (canEnumerate(shocks)) return { sample: gaussSample(shocks, 0), isExact: true };
  const sampler = shocks.used.length === 1 ? 'hammersley' : 'sobol';
  const sample = drawSample(shocks, { sampler, size, seed, antithetic: false, replicate: 0 });
  sample.retain();
  return { sample, isExact: false };
}

/** The price at each point, and a way to get any row's profit at each. */
interface Draws extends Outcomes {
  isExact: boolean;
  profits: (row: number) => Float64Array;
  /** Where a row's costs are certain, its profit is `shift + factor·price` and needs no sorting of its own. */
  byPrice: (row: number) => { factor: number; shift: number } | undefined;
}

export function riskOf(
  economy: Economy,
  play: Play,
  outcome: MarketOutcome,
  seed: number,
  statesAreExact: boolean,
): Risk | undefined {
  const { market } = economy;
  const draws =
    economy.states.length > 1 ? observedDraws(economy, play, statesAreExact) : committedDraws(economy, play[0], seed);
  if (draws.values.length === 1) return undefined;

  const prices = sortedOutcomes(draws.values, draws.weights);
  const price = spreadOf('Price', outcome.price, prices, true);
  const { firms } = outcome;
  const largest = best(indices(firms.length), (row) => firms[row].quantity);
  const isDrawn = (row: number): boolean =>
    firms.length <= MOST_HISTOGRAMS || row === largest || market.leader?.rows[0] === row;
  const profits = firms.map(({ name, profit }, row) => {
    const byPrice = draws.byPrice(row);
    if (byPrice && byPrice.factor > 0)
      return { ...rescaled(price, prices, byPrice.factor, byPrice.shift, isDrawn(row)), name, mean: profit };
    const outcomes = byPrice ? { values: Float64Array.of(profit) } : sortedOutcomes(draws.profits(row), draws.weights);
    return spreadOf(name, profit, outcomes, isDrawn(row));
  });
  const owners = ownersOf(market)
    .filter(({ rows }) => rows.length > 1)
    .map(({ name, rows }) => {
      const joint = new Float64Array(draws.values.length);
      for (const row of rows) draws.profits(row).forEach((profit, k) => (joint[k] += profit));
      return spreadOf(
        name,
        sum(rows.map((row) => firms[row].profit)),
        sortedOutcomes(joint, draws.weights),
        rows.some(isDrawn),
      );
    });
  return {
    points: draws.values.length,
    isExact: draws.isExact,
    price,
    profits,
    owners,
  };
}

function committedDraws({ market, states }: Economy, outputs: Float64Array, seed: number): Draws {
  const { graph, rows, tax } = market;
  const price = priceOf(graph, market.demand);
  const sorted = rows.filter(({ cost }) => partsOf(cost).some((part) => part.random)).length;
  const size = clamp(2 ** Math.floor(Math.log2(2 ** 21 / sorted)), 1024, MOST_POINTS);
  const { sample, isExact } = spreadSample(market, [price, ...rows.flatMap(({ cost }) => partsOf(cost))], size, seed);
  const prices = new Kernel([price]).valuesOn(sample, [totalOf(market, outputs)]);
  const byPrice: Draws['byPrice'] = (row) => {
    if (partsOf(rows[row].cost).some((part) => part.random) || outputs[row] < 0) return undefined;
    const cost = states[0].industry.plants[row].cost(outputs[row]);
    return { factor: (1 - tax.adValorem) * outputs[row], shift: -tax.perUnit * outputs[row] - cost };
  };
  const profits = (row: number): Float64Array => {
    const simple = byPrice(row);
    if (simple) return prices.values.map((paid) => simple.shift + simple.factor * paid);
    const costs = new Kernel([totalCostOf(graph, rows[row].cost)]).valuesOn(sample, [outputs[row] || 1e-150]).values;
    return prices.values.map(
      (paid, k) => netPrice(paid, tax) * outputs[row] - (Math.abs(costs[k]) < 1e-100 ? 0 : costs[k]),
    );
  };
  return { ...prices, isExact, profits, byPrice };
}

function observedDraws({ market, states }: Economy, play: Play, isExact: boolean): Draws {
  const values = new Float64Array(states.map(({ industry }, s) => industry.demand.at(totalOf(market, play[s])).value));
  return {
    values,
    weights: isExact ? new Float64Array(states.map(({ weight }) => weight)) : undefined,
    isExact,
    profits: (row) =>
      values.map(
        (paid, s) => netPrice(paid, market.tax) * play[s][row] - states[s].industry.plants[row].cost(play[s][row]),
      ),
    byPrice: () => undefined,
  };
}
