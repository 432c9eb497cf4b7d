import { clamp, spaced } from '../../support/numbers';
import type { Equilibrium } from '../equilibrium';
import type { Curves, ReactionCurve } from '../result';

type Reply = ReactionCurve['points'][number];

/** Each point is a search of its own. There are as many as fit in this much work, and no curve if too few do. */
const POINTS = { work: 2 ** 22, fewest: 6, most: 48 };
/** A rival's output is drawn up to this many times the largest that is of interest. */
const REACH = 1.25;
/**
 * A reply that changes by this share of the chart is followed up, down to a change in the rival's of `narrowest`; or, where
 * points are expensive, of a `shareOfStep`. It is a jump if it is then steeper than `steepest`.
 */
const JUMP = { least: 0.01, narrowest: 1e-5, shareOfStep: 1 / 8, steepest: 4 };
/** Outside a jump, a reply seldom changes faster than this many times the rival's output. */
const STEEP = 1.05;

/** With two leaders: each one's best output against the other's. */
export function reactionCurvesOf({
  firstStage,
  economy,
  leaderEquilibria,
}: Equilibrium): Pick<Curves, 'reactionCurves'> {
  const { leaders } = economy;
  if (leaders.length !== 2 || !leaderEquilibria) return {};
  const { chartSteps } = economy.strategy.resolution;
  const isSketch = economy.strategy.isSampled;
  function replyTo(leader: number, rival: number): Reply[] {
    const found = firstStage.bestResponse({ leader, moves: leader === 0 ? [0, rival] : [rival, 0], isSketch });
    return found ? [{ rival, reply: firstStage.staysOut(leader, found.point) ? 0 : found.point.move }] : [];
  }
  const workBefore = firstStage.work;
  const alone = [0, 1].map((leader) => replyTo(leader, 0).at(0)?.reply ?? 0);
  const steps = Math.min(
    POINTS.most,
    isSketch ? chartSteps.other : Infinity,
    Math.floor(POINTS.work / (firstStage.work - workBefore)),
  );
  const largest = Math.max(...alone, ...leaderEquilibria.flatMap(({ moves }) => moves));
  if (steps < POINTS.fewest || !(largest > 0)) return {};

  const narrowest = largest * (steps < POINTS.most ? JUMP.shareOfStep / steps : JUMP.narrowest);
  function jumpBetween(leader: number, a: Reply, b: Reply): Reply[] {
    const [change, width] = [Math.abs(b.reply - a.reply), b.rival - a.rival];
    if (change <= Math.max(JUMP.least * largest, STEEP * width)) return [b];
    if (width <= narrowest) return [change > JUMP.steepest * width ? { ...b, afterJump: true } : b];
    const middle = replyTo(leader, (a.rival + b.rival) / 2).at(0);
    return middle ? [...jumpBetween(leader, a, middle), ...jumpBetween(leader, middle, b)] : [b];
  }
  const reactionCurves = leaders.map(({ name }, leader) => {
    const top = clamp(REACH * largest, 0, firstStage.game.largestMove({ leader: 1 - leader, moves: [0, 0] }));
    const rivals = new Set([...spaced(0, top, steps + 1), ...leaderEquilibria.map(({ moves }) => moves[1 - leader])]);
    const points = [...rivals].sort((a, b) => a - b).flatMap((rival) => replyTo(leader, rival));
    return {
      leader: name,
      points: points.flatMap((point, k) => (k > 0 ? jumpBetween(leader, points[k - 1], point) : [point])),
    };
  });
  return { reactionCurves };
}
