import { objectiveOf } from '../attitude';
import { chosenSet, entrySets } from '../entry';
import { overStages } from '../figures';
import { ascending, bestBy, crossing, grid, peaks, remembering } from '../numerics';
import { BeyondReference } from '../states';
import { confirm, ifEquilibrium } from './clearing';
import { builtRow, groupOf, objectiveIn, outcomeAfter, playIn, settled, weighedProfitsIn } from './play';

const MOVE_STEPS = 40;
/** The least move tried besides zero, as a share of the range. */
const LEAST_MOVE = 1e-4;
/** An objective below this share of the firm's revenue is rounding, so the firm is indifferent. */
const INDIFFERENT = 1e-9;
/** Objectives within this share of each other tie; they do so over a step of this share of a move only if level. */
const SAME_VALUE = 1e-11;
const PLATEAU_STEP = 1e-3;
/** Best replies have come to rest when none moves by this share of the reach. */
const AT_REST = 1e-7;
const MOST_ROUNDS = 24;

export const leadersOf = (market) => market.owners.filter(({ isLeader }) => isLeader);

/** The greatest move open to a leader, or worth trying. */
export function greatestMove(market, owner, stage = market.before) {
  if (market.timing === 'forward-first') return market.reach;
  const limit = market.timing === 'capacity-first' ? builtRow(owner).capacity : stage.firms()[owner.index].limit;
  return Math.min(limit, stage.reach);
}

/** The best move up to `end`; of those that earn the same, the smallest. */
function bestOver(value, end) {
  const [best] = peaks(value, ascending([0, ...grid(end, MOVE_STEPS, LEAST_MOVE)]));
  if (!best) return { move: 0, value: -Infinity };
  const ties = (move) => (value(move) >= best.value - SAME_VALUE * Math.abs(best.value) ? 1 : -1);
  if (ties(0) > 0) return { move: 0, value: best.value };
  const isLevel = ties((1 - PLATEAU_STEP) * best.at) > 0;
  return { move: isLevel ? crossing(ties, 0, (1 - PLATEAU_STEP) * best.at) : best.at, value: best.value };
}

/** What decides entry: the objective, less rounding. */
export const earnedIn = (market) => (outcome, owner) =>
  objectiveIn(market, outcome, owner) -
  INDIFFERENT *
    overStages(outcome, (play) => play.total && Math.abs(groupOf(play, owner).output * play.stage.net(play.total)));

/** Lets each leader reply in turn until all are at rest. */
function restingPlan(leaders, start, replied, reach) {
  let plan = start;
  const steps = [];
  // Steps that do not halve in three rounds mean a circle, or a crawl.
  while (steps.length < MOST_ROUNDS && !(steps.at(-1) > steps.at(-4) / 2)) {
    const last = plan;
    plan = leaders.reduce(replied, plan);
    steps.push(Math.max(...plan.moves.map((move, k) => Math.abs(move - last.moves[k]))));
    if (leaders.length < 2 || steps.at(-1) <= AT_REST * reach) return plan;
  }
  throw new BeyondReference('best replies that do not come to rest');
}

/** Under `all-observe`, a leader's profit in one stage, and its best output there. */
export function stageGameOf(market, stage, entered) {
  const profit = (owner, moves) => {
    const [move, play] = [moves[owner.index], ifEquilibrium(() => playIn(market, stage, entered, moves))];
    const exposed = move - owner.contracted;
    return play ? (exposed && exposed * stage.net(play.total)) - stage.firms()[owner.index].cost(move) : -Infinity;
  };
  const bestReply = (owner, moves) =>
    bestOver((move) => profit(owner, moves.with(owner.index, move)), greatestMove(market, owner, stage));
  const play = () => {
    const leaders = leadersOf(market).filter(({ index }) => entered[index] > 0);
    const replied = ({ moves }, owner) => ({ moves: moves.with(owner.index, bestReply(owner, moves).move) });
    return playIn(
      market,
      stage,
      entered,
      restingPlan(leaders, { moves: entered.map(() => 0) }, replied, stage.reach).moves,
    );
  };
  return { profit, bestReply, play };
}

/**
 * The choices made before the shocks. A plan is `{ entered, moves }`, of which the leaders' part is what they chose.
 * With `isFixed`, the followers' part stands too, and there is no entry.
 */
export function gameOf(market, isFixed = false) {
  const isAllObserve = market.timing === 'all-observe';
  const candidates = market.owners.filter((owner) => !isFixed && owner.mayStayOut && (isAllObserve || !owner.isLeader));
  const sets = entrySets(market, candidates);
  const observed = remembering((entered) =>
    settled(
      market,
      market.stages.map((stage) => stageGameOf(market, stage, entered).play()),
    ),
  );
  const outcomeOf = ({ entered, moves }) => (isAllObserve ? observed(entered) : outcomeAfter(market, entered, moves));

  /** The plan with the followers who then enter, and its outcome; undefined if no set is stable. */
  const follow = ({ entered: stated, moves }) => {
    const options = sets.map((set) =>
      set.map((count, k) => (candidates.includes(market.owners[k]) ? count : stated[k])),
    );
    const outcomeWith = remembering((entered) => ifEquilibrium(() => outcomeOf({ entered, moves })));
    const entered = chosenSet(candidates, options, outcomeWith, 0, earnedIn(market));
    return entered && { entered, moves, outcome: outcomeWith(entered) };
  };
  const moved = ({ entered, moves }, { index }, move, isIn = 1) => ({
    entered: entered.with(index, isIn),
    moves: moves.with(index, move),
  });
  const valueOf = (followed, owner) =>
    followed ? objectiveOf(owner.risk, weighedProfitsIn(market, followed.outcome, owner)) : -Infinity;

  /** A leader's best against the others' part of a plan, among the moves after which an allowed set is in. */
  const bestReply = (owner, plan, isAllowed?) => {
    const value = (move) => {
      const followed = follow(moved(plan, owner, move));
      return followed && isAllowed && !isAllowed(followed.entered) ? -Infinity : valueOf(followed, owner);
    };
    const best = bestOver(value, greatestMove(market, owner));
    const out = owner.mayStayOut && !isAllowed ? [{ move: 0, value: 0, isIn: 0 }] : [];
    const { move, isIn, value: most } = bestBy([...out, { ...best, isIn: 1 }], (one) => one.value);
    return { ...moved(plan, owner, move, isIn), move, value: most };
  };

  const start = { entered: market.owners.map(({ count }) => count), moves: market.owners.map(() => 0) };
  const equilibrium = (from = start) => {
    const leaders = isAllObserve ? [] : leadersOf(market);
    const found = follow(restingPlan(leaders, from, (plan, owner) => bestReply(owner, plan), market.reach));
    confirm(market, found?.outcome);
    return found;
  };
  return { candidates, start, outcomeOf, follow, moved, valueOf, bestReply, equilibrium };
}
