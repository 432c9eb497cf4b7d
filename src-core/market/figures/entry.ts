import { NoAnswer, unlessNoAnswer } from '../../support/errors';
import { finiteOrNull, sum, tidied } from '../../support/numbers';
import type { EntryMap } from '../entry/entry-map';
import type { EntryStage } from '../entry/entry-stage';
import type { Lineup } from '../entry/lineup';
import { limitOutputOf } from '../entry/stable-range';
import type { Equilibrium } from '../equilibrium';
import type { ProfitPoint } from '../game';
import { bestMove, profitCurvesOf, SAME_MOVE } from '../search/best-move';
import { bestMoveWithEntry } from '../search/best-move-with-entry';
import { lead, type Leading } from '../search/leading';
import type { Entry, Plan } from '../result';

/** Two searches for one peak agree to this share of it. */
const SAME_OUTPUT = 1e-9;
/** The limit output is sought up to this many doublings beyond the market's range. */
const MOST_DOUBLINGS = 20;

/** What the threat of entry does to the leaders. Nothing where no follower may stay out. */
export function entryOf(equilibrium: Equilibrium): Entry | undefined {
  const { entrants: map, game, economy, moves } = equilibrium;
  if (!map) return undefined;
  const { stage } = map;
  const { firms, counts } = stage.candidates;
  const lineup = stage.candidates.lineupIn(economy.market);
  const committed = sum(moves);
  const isLed = moves.length > 0 && economy.leaders.some(({ copies }) => copies > 0);

  const unthreatened = isLed ? unthreatenedPlan(stage, lineup) : undefined;
  const deterred = isLed ? deterredBy(map, lineup, committed, unthreatened) : stage.nobody;
  const entry = stage.after(committed);
  const candidates = firms.map(({ name }, k) => ({
    name,
    count: counts[k],
    entered: lineup[k],
    deterred: deterred[k],
    profitByJoining: lineup[k] < counts[k] ? finiteOrNull(tidied(entry.profitByJoining(lineup, k))) : null,
  }));
  if (!isLed) return { candidates, regime: null, limitOutput: null };

  const regime = sum(deterred) > 0 ? 'deterred' : sum(lineup) > 0 ? 'accommodated' : 'blockaded';
  const limitOutput = limitOutputIn(stage);
  const isAlone = game.economy.leaders.length === 1;
  const accommodating = isAlone && regime === 'deterred' ? accommodatingPlan(map, lineup) : undefined;
  const deterring =
    isAlone && sum(lineup) > 0 && limitOutput !== undefined ? deterringPlan(stage, limitOutput) : undefined;
  return {
    candidates,
    regime,
    limitOutput: limitOutput ?? null,
    ...(regime === 'deterred' &&
      unthreatened && { unthreatened, costOfDeterrence: tidied(unthreatened.profit - planOf(equilibrium).profit) }),
    ...(accommodating && { accommodating }),
    ...(deterring && { deterring }),
  };
}

/** A stable lineup besides the one shown, if one is found. */
export function otherLineupOf({ entrants: map, economy, moves }: Equilibrium): Lineup | undefined {
  const committed = sum(moves);
  // On a jump the lineup of the other side is stable too, but only by a firm's indifference.
  return map?.stage.another(map.insideAt(committed, economy.market), map.stage.candidates.lineupIn(economy.market));
}

function planOf({ game, bestMoves }: Pick<Leading, 'game' | 'bestMoves'>): Plan {
  const points = bestMoves.flatMap(({ point }, leader) => (game.economy.leaders[leader].copies > 0 ? [point] : []));
  return planAt({ move: sum(points.map(({ move }) => move)), value: sum(points.map(({ value }) => value)) });
}

function planAt({ move, value }: Pick<ProfitPoint, 'move' | 'value'>): Plan {
  return { output: tidied(move), profit: tidied(value) };
}

/** Nothing where the leaders would then have no best output, as under inelastic demand, or no equilibrium. */
function unthreatenedPlan(stage: EntryStage, lineup: Lineup): Plan | undefined {
  const leading = unlessNoAnswer(() => lead(stage.gameWith(lineup)));
  return leading && !(leading instanceof NoAnswer) ? planOf(leading) : undefined;
}

/** How many more of each would be in at the unthreatened output, or, without one, at a little less than the present. */
function deterredBy(map: EntryMap, lineup: Lineup, committed: number, unthreatened: Plan | undefined): Lineup {
  const output = unthreatened?.output ?? committed * (1 - 10 * SAME_MOVE);
  if (Math.abs(output - committed) <= SAME_OUTPUT * committed) return map.stage.nobody;
  const there = map.stage.choose(output, lineup).found?.lineup;
  const entry = map.stage.after(output);
  return lineup.map((count, k) =>
    there ? Math.max(0, there[k] - count) : Number(count < entry.counts[k] && entry.profitByJoining(lineup, k) > 0),
  );
}

function limitOutputIn(stage: EntryStage): number | undefined {
  const { nobody } = stage;
  const { leaders, bounds, industries } = stage.game.economy;
  const most = industries.reduce(
    (least, { end }) => Math.min(least, end),
    stage.game.move === 'output'
      ? sum(leaders.map(({ cost }) => cost.capacity))
      : stage.game.largestMove({ leader: 0, moves: [0] }),
  );
  for (let doublings = 0; doublings <= MOST_DOUBLINGS; doublings++) {
    const committed = Math.min(most, bounds.isOpen ? 2 ** (4 * doublings) : bounds.top * 2 ** doublings);
    const entry = stage.after(committed);
    if (entry.outsiders(nobody).every((candidate) => entry.profitByJoining(nobody, candidate) <= 0))
      return limitOutputOf(stage, nobody, committed, 0, 0);
    if (committed === most) break;
  }
  return undefined;
}

function accommodatingPlan(map: EntryMap, shown: Lineup): Plan | undefined {
  const found = bestMoveWithEntry(map, { leader: 0, moves: [0] }, (lineup) =>
    lineup.some((count, k) => count > shown[k]),
  );
  return found && planAt(found.point);
}

function deterringPlan(stage: EntryStage, limitOutput: number): Plan | undefined {
  const [game, turn] = [stage.gameWith(stage.nobody), { leader: 0, moves: [0] }];
  const high = game.largestMove(turn);
  const point =
    limitOutput < high
      ? bestMove(game, { ...turn, range: { low: limitOutput, high } })?.point
      : profitCurvesOf(game, { ...turn, range: { low: 0, high } })[0].at(limitOutput);
  return point && Number.isFinite(point.value) ? planAt(point) : undefined;
}
