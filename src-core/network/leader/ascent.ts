import type { Pieces } from '../followers/pieces';
import type { FollowerSolver } from '../followers/response';
import type { SampledNetwork } from '../states';
import { BarrierMethod, type Goal, type LocalMaximum } from './barrier-method';
import { areFixed, thresholdsNear, type Thresholds } from './thresholds';
import { inside } from './starts';
import { LeaderVariables } from './variables';

const MOST_REGIMES = 8;
const MOST_ROUNDS = 8;
/** A threshold that moves by less than this share of its market's scale has settled. */
const SETTLED = 1e-7;

/**
 * Local ascent of the leader's profit. Where demand has convex kinks, the profit falls at a stroke once a follower
 * would rather flood a market. The barrier method needs it continuous, so it climbs in one regime at a time: with the
 * followers held to their pieces of demand, and the leader's sales to the thresholds at which they would leave them.
 */
export class Ascent {
  private readonly barrierMethod: BarrierMethod;

  constructor(
    private readonly variables: LeaderVariables,
    private readonly followers: FollowerSolver,
    private readonly sampled: SampledNetwork,
  ) {
    this.barrierMethod = new BarrierMethod(variables, followers);
  }

  /** The maxima that a feasible point leads to: one, or with a threshold on the way, one on each side of it. */
  from(start: Float64Array, goal: Goal): LocalMaximum[] {
    const { variables, followers } = this;
    const maxima: LocalMaximum[] = [];
    const visited = new Set<string>();
    let [point, hasCrossed] = [start, false];
    let regime = this.regimeAt(point);
    while (!visited.has(regime) && visited.size < MOST_REGIMES) {
      visited.add(regime);
      const free = this.barrierMethod.maximise(inside(variables, point, goal.smoothing), goal);
      if (!free) break;
      if (!followers.hasConvexKinks) return [free];
      const maximum = this.withinThresholds(free, goal);
      const reached = this.regimeAt(maximum.point);
      maxima.push(reached === regime ? maximum : { ...maximum, error: Infinity });
      if (reached !== regime) [point, regime] = [maximum.point, reached];
      else if (maximum !== free && !hasCrossed)
        [point, regime, hasCrossed] = [free.point, this.regimeAt(free.point), true];
    }
    return maxima;
  }

  /** Puts the followers on the pieces that they take after a plan, and gives a key to those. */
  private regimeAt(point: Float64Array): string {
    this.followers.choosePieces(this.variables.loadsAt(point));
    return this.followers.pieces.map((pieces: Pieces) => pieces.join()).join(';');
  }

  /**
   * Ascends again under each threshold that a maximum has passed. One that moves with the leader's other loads is
   * followed until it settles, but the ascent cannot see the gain from moving it, so that point is not called converged.
   */
  private withinThresholds(free: LocalMaximum, { smoothing, accuracy }: Goal): LocalMaximum {
    const { variables, followers } = this;
    const { layout, paths } = variables;
    let maximum = free;
    let known: Thresholds = new Map();
    let hasMoved = false;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const loads = variables.loadsAt(maximum.point);
      const found = thresholdsNear(followers, loads, known);
      if (!found) break;
      const moveOf = (market: number): number =>
        Math.abs((found.get(market) ?? Infinity) - (known.get(market) ?? Infinity));
      const hasSettled = (market: number): boolean => moveOf(market) <= SETTLED * layout.rowScales[market];
      if ([...found.keys(), ...known.keys()].every(hasSettled))
        return found.size > 0 && (hasMoved || !areFixed(followers, loads, found))
          ? { ...maximum, error: Infinity }
          : maximum;
      hasMoved = ![...known.keys()].every(hasSettled);
      // A threshold that has moved will move again, by less.
      const limits = new Map(
        [...found].map(([market, at]) => [market, known.has(market) ? Math.max(at / 2, at - moveOf(market)) : at]),
      );
      const limited = new LeaderVariables(layout, this.sampled, paths, limits);
      const start = inside(limited, limited.repaired(maximum.point), smoothing);
      const next = new BarrierMethod(limited, followers).maximise(start, { smoothing, accuracy });
      if (!next) break;
      [maximum, known] = [next, found];
    }
    return { ...maximum, error: Infinity };
  }
}
