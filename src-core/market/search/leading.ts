import { NoAnswer } from '../../support/errors';
import { lazily } from '../../support/memo';
import type { Economy } from '../economy';
import type { EntryMap } from '../entry/entry-map';
import type { EntryStage } from '../entry/entry-stage';
import { MOST_DISTINCT_STATES, type Game, type Outcome, type ProfitPoint, type Summary, type Turn } from '../game';
import { bestMoveNear, closePeaks, NEARBY, type BestMove } from './best-move';
import { Field } from './field';
import { standoffNear, standoffsIn } from './several-leaders';
import type { Standoff } from './trial';
import { requireBounded } from './unbounded';

/** The leaders' moves, and what follows them. */
export interface Leading {
  /** What the leaders faced, with every firm a candidate still. */
  field: Field;
  /** The choice of those who may stay out, beside the leaders that are in. */
  entrants: EntryMap | undefined;
  /** One for each leader that moves before the shocks; zero if it is out. */
  moves: readonly number[];
  /** Among the firms that are in. */
  game: Game;
  summary: Summary;
  outcome: () => Outcome | undefined;
  /** One for each leader. For one that stays out, it is the best that it could do by coming in. */
  bestMoves: BestMove[];
  /** False if a stable set of entrants with a larger total could have been missed. */
  isLineupProved: boolean;
  /** With several leaders: the equilibria that were found, this one first. */
  standoffs?: Standoff[];
  /** With no leader: the total of another equilibrium. */
  otherTotal?: number;
}

/** The first stage of the game, and the one place that knows how many leaders there are. `near` is from another sample. */
export function lead(game: Game, near?: Pick<Leading, 'game' | 'bestMoves' | 'standoffs'>): Leading | undefined {
  const { leaders, states } = game.economy;
  // Where each state is dear, the full search of another sample as large as this is not repeated.
  const guide =
    near && states.length > MOST_DISTINCT_STATES && near.game.economy.states.length >= states.length ? near : undefined;
  const field = new Field(game, guide?.game.economy.market);
  if (leaders.length === 0 || game.move === 'none') return withoutLeaders(field, guide?.game.economy);
  if (leaders.length > 1) {
    const close = guide?.standoffs && standoffNear(field, guide.standoffs[0]);
    const standoffs = close ? [close] : standoffsIn(field);
    const [{ setting, moves, isOut, bestMoves }] = standoffs;
    const after = following(setting.game, moves, isOut);
    return (
      after && {
        ...after,
        field,
        entrants: field.map,
        moves,
        bestMoves,
        standoffs,
        isLineupProved: setting.isLineupProved,
      }
    );
  }

  const turn = { leader: 0, moves: [0] };
  const found = field.map
    ? ((guide && field.bestMove(nearby(turn, game, guide.bestMoves[0]))) ?? field.bestMove(turn))
    : near
      ? bestMoveNear(game, turn, near.bestMoves[0])
      : field.bestMove(turn);
  if (!found) return undefined;
  if (field.staysOut(0, found.point)) {
    const rest = game.move === 'output' ? field : new Field(field.gameWithout([true]));
    const setting = rest.settingAt(0);
    const after = setting && following(setting.game, [0], [true]);
    if (!after) throw nobodyEnters();
    return {
      ...after,
      field,
      entrants: rest.map,
      moves: [0],
      bestMoves: [found],
      isLineupProved: setting.isLineupProved,
    };
  }
  requireBounded(0, found);
  const { economy } = found.game;
  const summary = summaryAt(economy, found.point);
  const outcome = (): Outcome | undefined =>
    summary?.scene === economy ? summary : found.point.curve.outcome(found.point);
  return (
    summary && {
      field,
      entrants: field.map,
      moves: [found.point.move],
      game: found.game,
      summary,
      outcome,
      bestMoves: [found],
      isLineupProved: found.isLineupProved ?? true,
    }
  );
}

function nearby(turn: Turn, game: Game, near: BestMove): Turn {
  const moves = closePeaks(near).map(({ move }) => move);
  const high = Math.min(game.largestMove(turn), (1 + NEARBY) * Math.max(...moves) || Infinity);
  return { ...turn, range: { low: Math.min(high, (1 - NEARBY) * Math.min(...moves)), high } };
}

function withoutLeaders(field: Field, like: Economy | undefined): Leading | undefined {
  const stage = field.map?.stage;
  const { game, isLineupProved } = stage ? entered(stage, like) : { game: field.game, isLineupProved: true };
  const subgame = game.after([]);
  const outcome = subgame?.outcome();
  if (!outcome) return undefined;
  const summary = { ...outcome, scene: game.economy };
  return {
    field,
    entrants: field.map,
    moves: [],
    game,
    summary,
    outcome: () => outcome,
    bestMoves: [],
    isLineupProved,
    otherTotal: subgame?.otherTotal,
  };
}

function entered(stage: EntryStage, like: Economy | undefined): Pick<Leading, 'game' | 'isLineupProved'> {
  const entry = stage.after(0);
  const { found, isProved } = stage.choose(0, like && stage.candidates.lineupIn(like.market), entry);
  if (found) return { game: stage.gameWith(found.lineup), isLineupProved: isProved };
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
): Pick<Leading, 'game' | 'summary' | 'outcome'> | undefined {
  const absent = among.economy.market.leaders.filter((_, leader) => isOut[leader]);
  const game = absent.length > 0 ? among.among(absent.map((firm) => [firm, 0])) : among;
  const summary = game.summaryAfter(moves);
  return (
    summary && {
      game,
      summary,
      outcome: lazily(() => (summary.scene === game.economy ? summary : game.after(moves)?.outcome())),
    }
  );
}

export function summaryAt(economy: Economy, point: ProfitPoint): Summary | undefined {
  const quick = point.curve.summary?.(point);
  const outcome = quick ? undefined : point.curve.outcome(point);
  return outcome ? { profile: outcome.profile, industries: outcome.industries, scene: economy } : quick;
}
