import { LinearDemand } from '../../economics/demand-curve';
import { grossPrice } from '../../economics/tax';
import type { Economy, EconomyView } from '../economy';
import type { State } from '../states';
import { Industry } from '../clearing/industry';
import type { Run } from '../clearing/residual-demand';

/**
 * Across a run of states in which every follower stays on one segment, outputs are linear in the intercept of demand
 * and money is quadratic. Its two ends and its mean, weighted to keep its variance, therefore give the same figures.
 */
export function condense(economy: Economy, runs: Run[]): { view: EconomyView; totals: Float64Array } {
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
