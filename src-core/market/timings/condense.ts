import { LinearDemand } from '../../economics/demand-curve';
import { grossPrice } from '../../economics/tax';
import { sum } from '../../support/numbers';
import { Industry } from '../clearing/industry';
import type { Run } from '../clearing/residual-demand';
import type { Economy, EconomyView } from '../economy';
import type { Summary } from '../game';
import { maximisesExpectedProfit } from '../producer';
import type { State } from '../states';
import { allocationAt } from './output-subgame';

/** A run of states is summed up in three, which pays where runs are at least this long. */
const STATES_PER_RUN = 4;

/** The allocation after some moves in a few states. Nothing unless the real ones fall into long runs. */
export function condensedAfter(economy: Economy, moves: readonly number[]): Summary | undefined {
  const { states, strategy, leaders, industries } = economy;
  const residual = states.length >= STATES_PER_RUN ? strategy.residualDemand() : undefined;
  if (
    !residual ||
    states.length < STATES_PER_RUN * residual.work ||
    // Three states keep the moments of a run, but not its tail.
    ![...leaders, ...industries[0].followers].every(maximisesExpectedProfit) ||
    // A formula's step at a plant's capacity would bend its shadow price inside a run.
    states[0].plants.some(({ curve }) => curve)
  )
    return undefined;
  const { view, totals } = condense(economy, residual.runs(sum(moves)));
  const allocation = allocationAt(view, view.industries, moves, totals);
  return allocation && { ...allocation, view };
}

/**
 * Across a run of states in which every follower stays on one segment, outputs are linear in the intercept of demand
 * and money is quadratic. Its two ends and its mean, weighted to keep its variance, therefore give the same figures.
 */
function condense(economy: Economy, runs: Run[]): { view: EconomyView; totals: Float64Array } {
  const { market, whole, bounds, leaders } = economy;
  const [states, industries, totals]: [State[], Industry[], number[]] = [[], [], []];
  function add({ like, totalAt }: Run, intercept: number, probability: number): void {
    if (!(probability > 0)) return;
    const { demand: own, tax, followers, favoursOutput } = economy.industries[like];
    const demand = new LinearDemand(grossPrice(intercept, tax), own.line?.slope ?? NaN);
    states.push({ probability, demand, plants: economy.states[like].plants });
    industries.push(new Industry(demand, tax, followers, favoursOutput));
    totals.push(totalAt(intercept));
  }

  for (const run of runs) {
    const { probability, low, high, mean, variance } = run;
    const spread = (probability * variance) / (high - low);
    const [atLow, atHigh] = spread > 0 ? [spread / (mean - low), spread / (high - mean)] : [0, 0];
    add(run, low, atLow);
    add(run, mean, probability - atLow - atHigh);
    add(run, high, atHigh);
  }
  const probabilities = Float64Array.from(states, ({ probability }) => probability);
  return {
    view: { market, whole, bounds, leaders, states, industries, probabilities },
    totals: Float64Array.from(totals),
  };
}
