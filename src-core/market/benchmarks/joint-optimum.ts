import { bestOutput, type Benefit } from '../../economics/best-output';
import { AFTER, BEFORE, NO_KINKS, ON_KINK } from '../../economics/curve';
import { fallingRoot } from '../../economics/falling-root';
import type { FirmCost } from '../../economics/firm-cost';
import { jointCost } from '../../economics/least-cost';
import type { PlantCost } from '../../economics/plant-cost';
import { NoAnswer } from '../../support/errors';
import { weightedBounds, type Interval } from '../../support/interval';
import { memoised } from '../../support/memo';
import type { Economy } from '../economy';
import type { Producer } from '../producer';
import type { Profile } from '../profile';
import { typicalTotal } from '../search-bounds';
import type { JointOutput, JointPlants, jointPlantsOf } from './joint-plants';
import { linearDispatchOf } from './linear-dispatch';
import { tooManyActiveSets } from './nonconvex-dispatch';
import type { JointObjective } from './objectives';

/** Relaxations over all states and committed outputs: a few seconds. */
const MOST_NODES = 40_000;
/** A search over the committed output reads at least this many. */
const FEWEST_MOVES = 30;
/** A total below this share of the range, where the price has no limit, stands for selling ever less. */
const ALMOST_NOTHING = 2 ** -28;

/** The outputs that maximise a joint objective. The leaders' plants still commit before the shocks, where the others see them. */
export function jointOptimum(
  economy: Economy,
  objective: JointObjective,
  jointPlants: ReturnType<typeof jointPlantsOf>,
): Profile {
  const { states } = economy;
  const leaders = economy.leaders.filter(({ copies }) => copies > 0);
  const isObserved = states.length > 1;
  const committedCost = isObserved && leaders.length > 0 ? leadersCost(economy, leaders) : undefined;
  if (!jointPlants(states[0].plants).cost && states.length * (committedCost ? FEWEST_MOVES : 1) > MOST_NODES / 4)
    throw tooManyActiveSets();

  const linear = linearDispatchOf(economy, objective);
  let nodes = 0;
  function outputsAfter(committed: number): JointOutput[] {
    if (linear) return linear(committed);
    return dispatchEachState(economy, objective, jointPlants, committed, (found) => {
      if ((nodes += found.nodes) > MOST_NODES) throw tooManyActiveSets();
    });
  }

  const move = committedCost
    ? bestCommitment(
        economy,
        objective,
        committedCost,
        outputsAfter,
        linear ? undefined : (state) => jointPlants(states[state].plants).cost,
      )
    : 0;
  const profile = profileOf(economy, outputsAfter(move));
  return committedCost
    ? { ...profile, committed: [{ name: 'Leaders', cost: committedCost, copies: 1 }], moves: [move] }
    : profile;
}

/** The best use of the plants in each state, each search starting from the last state's total. */
export function dispatchEachState(
  { states, industries, bounds }: Economy,
  objective: JointObjective,
  jointPlants: (plants: readonly PlantCost[]) => JointPlants,
  committed: number,
  onState?: (found: JointOutput) => void,
): JointOutput[] {
  let guess = typicalTotal(bounds);
  return states.map(({ plants }, state) => {
    const found = jointPlants(plants).best(objective, industries[state], committed, guess);
    guess = found.total || guess;
    onState?.(found);
    return found;
  });
}

export function profileOf(economy: Economy, found: JointOutput[]): Profile {
  requireAttained(economy, found);
  return {
    committed: [],
    moves: [],
    producers: found.map(({ producers }) => producers),
    outputs: found.map(({ outputs }) => outputs),
    totals: Float64Array.from(found, ({ total }) => total),
  };
}

function leadersCost({ reach }: Economy, leaders: Producer[]): FirmCost {
  const plants = leaders.flatMap(({ cost }) => cost.plants);
  if (leaders.length > 1 && !leaders.every(({ cost }) => cost.isConvex))
    throw new NoAnswer(
      'limit',
      'Marginal cost falls for one of several leaders, who commit before the shocks, so the best way to share their output cannot be guaranteed.',
    );
  return leaders.length === 1 ? leaders[0].cost : jointCost(plants, reach);
}

/** Without a `flexibleCost`, demand and marginal costs are known to be linear. */
function bestCommitment(
  { industries, probabilities, bounds, reach, end, strategy }: Economy,
  objective: JointObjective,
  cost: FirmCost,
  outputsAfter: (committed: number) => JointOutput[],
  flexibleCost: ((state: number) => FirmCost | undefined) | undefined,
): number {
  const expected = (found: JointOutput[], figure: (one: JointOutput) => number): number =>
    found.reduce((total, one, state) => total + probabilities[state] * figure(one), 0);
  const top = Math.min(end, cost.capacity, bounds.top);
  const isRough = !strategy.resolution.followsKinks;
  if (
    !flexibleCost ||
    (cost.isConvex && industries.every((industry, state) => objective.isConcave(industry) && flexibleCost(state)))
  )
    return fallingRoot(
      (move, side) =>
        expected(outputsAfter(move), (one) => (side === AFTER ? one.slopeAfter : one.slopeBefore)) -
        cost.marginalCost(move, side),
      cost.kinks,
      top,
      isRough,
    );

  const read = memoised((move: number) => {
    const found = outputsAfter(move);
    return {
      totals: Float64Array.from(found, ({ total }) => total),
      value: expected(found, (one) => one.value()),
      slopeBefore: expected(found, ({ slopeBefore }) => slopeBefore),
      slopeAfter: expected(found, ({ slopeAfter }) => slopeAfter),
    };
  });
  function slopeWithin(state: number, moves: Interval): Interval {
    const [industry, flexible] = [industries[state], flexibleCost?.(state)];
    const [least, most] = [read(moves.low).totals[state], read(moves.high).totals[state]];
    if (!flexible) {
      // Demand is linear here, and the value plus b·move²/2 is convex, where b is the slope of the marginal benefit.
      const [first, last] = [least, most].map((total) => objective.marginal(industry, total, AFTER));
      const sag = first.slope * (moves.high - moves.low);
      return { low: first.value - sag, high: last.value + sag };
    }
    // The total rises with the move. Where the other plants can adjust, the slope is also their marginal cost.
    const benefit = objective
      .benefit(industry, 0, reach)
      .slopeWithin(Math.min(least, most) * (1 - 4 * ON_KINK), Math.max(least, most) * (1 + 4 * ON_KINK));
    const [fewest, largest] = [least - moves.high, most - moves.low];
    return {
      low: fewest > 0 ? Math.max(benefit.low, flexible.marginalCost(fewest, BEFORE)) : benefit.low,
      high: Math.min(benefit.high, flexible.marginalCost(Math.max(0, largest), AFTER)),
    };
  }
  const benefit: Benefit = {
    kinks: NO_KINKS,
    hasBounds: industries.every(({ demand }) => demand.price.hasBounds),
    isRough,
    at: read,
    slopeWithin: (low, high) =>
      weightedBounds(
        industries.map((_, state) => slopeWithin(state, { low, high })),
        probabilities,
      ),
  };
  return bestOutput(benefit, cost, { low: 0, high: top }).output;
}

function requireAttained({ industries, bounds, reach }: Economy, found: JointOutput[]): void {
  found.forEach(({ total }, state) => {
    if (total >= (bounds.isOpen ? bounds.top / 2 : reach * (1 - ON_KINK)))
      throw new NoAnswer('unbounded', 'More output always pays, because the price never falls to marginal cost.');
    if (total <= (bounds.isOpen ? 0 : ALMOST_NOTHING * bounds.top) && !Number.isFinite(industries[state].price(0)))
      throw new NoAnswer(
        'unbounded',
        'Profit always rises as output falls, because demand is inelastic however high the price goes.',
      );
  });
}
