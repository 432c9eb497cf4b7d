import { priceOf } from '../../economics/demand';
import { Kernel } from '../../formula/kernel';
import { crossing } from '../../optimize/root';
import { spreadSample } from '../../outcome/draws';
import { quantileOf, sortedOutcomes } from '../../outcome/spread';
import { dot, spaced, sum } from '../../support/numbers';
import type { Economy } from '../economy';
import { contractProceeds, type Equilibrium } from '../equilibrium';
import type { Curves, MarketOutcome } from '../result';
import { fringeCurves } from './fringe';
import { frontierOf } from './frontier';
import { profitByMove } from './profit-by-move';
import { profitByOutput } from './profit-by-output';
import { reactionCurvesOf } from './reaction-curves';

const DEMAND_POINTS = 41;
const BAND_SAMPLE = 256;
/** Demand is drawn up to this many times the equilibrium's total. */
const DEMAND_REACH = 1.6;
/** A price that rises without limit is cut off at this many times the equilibrium's, or it would flatten the rest. */
const HIGHEST_PRICE = 3;

/** What the charts draw. Without an `equilibrium` (the penalty method) there is only demand. */
export function curvesOf(economy: Economy, outcome: MarketOutcome, seed: number, equilibrium?: Equilibrium): Curves {
  return {
    demand: demandCurve(economy, outcome, seed),
    ...(equilibrium?.bestResponses.length === 1
      ? leaderCurves(equilibrium, outcome)
      : { profit: [], kinks: [], peaks: [], reactions: [] }),
    ...fringeCurves(economy, outcome, equilibrium),
    ...(equilibrium && reactionCurvesOf(equilibrium)),
  };
}

function leaderCurves(equilibrium: Equilibrium, outcome: MarketOutcome): Omit<Curves, 'demand'> {
  const { entryMap, game } = equilibrium.firstStage;
  const curves = (entryMap || game.move !== 'output' ? profitByMove : profitByOutput)(equilibrium, outcome);
  const proceeds = contractProceeds(equilibrium);
  const paid = <Point extends { profit: number }>(points: Point[]): Point[] =>
    points.map((point) => ({ ...point, profit: point.profit + proceeds }));
  return {
    ...{ ...curves, profit: paid(curves.profit), kinks: paid(curves.kinks), peaks: paid(curves.peaks) },
    ...frontierOf(equilibrium, curves.profit.at(-1)?.output ?? 0),
  };
}

function demandCurve({ market, states, end }: Economy, { quantity }: MarketOutcome, seed: number): Curves['demand'] {
  const price = priceOf(market.graph, market.demand);
  const { sample } = spreadSample(market, [price], BAND_SAMPLE, seed);
  const kernel = new Kernel([price]);
  const demand = states[0].demand.price;
  const { value, slope } = demand.at(0);
  const scale = quantity > 0 ? quantity : Math.abs(value / slope) / 3;
  if (!(scale > 0 && scale < Infinity)) return [];
  const highest = HIGHEST_PRICE * demand.at(scale).value;
  const start = Number.isFinite(value)
    ? 0
    : crossing((total) => demand.at(total).value - highest, 0.35 * scale, 0.9 * scale, 1e-3);
  const last = Math.min(end, DEMAND_REACH * scale);
  return spaced(start, last, DEMAND_POINTS)
    .map((total) => {
      const { values, weights } = kernel.valuesOn(sample, [total]);
      const outcomes = sortedOutcomes(values, weights);
      const mean =
        states.length === 1 ? demand.at(total).value : weights ? dot(values, weights) : sum(values) / values.length;
      return { quantity: total, price: mean, low: quantileOf(outcomes, 0.05), high: quantileOf(outcomes, 0.95) };
    })
    .filter((point) => Number.isFinite(point.price + point.low + point.high));
}
