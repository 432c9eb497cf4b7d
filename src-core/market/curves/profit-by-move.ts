import { best, clamp, spaced } from '../../support/numbers';
import { isExplored, type EntryMap } from '../entry/entry-map';
import { checkedFirstStage, contractProceeds, type Equilibrium } from '../equilibrium';
import { summaryAt, type Game, type ProfitPoint } from '../game';
import type { Curves, MarketOutcome } from '../result';
import { reactionsOf, repliesIn } from './replies';
import { REACH } from './trace';

/** Even steps in which the last move that pays is sought. */
const OVERVIEW_STEPS = 12;
/** A capacity or a forward sale is drawn up to this many times the best, or the leader's output. */
const BEYOND_MOVE = 1.75;
/** With more jumps than this, each is too slight to draw. */
const MOST_JUMPS = 40;
/** A jump below this share of turnover is none: other firms are in, but they make the same. */
const NO_JUMP = 1e-9;

interface Drawn {
  game: Game;
  point: ProfitPoint;
  /** Where it is drawn, which on a jump is the same for both sides. */
  move: number;
}

/** The leader's profit curve at even steps of any kind of move. Where followers may stay out it has an arc for each configuration, with jumps between them. */
export function profitByMove(equilibrium: Equilibrium, outcome: MarketOutcome): Omit<Curves, 'demand'> {
  const { economy, bestResponses } = equilibrium;
  const firstStage = checkedFirstStage(equilibrium);
  const [{ point: optimum, game: optimumGame }] = bestResponses;
  const drawnAt = (move: number): Drawn[] => {
    const game = firstStage.continuationAt(move)?.game;
    return game ? pointIn(game, move) : [];
  };
  const reach = reachOf(equilibrium, outcome, drawnAt);
  const steps = economy.strategy.resolution.chartSteps.move;
  const grid = spaced(0, reach, steps + 1).flatMap(drawnAt);
  const jumps = firstStage.entryMap
    ? jumpsIn(firstStage.entryMap, reach, [optimum.move, outcome.entry?.limitOutput ?? NaN])
    : [];
  const isClear = ({ move }: Drawn): boolean =>
    jumps.every(([before]) => Math.abs(before.move - move) > 4 * NO_JUMP * reach);
  const smooth = [
    { game: optimumGame, point: optimum, move: optimum.move },
    ...grid.filter(({ move }) => move !== optimum.move),
  ].filter(isClear);
  const points = [...jumps.flat(), ...smooth].sort((a, b) => a.move - b.move);

  const reactions = reactionsOf(equilibrium, outcome);
  const profit = points.flatMap(({ game, point, move }, k): Curves['profit'] => {
    const there = summaryAt(game.economy, point);
    const step = k > 0 ? move - points[k - 1].move : NaN;
    const marks = {
      ...(step === 0 && { afterJump: true as const }),
      ...(step > (1.5 * reach) / steps && { afterGap: true as const }),
    };
    return there ? [{ output: move, profit: point.value, replies: repliesIn(there, reactions), ...marks }] : [];
  });
  return { profit, kinks: [], peaks: [{ output: optimum.move, profit: optimum.value }], reactions };
}

function reachOf(equilibrium: Equilibrium, outcome: MarketOutcome, drawnAt: (move: number) => Drawn[]): number {
  const { economy, firstStage, bestResponses } = equilibrium;
  const [{ game }, [{ point }]] = [firstStage, bestResponses];
  const largest = game.largestMove({ leader: 0, moves: [0] });
  const limit = outcome.entry?.limitOutput ?? 0;
  if (game.move !== 'output') {
    const made = outcome.owners.find(({ role }) => role === 'leader')?.quantity ?? 0;
    return Math.min(
      largest,
      Math.max(BEYOND_MOVE * Math.max(point.move, made), REACH.beyondLastGain * limit) || outcome.quantity,
    );
  }
  const widest = Math.min(largest, REACH.timesTotal * Math.max(point.move, outcome.quantity));
  const floor = -economy.leaders[0].cost.fixed - contractProceeds(equilibrium);
  const gains = spaced(0, widest, OVERVIEW_STEPS + 1).filter((move) =>
    drawnAt(move).some((drawn) => drawn.point.value > floor),
  );
  return Math.min(
    widest,
    REACH.beyondLastGain * Math.max(point.move, (gains.at(-1) ?? 0) + widest / OVERVIEW_STEPS / 2, limit),
  );
}

function pointIn(game: Game, move: number): Drawn[] {
  const point = game.profitCurves({ leader: 0, moves: [0], range: { low: move, high: move } })[0].at(move);
  return point.value > -Infinity ? [{ game, point, move }] : [];
}

/** The two sides of each jump; where there are too many, only of those at the `breakpoints`. */
function jumpsIn(map: EntryMap, reach: number, breakpoints: number[]): Drawn[][] {
  const range = { low: 0, high: reach };
  const isFew = map.exploreAll(range, MOST_JUMPS);
  const edges = isFew ? map.touching(range).map(({ low }) => low) : breakpoints;
  return edges.flatMap((edge) => {
    if (!(edge > 0 && edge <= reach)) return [];
    // Asking on both sides confirms the configurations there, and may move the edge.
    for (const side of [-1, 1]) map.intervalAt(clamp(edge * (1 + side * 4 * NO_JUMP), 0, reach));
    const touching = map.touching({ low: edge * (1 - NO_JUMP), high: edge * (1 + NO_JUMP) }).filter(isExplored);
    const after = best(touching, ({ low }) => low);
    const sides =
      after && touching.length === 2
        ? touching.flatMap((interval) => {
            const { low, high } = map.usable(interval);
            return pointIn(map.stage.gameWith(interval.entrants), interval === after ? low : high).map(
              ({ game, point }) => ({ game, point, move: after.low }),
            );
          })
        : [];
    return sides.length === 2 && Math.abs(sides[0].point.value - sides[1].point.value) > NO_JUMP * sides[0].point.scale
      ? [sides]
      : [];
  });
}
