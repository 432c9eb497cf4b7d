import { NoAnswer } from '../../support/errors';
import { lazily } from '../../support/memo';
import type { Economy } from '../economy';
import type { EntryMap } from '../entry/entry-map';
import type { EntryStage } from '../entry/entry-stage';
import { summaryAt, type Allocation, type Game, type Summary, type Turn } from '../game';
import { bestResponseNear, closePeaks, NEARBY, type BestResponse } from './best-response';
import type { LeaderEquilibrium } from './equilibrium-check';
import { FirstStage } from './first-stage';
import { equilibriumNear, leaderEquilibriaIn } from './several-leaders';
import { requireBounded } from './unbounded';

/** The leaders' moves, and what follows them. */
export interface FirstStageSolution {
  /** What the leaders faced, with every firm a candidate still. */
  firstStage: FirstStage;
  /** The choice of those who may stay out, beside the leaders that are in. */
  entryMap: EntryMap | undefined;
  /** One for each leader that moves before the shocks; zero if it is out. */
  moves: readonly number[];
  /** Among the firms that are in. */
  game: Game;
  summary: Summary;
  allocation: () => Allocation | undefined;
  /** One for each leader. For one that stays out, it is the best that it could do by coming in. */
  bestResponses: BestResponse[];
  /** False if a stable set of entrants with a larger total could have been missed. */
  isEntryProved: boolean;
  /** With several leaders: the equilibria that were found, this one first. */
  leaderEquilibria?: LeaderEquilibrium[];
  /** With no leader: the total of another equilibrium. */
  otherTotal?: number;
}

/** The first stage of the game, and the one place that knows how many leaders there are. `near` is from another sample. */
export function solveFirstStage(
  game: Game,
  near?: Pick<FirstStageSolution, 'game' | 'bestResponses' | 'leaderEquilibria'>,
): FirstStageSolution | undefined {
  const { leaders, states, strategy } = game.economy;
  // Where each state is dear, the full search of another sample as large as this is not repeated.
  const guide =
    near && strategy.resolution.refinesReplications && near.game.economy.states.length >= states.length
      ? near
      : undefined;
  const firstStage = new FirstStage(game, guide?.game.economy.market);
  if (leaders.length === 0 || game.move === 'none') return withoutLeaders(firstStage, guide?.game.economy);
  if (leaders.length > 1) {
    const close = guide?.leaderEquilibria && equilibriumNear(firstStage, guide.leaderEquilibria[0]);
    const leaderEquilibria = close ? [close] : leaderEquilibriaIn(firstStage);
    const [{ continuation, moves, isOut, bestResponses }] = leaderEquilibria;
    const after = following(continuation.game, moves, isOut);
    return (
      after && {
        ...after,
        firstStage,
        entryMap: firstStage.entryMap,
        moves,
        bestResponses,
        leaderEquilibria,
        isEntryProved: continuation.isEntryProved,
      }
    );
  }

  const turn = { leader: 0, moves: [0] };
  const found = firstStage.entryMap
    ? ((guide && firstStage.bestResponse(nearby(turn, game, guide.bestResponses[0]))) ?? firstStage.bestResponse(turn))
    : near
      ? bestResponseNear(game, turn, near.bestResponses[0])
      : firstStage.bestResponse(turn);
  if (!found) return undefined;
  if (firstStage.staysOut(0, found.point)) {
    const rest = game.move === 'output' ? firstStage : new FirstStage(firstStage.gameWithout([true]));
    const continuation = rest.continuationAt(0);
    const after = continuation && following(continuation.game, [0], [true]);
    if (!after) throw nobodyEnters();
    return {
      ...after,
      firstStage,
      entryMap: rest.entryMap,
      moves: [0],
      bestResponses: [found],
      isEntryProved: continuation.isEntryProved,
    };
  }
  requireBounded(0, found);
  const { economy } = found.game;
  const summary = summaryAt(economy, found.point);
  const allocation = (): Allocation | undefined =>
    summary?.view === economy ? summary : found.point.curve.allocation(found.point);
  return (
    summary && {
      firstStage,
      entryMap: firstStage.entryMap,
      moves: [found.point.move],
      game: found.game,
      summary,
      allocation,
      bestResponses: [found],
      isEntryProved: found.isEntryProved ?? true,
    }
  );
}

function nearby(turn: Turn, game: Game, near: BestResponse): Turn {
  const moves = closePeaks(near).map(({ move }) => move);
  const high = Math.min(game.largestMove(turn), (1 + NEARBY) * Math.max(...moves) || Infinity);
  return { ...turn, range: { low: Math.min(high, (1 - NEARBY) * Math.min(...moves)), high } };
}

function withoutLeaders(firstStage: FirstStage, like: Economy | undefined): FirstStageSolution | undefined {
  const stage = firstStage.entryMap?.stage;
  const { game, isEntryProved } = stage ? entered(stage, like) : { game: firstStage.game, isEntryProved: true };
  const subgame = game.after([]);
  const allocation = subgame?.allocation();
  if (!allocation) return undefined;
  const summary = { ...allocation, view: game.economy };
  return {
    firstStage,
    entryMap: firstStage.entryMap,
    moves: [],
    game,
    summary,
    allocation: () => allocation,
    bestResponses: [],
    isEntryProved,
    otherTotal: subgame?.otherTotal,
  };
}

function entered(stage: EntryStage, like: Economy | undefined): Pick<FirstStageSolution, 'game' | 'isEntryProved'> {
  const entry = stage.after(0);
  const { found, isProved } = stage.choose(0, like && stage.candidates.entrantsIn(like.market), entry);
  if (found) return { game: stage.gameWith(found.entrants), isEntryProved: isProved };
  const { nobody } = stage;
  if (entry.outsiders(nobody).every((candidate) => entry.profitByJoining(nobody, candidate) <= 0)) throw nobodyEnters();
  if (isProved && !entry.hasGaps)
    throw new NoAnswer(
      'no-equilibrium',
      'Whichever firms are in, one of them makes no profit or another would gain by joining. An equilibrium in mixed strategies may exist. Try other fixed costs, or keep one of the firms in.',
    );
  throw new NoAnswer(
    'limit',
    `No set of firms was found in which all make a profit and no other would gain by joining, but ${entry.hasGaps ? 'some sets have no equilibrium in outputs, so their profits are unknown. Inelastic demand and economies of scale cause this' : 'not every set could be tried'}. Try keeping some of the firms in.`,
  );
}

function nobodyEnters(): NoAnswer {
  return new NoAnswer(
    'limit',
    'Firms that may stay out would not cover their fixed costs, and without them the market has no finite price or no equilibrium. Lower the fixed costs, or keep a firm in.',
  );
}

function following(
  among: Game,
  moves: number[],
  isOut: readonly boolean[],
): Pick<FirstStageSolution, 'game' | 'summary' | 'allocation'> | undefined {
  const absent = among.economy.market.leaders.filter((_, leader) => isOut[leader]);
  const game = absent.length > 0 ? among.among(absent.map((firm) => [firm, 0])) : among;
  const summary = game.summaryAfter(moves);
  return (
    summary && {
      game,
      summary,
      allocation: lazily(() => (summary.view === game.economy ? summary : game.after(moves)?.allocation())),
    }
  );
}
