import { marketTask } from '../../src-core/market/task';
import { gaussSample } from '../../src-core/sampling/quadrature';
import { resolve } from '../../src-core/scenario/resolve';
import { follower, leader, linear, market } from './scenarios';

/** The solver's own record of an equilibrium, on every state of discrete shocks and five nodes of each other one. */
export function equilibriumIn(scenario, change = (resolved) => resolved) {
  const task = marketTask(change(resolve(scenario).market));
  return task.solve(gaussSample(task.shocks, 5));
}

/** Evenly spread fractions that repeat no pattern. */
export const spreadOver = (k, step) => ((k + 1) * step) % 1;

/** Plants with flat costs, of eight owners of whom the first leads, against hourly demand that the others see. */
export function fleetOf(plants, hours) {
  const firms = Array.from({ length: plants }, (_, k) =>
    (k % 8 === 0 ? leader : follower)(`Unit ${k + 1}`, 5 + 115 * spreadOver(k, Math.SQRT2), {
      owner: `Owner ${(k % 8) + 1}`,
      capacity: ((50 + 550 * spreadOver(k, Math.LN2)) * 250) / plants,
    }),
  );
  const values = Array.from({ length: hours }, (_, k) => 160 + 260 * spreadOver(k, Math.PI));
  return market(linear('load', 0.0048), firms, {
    timing: 'followers-observe',
    shocks: [{ name: 'load', distribution: 'empirical', values }],
  });
}
