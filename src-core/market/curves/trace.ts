import { clamp, spaced } from '../../support/numbers';
import { checkedFirstStage, contractProceeds, type Equilibrium } from '../equilibrium';
import type { ProfitPoint } from '../game';
import type { MarketOutcome } from '../result';
import { gridUpTo } from '../search-bounds';
import { bestResponse, SAME_MOVE } from '../search/best-response';
import { maximumWithoutBounds } from '../search/estimated-bounds';

/** Where each point is slow, the search's own points are filled out with only as many steps as fit in this much work. */
const MOST_WORK = 2 ** 17;
const FEWEST_STEPS = 10;
const OVERVIEW_STEPS = 16;
/** With more plants or states than this the kinks are too many and too slight to mark. */
const MOST_FOR_KINKS = 24;
/** The curve is drawn a little beyond the last move that pays, but not far beyond the market. */
export const REACH = { beyondLastGain: 1.15, timesTotal: 5 };

/** The optimum may be an equilibrium although other solutions of the followers' conditions are none, and must not be drawn. */
export function checkedThroughout(equilibrium: Equilibrium): Equilibrium {
  const { game } = checkedFirstStage(equilibrium);
  if (game === equilibrium.firstStage.game) return equilibrium;
  const [known] = equilibrium.bestResponses;
  const turn = { leader: 0, moves: [0] };
  // A curve by move is traced afresh anyway. One by total needs the points of a search to find its range.
  const found =
    known.point.curve.tracedBy === 'move' && !game.economy.strategy.resolution.followsKinks
      ? { ...known, curves: game.profitCurves(turn), visited: [] }
      : bestResponse(game, turn);
  const { move } = known.point;
  return found && Math.abs(found.point.move - move) <= SAME_MOVE * move
    ? { ...equilibrium, bestResponses: [found] }
    : equilibrium;
}

/** The largest output that is drawn. */
export function outputReachOf(equilibrium: Equilibrium, { quantity }: MarketOutcome): number {
  const { economy, bestResponses } = equilibrium;
  const [{ point, curves, visited }] = bestResponses;
  const { cost } = economy.leaders[0];
  const [{ top, tracedBy, work }] = curves;
  const widest = Math.min(cost.capacity, REACH.timesTotal * Math.max(point.move, quantity));
  const positions = spaced(
    0,
    Math.min(top, tracedBy === 'move' ? widest : widest + quantity),
    (tracedBy === 'total' ? 4 * OVERVIEW_STEPS : clamp(Math.floor(MOST_WORK / 4 / work), 4, OVERVIEW_STEPS)) + 1,
  );
  const overview = [
    ...visited,
    ...curves.flatMap((curve) => positions.flatMap((position) => curve.pointsAt(position))),
  ];
  const floor = -cost.fixed - contractProceeds(equilibrium);
  const lastGain = overview.reduce(
    (last, { move, value }) => (value > floor ? Math.max(last, move) : last),
    point.move,
  );
  return Math.min(widest, tracedBy === 'move' ? top : Infinity, REACH.beyondLastGain * lastGain || quantity / 2);
}

type Traced = Record<'visited' | 'candidates' | 'kinks', ProfitPoint[]>;

/** The points of the leader's profit curve up to `reach`: by its own search with nothing pruned, or at even steps where states are many. */
export function trace({ economy, bestResponses }: Equilibrium, reach: number, bins: number): Traced {
  const [{ curves, visited }] = bestResponses;
  const [{ top, tracedBy }] = curves;
  const { states, market, bounds } = economy;
  if (!(reach > 0)) return { candidates: [], visited: [], kinks: [] };
  if (!economy.strategy.resolution.followsKinks) {
    const steps = clamp(Math.floor(MOST_WORK / curves[0].work), FEWEST_STEPS, bins);
    const points = spaced(0, reach, steps + 1).map((move) => curves[0].at(move));
    return {
      candidates: [],
      visited: [...points, ...visited.filter(({ move }) => move <= reach)].filter(({ value }) => value > -Infinity),
      kinks: [],
    };
  }
  const grid =
    tracedBy === 'move'
      ? spaced(0, reach, bins + 1)
      : gridUpTo(top, curves.length > 1 ? 4 * OVERVIEW_STEPS : OVERVIEW_STEPS, bounds.isOpen);
  // A little coarser than the bins, so that rounding does not split every cell of an even grid.
  const found = maximumWithoutBounds(curves, grid, {
    largestMove: reach,
    cells: bins - 1,
    prunes: false,
    followsKinks: Math.max(market.plants.length, states.length) <= MOST_FOR_KINKS,
  });
  const isShown = (point: ProfitPoint): boolean =>
    point.value > -Infinity && point.move <= reach && point.curve.isEquilibrium(point);
  // The two ends of a smooth peak's last bracket are as close as those of a kink.
  const isSmooth = ([a, b = a]: ProfitPoint[]): boolean =>
    a.position < b.position && a.activeSetAfter === b.activeSetBefore && isShown(a) && isShown(b);
  return {
    visited: found.visited.filter(isShown),
    candidates: found.candidates.filter(isShown),
    kinks: found.breaks.flatMap((sides) => (isSmooth(sides) ? [] : sides.filter(isShown))),
  };
}
