import { sum } from '../../support/numbers';
import { NONE } from '../route-graph';
import { Response } from '../followers/response';
import type { NetworkProblem } from '../problem';
import type { NetworkState } from '../states';
import { Choices, type Plan } from './variables';
import { Climber, SETTLED, type Summit } from './barrier-method';
import { leadAt, type LeaderSolution } from './solution';
import { prove, type Proof } from './branch-and-bound';
import { relax } from './relaxation';
import { allPaths, cheapestPaths, keyOf, type Path } from './paths';

/** Where a climb begins: from anywhere, from a start that should keep its own peak, and from nearly the answer. */
const WIDTH = { wide: 0.05, narrow: 0.01, near: 2e-3, exact: 4e-4 };
/** Of a peak's position, relative to the scales: for an answer, and for telling whether a peak is higher. */
const ACCURACY = { fine: 1e-9, rough: 1e-3 };
/** With more states than twice this, the peaks are sought on this many and the best is climbed on all. */
const PILOT_STATES = 48;
/** Arithmetic for each unit of effort. */
const BUDGET = { proof: 3e8, starts: 5e7 };
const MOST_STARTS = 24;
/** Variables of the followers, over all states, for which a bound is sought at each unit of effort. */
const MOST_BOUNDED = 20_000;
const MOST_ROUNDS_OF_WAYS = 30;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Nothing if no climb found a peak. With a plan that is `near`, only its peak is climbed. */
export function bestPlan(problem: NetworkProblem, effort: number, near?: Plan): LeaderSolution | undefined {
  const { states } = problem.sampled;
  const start = near ?? (states.length > 2 * PILOT_STATES ? pilotPlan(problem, effort) : undefined);
  const search = new Search(problem, states, start?.ways);
  if (start) search.climbNear(start, WIDTH.near);
  if (!search.lead) search.climbFromAnywhere();
  search.addWays();
  if (near) return search.lead;
  const proof = search.bound(effort);
  if (!proof?.isComplete && !start) search.tryOtherStarts(effort);
  search.settle();
  return search.lead && { ...search.lead, proof };
}

function pilotPlan(problem: NetworkProblem, effort: number): Plan | undefined {
  const search = new Search(problem, thinned(problem.sampled.states));
  search.climbFromAnywhere();
  search.addWays();
  search.tryOtherStarts(effort);
  return search.lead?.plan;
}

/** States by their probabilities, at irregular places, so that no rhythm in a table of hours is in step with them. */
function thinned(states: readonly NetworkState[]): NetworkState[] {
  let [state, passed] = [0, states[0].probability];
  return Array.from({ length: PILOT_STATES }, (_, k) => {
    const level = (k + (((k + 1) * GOLDEN) % 1)) / PILOT_STATES;
    while (passed < level && state < states.length - 1) passed += states[++state].probability;
    return { ...states[state], probability: 1 / PILOT_STATES };
  });
}

class Search {
  lead: LeaderSolution | undefined;
  private readonly response: Response;
  private readonly sources: number[];
  private readonly hasAllWays: boolean;
  private choices: Choices;
  private climber: Climber;
  /** The last one that led to the best plan. */
  private summit: Summit | undefined;

  constructor(
    private readonly problem: NetworkProblem,
    states: readonly NetworkState[],
    knownWays?: Path[],
  ) {
    const { routeGraph, conditions, sampled, leaderSources } = problem;
    const tolls = sampled.expectedShippingCosts;
    const all = allPaths(routeGraph, leaderSources, tolls);
    this.sources = leaderSources;
    this.hasAllWays = all !== undefined;
    this.response = new Response(conditions, states);
    const ways = all ?? knownWays ?? cheapestPaths(routeGraph, leaderSources, (route) => tolls[route]);
    this.choices = new Choices(conditions.layout, sampled, ways);
    this.climber = new Climber(this.choices, this.response);
  }

  climbFromAnywhere(): void {
    this.consider(this.climber.climb(this.centre(), WIDTH.wide, this.hasAllWays ? ACCURACY.fine : ACCURACY.rough));
    this.addWays(ACCURACY.rough);
    if (this.lead && !this.hasAllWays) this.climbNear(this.lead.plan, WIDTH.exact);
  }

  climbNear(plan: Plan, width: number, accuracy = ACCURACY.fine): void {
    this.consider(this.climber.climb(this.justInside(this.choices.pointOf(plan), width), width, accuracy));
  }

  /** A climb that did not settle often does from another width. */
  settle(): void {
    for (const width of [WIDTH.near, WIDTH.narrow, WIDTH.exact])
      if (this.lead && this.lead.summit.error > SETTLED) this.climbNear(this.lead.plan, width);
  }

  /** Starts of all sizes and mixes, and the best plan with its sales in one market or another much changed. */
  tryOtherStarts(effort: number): void {
    const { conditions } = this.problem;
    const [spent, budget] = [conditions.work, effort * BUDGET.starts];
    const before = this.lead;
    for (let start = 1; start <= effort * MOST_STARTS; start++) {
      // The first climb tells what another will cost.
      if (conditions.work + spent / start > budget) break;
      const { choices, lead } = this;
      const noise = (k: number): number => (start * GOLDEN + (k + 1) * start * Math.SQRT2 + k * k * Math.PI) % 1;
      const known = lead && start % 3 === 0 ? choices.pointOf(lead.plan) : undefined;
      // Golden steps spread each market's factors evenly, and its neighbours go at other paces.
      const factor = (market: number): number =>
        2 ** (3 * (((start / 3) * GOLDEN * (1 + (market % 3)) + market * market * Math.PI) % 1) - 1.5);
      const level = [1, 0.03, 0.5, 0.15][start % 4];
      const point = choices.interior((way) => {
        const [j, { market }] = [choices.firstWay + way, choices.ways[way]];
        const mix = 1e-3 + noise(choices.ways.length + way) ** 2;
        return known ? (known[j] / choices.sizes[j]) * factor(market) + 0.01 * mix : 3 * level * mix;
      });
      this.consider(this.climber.climb(point, start % 2 === 0 ? WIDTH.narrow : WIDTH.near, ACCURACY.rough), 1e-8);
      if (this.lead && this.lead !== lead) this.climbNear(this.lead.plan, WIDTH.exact);
    }
    if (this.lead !== before) this.addWays();
  }

  /** Where the ways are too many to list: adds those that would pay at the prices of the best plan, until none would. */
  addWays(accuracy = ACCURACY.fine): void {
    for (let round = 0; !this.hasAllWays && this.lead && this.summit; round++) {
      const { plan } = this.lead;
      const better = this.waysThatPay(this.summit);
      if (better.length === 0) return;
      if (round === MOST_ROUNDS_OF_WAYS) {
        this.lead.mayLackPaths = true;
        return;
      }
      this.choices = new Choices(this.choices.layout, this.problem.sampled, [...this.choices.ways, ...better]);
      this.climber = new Climber(this.choices, this.response);
      this.summit = undefined;
      this.climbNear(plan, WIDTH.near, accuracy);
    }
  }

  bound(effort: number): Proof | undefined {
    const { choices, response } = this;
    const { conditions, states } = response;
    const isAffordable = conditions.layout.size * states.length <= Math.max(1, effort) * MOST_BOUNDED;
    const relaxation = this.hasAllWays && this.lead && isAffordable ? relax(choices, conditions, states) : undefined;
    const profit = (): number => this.lead?.profit ?? -Infinity;
    const offer = (scaled: Float64Array): void => {
      const point = choices.tidy(Float64Array.from(choices.sizes, (size, j) => size * scaled[j]));
      const before = this.lead;
      this.climbNear(choices.planAt(point), WIDTH.exact);
      // A peak too narrow for the rounding is kept as the relaxation found it.
      if (this.lead === before && this.summit)
        this.consider({ ...this.summit, point, lastStage: undefined, error: 0, isOnRidges: false }, 1e-9);
    };
    return (
      relaxation &&
      prove(
        relaxation,
        {
          get profit() {
            return profit();
          },
          offer,
        },
        effort * BUDGET.proof,
      )
    );
  }

  private waysThatPay({ rowValues, sourceCosts }: Summit): Path[] {
    const { routeGraph, sampled } = this.problem;
    const { layout, sources, ways } = this.choices;
    const lengthOf = (route: number): number =>
      sampled.expectedShippingCosts[route] -
      (layout.rowOfRoute[route] === NONE ? 0 : rowValues[layout.rowOfRoute[route]]);
    const known = new Set(ways.map(keyOf));
    return cheapestPaths(routeGraph, this.sources, (route) => Math.max(0, lengthOf(route))).filter((way) => {
      const margin = rowValues[way.market] - sourceCosts[sources.indexOf(way.source)] - sum(way.routes.map(lengthOf));
      return margin > 1e-6 * layout.scales.price && !known.has(keyOf(way));
    });
  }

  private centre(): Float64Array {
    return this.choices.interior(() => 0.3);
  }

  private justInside(point: Float64Array, width: number): Float64Array {
    const centre = this.centre();
    const share = 30 * width * width;
    return point.map((value, j) => value + share * (centre[j] - value));
  }

  /** A summit replaces the best one if it earns more by this share, or as much and is surer. */
  private consider(summit: Summit | undefined, margin = 1e-10): void {
    const found = summit && leadAt(summit, this.choices, this.response);
    if (!found) return;
    const { lead } = this;
    const { price, quantity } = this.choices.layout.scales;
    const lift = (found.profit - (lead?.profit ?? -Infinity)) / (price * quantity);
    if (!(lift > margin || (lift > -margin && summit.error < (lead?.summit.error ?? Infinity)))) return;
    this.lead = found;
    this.summit = summit;
  }
}
