import { NoAnswer } from '../../support/errors';
import { lazily } from '../../support/memo';
import type { Economy } from '../economy';
import type { EntryMap } from '../entry/entry-map';
import type { EntryStage } from '../entry/entry-stage';
import { summaryAt, type Allocation, type Game, type Summary, type Turn } from '../game';
import { withPlateau, type BestResponse } from './best-response';
import type { LeaderEquilibrium } from './equilibrium-check';
import { FirstStage, type ContinuationGame } from './first-stage';
import { bestResponseNear, closePeaks, equilibriumNear, NEARBY } from './local-response';
import { leaderEquilibriaIn } from './several-leaders';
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
  /** False if an entry equilibrium with a larger total could have been missed. */
  isEntryProved: boolean;
  /** With several leaders: the equilibria that were found, this one first. */
  leaderEquilibria?: LeaderEquilibrium[];
  /** With no leader: the total of another equilibrium. */
  otherTotal?: number;
}

/** The solution on another sample of the same market. */
type Near = Pick<FirstStageSolution, 'game' | 'bestResponses' | 'leaderEquilibria'>;

/** The one place that knows how many leaders there are. */
export function solveFirstStage(game: Game, near?: Near, isReplication = false): FirstStageSolution | undefined {
  const { leaders, states, strategy } = game.economy;
  const guide = isReplication && (strategy.resolution.refinesReplications || leaders.length > 1) ? near : undefined;
  const firstStage = new FirstStage(game, guide?.game.economy.market);
  if (leaders.length === 0 || game.move === 'none') return withoutLeaders(firstStage, guide?.game.economy);
  if (leaders.length > 1) return withSeveralLeaders(firstStage, guide?.leaderEquilibria?.[0]);
  const found = soleBestResponse(firstStage, near?.bestResponses[0], guide !== undefined);
  if (!found) return undefined;
  if (firstStage.staysOut(0, found.point)) return withLeaderOut(firstStage, found);
  requireBounded(0, found);
  return withOneLeader(firstStage, states.length > 1 && !guide ? withPlateau(found) : found);
}

function soleBestResponse(
  firstStage: FirstStage,
  near: BestResponse | undefined,
  isReplication: boolean,
): BestResponse | undefined {
  const { game, entryMap } = firstStage;
  const turn = { leader: 0, moves: [0] };
  if (near && !entryMap) return bestResponseNear(game, turn, near);
  const close = near && isReplication ? firstStage.bestResponse(nearby(turn, game, near)) : undefined;
  return close ?? firstStage.bestResponse(turn);
}

function withOneLeader(firstStage: FirstStage, found: BestResponse): FirstStageSolution | undefined {
  const { point, game, isEntryProved = true } = found;
  const summary = summaryAt(game.economy, point);
  if (!summary) return undefined;
  const allocation = (): Allocation | undefined =>
    summary.view === game.economy ? summary : point.curve.allocation(point);
  const { entryMap } = firstStage;
  return {
    firstStage,
    entryMap,
    moves: [point.move],
    game,
    summary,
    allocation,
    bestResponses: [found],
    isEntryProved,
  };
}

function withLeaderOut(firstStage: FirstStage, found: BestResponse): FirstStageSolution {
  const rest = firstStage.game.move === 'output' ? firstStage : new FirstStage(firstStage.gameWithout([true]));
  const continuation = rest.continuationAt(0);
  const after = continuation && following(continuation, [0], [true]);
  if (!after) throw nobodyEnters();
  return { ...after, firstStage, entryMap: rest.entryMap, bestResponses: [found] };
}

function withSeveralLeaders(
  firstStage: FirstStage,
  near: LeaderEquilibrium | undefined,
): FirstStageSolution | undefined {
  const close = near && equilibriumNear(firstStage, near);
  const leaderEquilibria = close ? [close] : leaderEquilibriaIn(firstStage, near?.moves);
  const [{ continuation, moves, isOut, bestResponses }] = leaderEquilibria;
  const after = following(continuation, moves, isOut);
  return after && { ...after, firstStage, entryMap: firstStage.entryMap, bestResponses, leaderEquilibria };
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
  if (entry.keepsOut(nobody)) throw nobodyEnters();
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
  { game: among, isEntryProved }: ContinuationGame,
  moves: number[],
  isOut: readonly boolean[],
): Pick<FirstStageSolution, 'game' | 'moves' | 'isEntryProved' | 'summary' | 'allocation'> | undefined {
  const absent = among.economy.market.leaders.filter((_, leader) => isOut[leader]);
  const game = absent.length > 0 ? among.among(absent.map((firm) => [firm, 0])) : among;
  const summary = game.summaryAfter(moves);
  return (
    summary && {
      game,
      moves,
      isEntryProved,
      summary,
      allocation: lazily(() => (summary.view === game.economy ? summary : game.after(moves)?.allocation())),
    }
  );
}
