import type { Variable } from '../../smpec/program';
import type { Game } from '../model';
import { SHARE, type Evaluation, type Measured, type Point } from './evaluation';
import type { OwnProblem } from './own-problem';

/**
 * What the tangent of a player's Lagrangian offers, added up over its variables and constraints. In a convex problem no
 * reply gains more (weak duality).
 */
export class TangentGain {
  private slight = 0;
  private unexplained = 0;

  constructor(private readonly own: OwnProblem) {}

  /** The Lagrangian's terms at a point, or in one state of it. `evaluation` must be there. */
  terms(x: Float64Array, evaluation: Evaluation, probability = 1): Parameters<Evaluation['slopes']>[1] {
    const { rows, sense, objective } = this.own;
    const terms = rows.map(({ expr, sign, isEquality, shadowPrice }) => {
      const given = shadowPrice === undefined ? 0 : -sense * x[shadowPrice];
      const value = isEquality || sign * given > 0 ? given : 0;
      this.unexplained += probability * Math.abs(value * evaluation.value(expr));
      return { expr, weight: { value, magnitude: Math.abs(value) } };
    });
    return [...terms, { expr: objective, weight: { value: sense, magnitude: 1 } }];
  }

  /** A variable whose slope is only rounding is taken to move by its own size. */
  addSlope({ value: slope, magnitude }: Measured, { lower, upper }: Variable, at: number, size: number): void {
    if (slope === 0) return;
    const room = Math.max(0, slope > 0 ? at - lower : upper - at);
    if (Math.abs(slope) <= SHARE.solver * magnitude && Number.isFinite(slope))
      this.slight += Math.abs(slope) * Math.min(room, Math.max(Math.abs(at), size));
    else this.unexplained += room === 0 && !Number.isNaN(slope) ? 0 : Math.abs(slope) * room;
  }

  /** The total, where that is next to nothing beside the player's cost. */
  ifSlight(cost: Measured): number | undefined {
    if (!Number.isFinite(cost.value) || !(this.unexplained <= SHARE.solver * cost.magnitude)) return undefined;
    const gain = this.slight + this.unexplained;
    return gain > SHARE.rounding * cost.magnitude ? gain : 0;
  }
}

/** For a game without recourse. `evaluation` must be at the point. */
export function firstOrderGain(
  game: Game,
  own: OwnProblem,
  { x, sizes }: Point,
  evaluation: Evaluation,
): number | undefined {
  if (own.dependence.nodes.some(({ random }) => random)) return undefined;
  const gain = new TangentGain(own);
  evaluation.slopes(own, gain.terms(x, evaluation)).forEach((slope, k) => {
    const j = own.variables[k];
    gain.addSlope(slope, game.variables[j], x[j], sizes[j]);
  });
  return gain.ifSlight(evaluation.cost(own));
}
