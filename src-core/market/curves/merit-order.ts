import { AFTER, BEFORE } from '../../economics/curve';
import { grossPrice } from '../../economics/tax';
import { producing } from '../../outcome/outcome';
import { clamp, spaced, sum } from '../../support/numbers';
import type { Economy } from '../economy';
import type { FirmOutcome, MarketOutcome, MeritStep } from '../result';

/** The merit order and residual demand are drawn up to this many times the equilibrium's total. */
export const TIMES_TOTAL = 1.6;
/** Expected costs are averaged over at most this many states, evenly spread. */
const MOST_STATES = 2 ** 10;
/** A rising marginal cost is drawn in this many steps, where other plants' costs fall within it. */
const MOST_LEVELS = 400;
/** Plants without a limit share this much of the equilibrium's total beyond their outputs, so that an idle one shows. */
const SPARE = 0.15;

/** Whether a plant's capacity, if it has one, would by itself fill the chart of the merit order. */
export function isUnlimited({ capacity, count }: FirmOutcome, { quantity }: MarketOutcome): boolean {
  return (capacity ?? Infinity) * count >= TIMES_TOTAL * quantity;
}

/** A plant's output as a linear rise in expected marginal cost. */
interface Ramp {
  row: number;
  width: number;
  firstCost: number;
  lastCost: number;
}

/** Plants whose costs overlap run together, so their ramps are cut where another's begins or ends, and laid end to end. */
export function meritOrderSteps(economy: Economy, outcome: MarketOutcome, reach: number): MeritStep[] {
  const ramps = rampsOf(economy, outcome);
  const levels = [...new Set(ramps.flatMap(({ firstCost, lastCost }) => [firstCost, lastCost]))].sort((a, b) => a - b);
  const stride = Math.ceil(levels.length / MOST_LEVELS);
  const steps: MeritStep[] = [];
  let made = 0;
  const add = (row: number, width: number, firstCost: number, lastCost: number): void => {
    if (width > 0) steps.push({ row, from: made, to: (made += width), firstCost, lastCost });
  };
  const cuts = levels.filter((_, k) => k % stride === 0 || k === levels.length - 1);
  for (let k = 0; k < cuts.length && made < reach; k++) {
    const [low, high] = [cuts[k], cuts.at(k + 1) ?? Infinity];
    for (const { row, width, firstCost, lastCost } of ramps)
      if (firstCost === lastCost && firstCost >= low && firstCost < high) add(row, width, firstCost, lastCost);
    const parts = ramps.map(({ width, firstCost, lastCost }) =>
      lastCost > firstCost
        ? (width * (clamp(high, firstCost, lastCost) - clamp(low, firstCost, lastCost))) / (lastCost - firstCost)
        : 0,
    );
    const [start, all] = [made, sum(parts)];
    const costAt = (output: number): number => low + ((high - low) * (output - start)) / all;
    parts.forEach((part, j) => add(ramps[j].row, part, costAt(made), costAt(made + part)));
  }
  return steps;
}

/** A plant without a limit ends a little past its output, or it would hide all costlier ones. A formula is cut at its kinks and in a few even steps. */
function rampsOf({ market, states }: Economy, outcome: MarketOutcome): Ramp[] {
  const { firms } = outcome;
  const spare = (SPARE * outcome.quantity) / firms.filter((firm) => isUnlimited(firm, outcome)).length;
  const stride = states.some(({ plants }) => plants !== states[0].plants)
    ? Math.ceil(states.length / MOST_STATES)
    : states.length;
  const read = states.filter((_, state) => state % stride === 0);
  const mass = sum(read.map(({ probability }) => probability));
  return market.plants.flatMap(({ count, availability }, row) => {
    const { limit, curve, kinks } = states[0].plants[row];
    const { capacity, quantity } = firms[row];
    const drawn = isUnlimited(firms[row], outcome) ? (quantity * producing(firms[row]) + spare) / count : Infinity;
    const top = Math.min(availability ? Infinity : limit, capacity ?? Infinity, drawn);
    if (!(count > 0 && top > 0)) return [];
    const costAt = (output: number, side: typeof AFTER | typeof BEFORE): number =>
      grossPrice(
        sum(read.map(({ probability, plants }) => probability * plants[row].marginalCost(output, side))) / mass,
        market.tax,
      );
    const ends = [
      ...new Set([...spaced(0, top, curve ? 9 : 2), ...kinks.filter((kink) => kink > 0 && kink < top)]),
    ].sort((a, b) => a - b);
    return ends.slice(1).flatMap((end, k) => {
      const costs = [costAt(ends[k], AFTER), costAt(end, BEFORE)];
      return Number.isFinite(sum(costs))
        ? [{ row, width: count * (end - ends[k]), firstCost: Math.min(...costs), lastCost: Math.max(...costs) }]
        : [];
    });
  });
}
