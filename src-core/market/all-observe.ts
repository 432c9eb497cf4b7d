import type { Firm } from '../economics/firm';
import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { lazily, memoised } from '../support/memo';
import { brief } from '../support/numbers';
import { counted } from '../support/numerals';
import { requireOneReplyEach, type Economy } from './economy';
import type { Allocation, BestResponseCheck, Game, StateSearches, Subgame, Summary, Timing } from './game';
import type { Producer } from './producer';
import { ascentAt } from './search/ascent';
import { solveFirstStage, type FirstStageSolution } from './search/solve-first-stage';
import { outputFirst } from './timings/output-game';

/** The leaders' first-order conditions are read again in this many states, evenly spread. */
const MOST_ASCENTS = 32;

/** Nothing is chosen before the shocks but who is in. Each state is then a market of its own, in which the leaders move first. */
export const allObserve: Timing = (economy, check) => {
  if (economy.states.length > 1) requireOneReplyEach(economy);
  return new StateByState(economy, check);
};

class StateByState implements Game {
  readonly move = 'none';
  readonly hasBounds = false;
  readonly isAggregative = false;
  readonly omitsUnlikeCopies = false;
  private readonly solved = lazily(() => unlessNoAnswer(() => this.solveEveryState()));

  constructor(
    readonly economy: Economy,
    readonly check: BestResponseCheck,
  ) {}

  get work(): number {
    return this.economy.states.length * this.economy.market.plants.length;
  }

  hasOnePeak(state: number): boolean {
    return this.economy.isRegular(state);
  }

  among(counts: Iterable<readonly [Firm, number]>): Game {
    return new StateByState(this.economy.among(counts), this.check);
  }

  after(): Subgame | undefined {
    const allocation = this.solved();
    if (allocation instanceof NoAnswer) throw allocation;
    return (
      allocation && {
        moves: [],
        totals: allocation.profile.totals,
        otherTotal: undefined,
        payoff: noMove,
        directSlope: noMove,
        allocation: () => allocation,
      }
    );
  }

  summaryAfter(): Summary | undefined {
    const allocation = this.solved();
    return allocation && !(allocation instanceof NoAnswer) ? { ...allocation, view: this.economy } : undefined;
  }

  readonly largestMove = noMove;
  readonly moveKinks = noMove;
  readonly profitCurves = noMove;

  private solveEveryState(): Allocation | undefined {
    const { economy } = this;
    const { length } = economy.states;
    const stride = Math.ceil(length / MOST_ASCENTS);
    const [industries, producers, outputs]: [Allocation['industries'][number][], (readonly Producer[])[], number[][]] =
      [[], [], []];
    const totals = new Float64Array(length);
    const inStates: StateSearches = {
      marginalRevenues: [],
      ascent: 0,
      largestGain: 0,
      isApproximate: false,
      isProved: true,
      hasTies: false,
      hasOthers: false,
    };
    // States with the same costs share one list.
    const listOf = memoised((followers: readonly Producer[]) =>
      memoised((leaders: readonly Producer[]) => [...followers, ...leaders]),
    );
    for (let state = 0; state < length; state++) {
      const found = this.leadIn(state);
      if (!found) return undefined;
      const { summary, bestResponses, leaderEquilibria = [], otherTotal } = found;
      const { profile } = summary;
      industries.push(summary.industries[0]);
      producers.push(listOf(profile.producers[0])(profile.committed));
      outputs.push([...profile.outputs[0], ...profile.moves]);
      totals[state] = profile.totals[0];
      inStates.marginalRevenues.push(bestResponses.map(({ point }) => point.curve.marginalRevenue(point)));
      if (state % stride === 0) inStates.ascent = Math.max(inStates.ascent, ...bestResponses.map(ascentAt));
      inStates.largestGain = Math.max(inStates.largestGain, leaderEquilibria.at(0)?.largestGain ?? 0);
      inStates.isApproximate ||= leaderEquilibria.at(0)?.isApproximate === true;
      inStates.isProved &&= bestResponses.every(({ isProved }) => isProved);
      inStates.hasTies ||= bestResponses.some(({ ties }) => ties.length > 0);
      inStates.hasOthers ||=
        leaderEquilibria.length > 1 || leaderEquilibria.at(0)?.isOneOfManySplits === true || otherTotal !== undefined;
    }
    return { industries, inStates, profile: { committed: [], moves: [], producers, outputs, totals } };
  }

  private leadIn(state: number): FirstStageSolution | undefined {
    const { economy, check } = this;
    const found = unlessNoAnswer(() => solveFirstStage(outputFirst(economy.inState(state), check)));
    if (!(found instanceof NoAnswer)) return found;
    if (economy.states.length === 1) throw found;
    const { probability } = economy.states[state];
    throw new NoAnswer(
      found.status,
      `In state ${counted(state + 1)} of ${counted(economy.states.length)}, whose probability is ${brief(probability, 3)}: ${found.message}`,
    );
  }
}

function noMove(): never {
  throw new Error('Nobody moves before the shocks in this timing.');
}
