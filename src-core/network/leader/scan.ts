import { AFTER } from '../../economics/curve';
import { jointCost } from '../../economics/least-cost';
import { best, indices, sum } from '../../support/numbers';
import type { FollowerSolver } from '../followers/response';
import { earningsOn, outcomeAt } from './solution';
import type { LeaderVariables, Plan } from './variables';

/** Even steps to a market's scale, the most of those, and the readings that are put between them. */
const STEPS = { perScale: 24, most: 96, refining: 48 };
/** As a share of a step. */
const FINEST = 1 / 64;
const MOST_PEAKS = 3;

interface Reading {
  /** The sales asked for, and those that the capacities allow. */
  aim: number;
  sales: number;
  point: Float64Array;
  price: number;
  profit: number;
}

/**
 * Reads the exact profit as the leader's sales in one market run from nothing to where the price no longer covers
 * their cost, with its other sales held. Gives the highest peaks but the plan's own, which may be too narrow to
 * survive smoothing.
 */
export function peaksAlong(
  market: number,
  plan: Plan,
  variables: LeaderVariables,
  followers: FollowerSolver,
): Float64Array[] {
  const { layout, paths, firstPath } = variables;
  const own = indices(paths.length).filter((path) => paths[path].market === market);
  const flows = Array.from(variables.pointOf(plan).subarray(firstPath));
  const sold = sum(own.map((path) => flows[path]));
  const cheapest = best(own, (path) => -variables.cost[firstPath + path]);
  if (cheapest === undefined) return [];
  const shares = own.map((path) => (sold > 0 ? flows[path] / sold : Number(path === cheapest)));
  const step = layout.scales.markets[market] / STEPS.perScale;
  const supply = new Supply(variables, followers, STEPS.most * step + sum(flows));
  const leastCost = supply.firstUnit + variables.cost[firstPath + cheapest];

  const read = (aim: number): Reading => {
    own.forEach((path, k) => (flows[path] = aim * shares[k]));
    const point = variables.pointOf({ paths, flows, outputs: supply.outputsFor(flows) });
    const outcome = outcomeAt(point, variables, followers);
    const price = outcome ? earningsOn(market, outcome.response, followers) : NaN;
    return { aim, point, sales: variables.loadsAt(point)[market], price, profit: outcome?.profit ?? -Infinity };
  };
  const readings = [read(0)];
  for (let k = 1; k <= STEPS.most; k++) {
    const next = read(k * step);
    if (next.sales < readings[k - 1].sales + step / 10) break;
    readings.push(next);
    if (next.sales > sold && next.price < leastCost) break;
  }
  refine(readings, read, FINEST * step);
  return readings
    .filter(({ profit }, k) => {
      const [before, after] = [readings[Math.max(0, k - 1)], readings.at(k + 1) ?? readings[k]];
      return (
        profit > -Infinity &&
        profit >= Math.max(before.profit, after.profit) &&
        (sold < before.sales || sold > after.sales)
      );
    })
    .sort((a, b) => b.profit - a.profit)
    .slice(0, MOST_PEAKS)
    .map(({ point }) => point);
}

/** Halves the cells that could hold the highest profit, which is about what their last sales would earn at their first price. */
function refine(readings: Reading[], read: (aim: number) => Reading, finest: number): void {
  const promiseOf = (cell: number): number => {
    const [from, to] = [readings[cell], readings[cell + 1]];
    const fall = from.sales > 0 ? Math.max(0, from.price - to.price) || 0 : 0;
    return to.aim - from.aim > finest ? Math.max(from.profit, to.profit + to.sales * fall) : -Infinity;
  };
  for (let k = 0; k < STEPS.refining && readings.length > 1; k++) {
    const cell = best(indices(readings.length - 1), promiseOf) ?? 0;
    readings.splice(cell + 1, 0, read((readings[cell].aim + readings[cell + 1].aim) / 2));
  }
}

/** The leader's plants at each source, run at least cost. */
class Supply {
  readonly firstUnit: number;
  private readonly sources;

  constructor(
    private readonly variables: LeaderVariables,
    { states: [{ plants }] }: FollowerSolver,
    reach: number,
  ) {
    const { leader, locations } = variables.layout.network;
    this.sources = variables.sources.map((place) => {
      const own = (leader?.plants ?? []).filter((plant) => locations[plant] === place && plants[plant].limit > 0);
      return {
        place,
        own,
        cost: jointCost(
          own.map((plant) => plants[plant]),
          reach,
        ),
      };
    });
    this.firstUnit = Math.min(...this.sources.map(({ cost }) => cost.marginalCost(0, AFTER)));
  }

  /** By plant of the network. */
  outputsFor(flows: readonly number[]): number[] {
    const { layout, paths } = this.variables;
    const outputs = layout.network.plants.map(() => 0);
    for (const { place, own, cost } of this.sources) {
      const shipped = sum(flows.filter((_, path) => paths[path].source === place));
      cost.dispatch(Math.min(shipped, cost.capacity)).forEach((output, k) => (outputs[own[k]] = output));
    }
    return outputs;
  }
}
