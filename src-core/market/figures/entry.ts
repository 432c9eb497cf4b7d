import { NoAnswer, unlessNoAnswer } from '../../support/errors';
import { finiteOrNull, sum, tidied } from '../../support/numbers';
import type { EntryConfiguration } from '../entry/configuration';
import type { EntryMap } from '../entry/entry-map';
import type { EntryStage } from '../entry/entry-stage';
import { limitOutputOf } from '../entry/stable-range';
import { contractProceeds, type Equilibrium } from '../equilibrium';
import type { ProfitPoint } from '../game';
import type { Entry, Plan } from '../result';
import { bestResponse, SAME_MOVE } from '../search/best-response';
import { bestResponseWithEntry } from '../search/best-response-with-entry';
import { solveFirstStage, type FirstStageSolution } from '../search/solve-first-stage';

/** Two searches for one peak agree to this share of it. */
const SAME_OUTPUT = 1e-9;
/** The limit output is sought up to this many doublings beyond the market's range. */
const MOST_DOUBLINGS = 20;

/** What the threat of entry does to the leaders. Nothing where no follower may stay out. */
export function entryOf(equilibrium: Equilibrium): Entry | undefined {
  const { entryMap: map, game, economy, moves } = equilibrium;
  if (!map) return undefined;
  const { stage } = map;
  const { firms, counts } = stage.candidates;
  const entrants = stage.candidates.entrantsIn(economy.market);
  const committed = sum(moves);
  const isLed = moves.length > 0 && economy.leaders.some(({ copies }) => copies > 0);

  const unthreatened = isLed ? unthreatenedPlan(stage, entrants) : undefined;
  const deterred = isLed ? deterredBy(map, entrants, committed, unthreatened) : stage.nobody;
  const entry = stage.after(committed);
  const candidates = firms.map(({ name }, k) => ({
    name,
    count: counts[k],
    entered: entrants[k],
    deterred: deterred[k],
    profitByJoining: entrants[k] < counts[k] ? finiteOrNull(tidied(entry.profitByJoining(entrants, k))) : null,
  }));
  if (!isLed) return { candidates, regime: null, limitOutput: null };

  const regime = sum(deterred) > 0 ? 'deterred' : sum(entrants) > 0 ? 'accommodated' : 'blockaded';
  const limitOutput = limitOutputIn(stage);
  const isAlone = game.economy.leaders.length === 1;
  const accommodating = isAlone && regime === 'deterred' ? accommodatingPlan(map, entrants) : undefined;
  const deterring =
    isAlone && sum(entrants) > 0 && limitOutput !== undefined ? deterringPlan(stage, limitOutput) : undefined;
  const proceeds = contractProceeds(equilibrium);
  const paid = ({ output, profit }: Plan): Plan => ({ output, profit: tidied(profit + proceeds) });
  return {
    candidates,
    regime,
    limitOutput: limitOutput ?? null,
    ...(regime === 'deterred' &&
      unthreatened && {
        unthreatened: paid(unthreatened),
        costOfDeterrence: tidied(unthreatened.profit - planOf(equilibrium).profit),
      }),
    ...(accommodating && { accommodating: paid(accommodating) }),
    ...(deterring && { deterring: paid(deterring) }),
  };
}

/** An entry equilibrium besides the one shown, if one is found. */
export function otherEntrantsOf({ entryMap: map, economy, moves }: Equilibrium): EntryConfiguration | undefined {
  const committed = sum(moves);
  // On a jump the configuration of the other side is an equilibrium too, but only by a firm's indifference.
  return map?.stage.another(map.insideAt(committed, economy.market), map.stage.candidates.entrantsIn(economy.market));
}

function planOf({ game, bestResponses }: Pick<FirstStageSolution, 'game' | 'bestResponses'>): Plan {
  const points = bestResponses.flatMap(({ point }, leader) => (game.economy.leaders[leader].copies > 0 ? [point] : []));
  return planAt({ move: sum(points.map(({ move }) => move)), value: sum(points.map(({ value }) => value)) });
}

function planAt({ move, value }: Pick<ProfitPoint, 'move' | 'value'>): Plan {
  return { output: tidied(move), profit: tidied(value) };
}

/** Nothing where the leaders would then have no best output, as under inelastic demand, or no equilibrium. */
function unthreatenedPlan(stage: EntryStage, entrants: EntryConfiguration): Plan | undefined {
  const solution = unlessNoAnswer(() => solveFirstStage(stage.gameWith(entrants)));
  return solution && !(solution instanceof NoAnswer) ? planOf(solution) : undefined;
}

/** How many more of each would be in at the unthreatened output, or, without one, at a little less than the present. */
function deterredBy(
  map: EntryMap,
  entrants: EntryConfiguration,
  committed: number,
  unthreatened: Plan | undefined,
): EntryConfiguration {
  const output = unthreatened?.output ?? committed * (1 - 10 * SAME_MOVE);
  if (Math.abs(output - committed) <= SAME_OUTPUT * committed) return map.stage.nobody;
  const there = map.stage.choose(output, entrants).found?.entrants;
  const entry = map.stage.after(output);
  return entrants.map((count, k) =>
    there ? Math.max(0, there[k] - count) : Number(count < entry.counts[k] && entry.profitByJoining(entrants, k) > 0),
  );
}

function limitOutputIn(stage: EntryStage): number | undefined {
  const { nobody } = stage;
  const { leaders, bounds, end } = stage.game.economy;
  const most = Math.min(
    end,
    stage.game.move === 'output'
      ? sum(leaders.map(({ cost }) => cost.capacity))
      : stage.game.largestMove({ leader: 0, moves: [0] }),
  );
  for (let doublings = 0; doublings <= MOST_DOUBLINGS; doublings++) {
    const committed = Math.min(most, bounds.isOpen ? 2 ** (4 * doublings) : bounds.top * 2 ** doublings);
    const entry = stage.after(committed);
    if (entry.keepsOut(nobody)) return limitOutputOf(stage, nobody, committed, 0, 0);
    if (committed === most) break;
  }
  return undefined;
}

function accommodatingPlan(map: EntryMap, shown: EntryConfiguration): Plan | undefined {
  const found = bestResponseWithEntry(map, { leader: 0, moves: [0] }, (entrants) =>
    entrants.some((count, k) => count > shown[k]),
  );
  return found && planAt(found.point);
}

function deterringPlan(stage: EntryStage, limitOutput: number): Plan | undefined {
  const [game, turn] = [stage.gameWith(stage.nobody), { leader: 0, moves: [0] }];
  const high = game.largestMove(turn);
  const point =
    limitOutput < high
      ? bestResponse(game, { ...turn, range: { low: limitOutput, high } })?.point
      : game.profitCurves({ ...turn, range: { low: 0, high } })[0].at(limitOutput);
  return point && Number.isFinite(point.value) ? planAt(point) : undefined;
}
