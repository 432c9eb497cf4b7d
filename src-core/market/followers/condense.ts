import { LinearDemand } from '../../economics/demand-curve';
import { netPrice } from '../../economics/tax';
import type { Economy, Scene } from '../economy';
import type { State } from '../states';
import { Industry } from './industry';
import type { ResidualDemand } from './residual-demand';

/**
 * Across a run of states in which every follower stays on one segment, outputs are linear in the intercept of demand
 * and money is quadratic. Its two ends and its mean, weighted to keep its variance, therefore give the same figures.
 */
export function condense(
  economy: Economy,
  runs: ReturnType<ResidualDemand['runs']>,
): { scene: Scene; totals: Float64Array } {
  const { market, whole, bounds, leaders } = economy;
  const interceptOf = (state: number): number => economy.states[state].demand.line?.intercept ?? NaN;
  const [states, industries, totals]: [State[], Industry[], number[]] = [[], [], []];
  function add({ states: [like], totalAt }: (typeof runs)[number], intercept: number, probability: number): void {
    if (!(probability > 0)) return;
    const {
      demand: { line },
      tax,
      followers,
      favoursOutput,
    } = economy.industries[like];
    const demand = new LinearDemand(intercept, line?.slope ?? NaN);
    states.push({ probability, demand, plants: economy.states[like].plants });
    industries.push(new Industry(demand, tax, followers, favoursOutput));
    totals.push(totalAt(netPrice(intercept, tax)));
  }

  for (const run of runs) {
    const low = interceptOf(run.states[0]);
    const width = interceptOf(run.states[run.states.length - 1]) - low;
    let [mass, first, second] = [0, 0, 0];
    for (const state of run.states) {
      const probability = economy.probabilities[state];
      const place = width > 0 ? (interceptOf(state) - low) / width : 0;
      mass += probability;
      first += probability * place;
      second += probability * place * place;
    }
    const mean = first / mass;
    const spread = second - first * mean;
    const [atLow, atHigh] = spread > 0 ? [spread / mean, spread / (1 - mean)] : [0, 0];
    add(run, low, atLow);
    add(run, low + mean * width, mass - atLow - atHigh);
    add(run, low + width, atHigh);
  }
  const probabilities = Float64Array.from(states, ({ probability }) => probability);
  return {
    scene: { market, whole, bounds, leaders, states, industries, probabilities },
    totals: Float64Array.from(totals),
  };
}
