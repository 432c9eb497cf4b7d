import { Matrix, solve } from 'ml-matrix';
import { allFinite, indices, maxAbs, sum } from '../../support/numbers';
import type { Game } from '../game';
import type { FirstStage } from './first-stage';

/** Where a round of best replies has left the leaders. */
export interface Round {
  moves: number[];
  isOut: boolean[];
  /** The most that any of them moved. */
  change: number;
  /** Whether none of them moved. */
  isSettled: boolean;
}

interface Step {
  from: number[];
  to: number[];
}

const MOST_ROUNDS = 40;
/** Moves that differ by less than this share of the total are the same. Many states' slight kinks leave a tremor. */
const STILL = { usual: 1e-11, manyStates: 1e-7 };
const MOST_NEWTON_STEPS = 8;
/** The step of a difference quotient, as a share of the total. */
const NUDGE = 1e-7;

/** The leaders take turns at their best moves, beginning with `first`, until they settle or repeat themselves. */
export function* roundsOfBestReplies(
  firstStage: FirstStage,
  start: readonly number[],
  first: number,
): Generator<Round> {
  const [moves, isOut] = [[...start], start.map(() => false)];
  const still = firstStage.game.economy.strategy.resolution.convergedWithin;
  const earlier = [[...start]];
  let steps: Step[] = [];
  while (earlier.length <= MOST_ROUNDS) {
    const from = [...moves];
    for (const turn of indices(moves.length)) {
      const leader = (first + turn) % moves.length;
      const found = firstStage.bestResponse({ leader, moves: [...moves] }, isOut);
      if (!found) return;
      isOut[leader] = firstStage.staysOut(leader, found.point);
      moves[leader] = isOut[leader] ? 0 : found.point.move;
    }
    const repeated = earlier.findLastIndex(
      (past) => maxAbs(past.map((move, k) => move - moves[k])) <= still * sum(moves),
    );
    const change = maxAbs(from.map((move, k) => move - moves[k]));
    yield { moves: [...moves], isOut: [...isOut], change, isSettled: repeated === earlier.length - 1 };
    if (repeated >= 0) return;
    steps.push({ from, to: [...moves] });
    if (steps.length > moves.length + 1) {
      const ahead = extrapolated(steps.slice(1));
      if (ahead.every((move, leader) => move >= 0 && move <= firstStage.game.largestMove({ leader, moves: ahead })))
        moves.splice(0, moves.length, ...ahead);
      steps = [];
    }
    earlier.push([...moves]);
  }
}

/** Where the rounds would settle if best replies were straight lines (Anderson, 1965). Unlike Newton's method it works on kinks. */
function extrapolated(steps: Step[]): number[] {
  const last = steps[steps.length - 1];
  const changeOf = ({ from, to }: Step): number[] => to.map((move, k) => move - from[k]);
  const differences = steps.slice(0, -1).map((step) => changeOf(step).map((change, k) => change - changeOf(last)[k]));
  const shares = solve(new Matrix(differences).transpose(), Matrix.columnVector(changeOf(last)), true).to1DArray();
  return last.to.map((move, k) => move - sum(shares.map((share, j) => share * (steps[j].to[k] - move))));
}

/** Newton's method on the first-order conditions of the leaders that are on no bound or step. Nothing if it strays. */
export function polished(game: Game, start: readonly number[]): number[] | undefined {
  const largest = start.map((_, leader) => game.largestMove({ leader, moves: start }));
  const free = indices(start.length).filter(
    (k) => start[k] > 0 && start[k] < largest[k] && !game.moveKinks(k).includes(start[k]),
  );
  const slopesAt = (moves: number[]): number[] =>
    free.map((leader) => game.profitCurves({ leader, moves })[0].at(moves[leader]).slopeAfter);
  const moves = [...start];
  for (let step = 0; step < MOST_NEWTON_STEPS && free.length > 0; step++) {
    const nudge = NUDGE * sum(moves);
    const slopes = slopesAt(moves);
    const columns = free.map((leader) =>
      slopesAt(moves.map((move, k) => (k === leader ? move + nudge : move))).map(
        (slope, k) => (slope - slopes[k]) / nudge,
      ),
    );
    if (!allFinite([...slopes, ...columns.flat()])) return undefined;
    const changes = solve(new Matrix(columns).transpose(), Matrix.columnVector(slopes), true).to1DArray();
    free.forEach((leader, k) => (moves[leader] -= changes[k]));
    if (!free.every((k) => moves[k] > 0 && moves[k] < largest[k])) return undefined;
    if (maxAbs(changes) <= STILL.usual * sum(moves)) return moves;
  }
  return undefined;
}
