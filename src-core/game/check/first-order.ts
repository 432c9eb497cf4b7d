import type { Game } from '../model';
import { SHARE, type Evaluation, type Point } from './evaluation';
import type { OwnProblem } from './own-problem';

/**
 * What the tangent of the Lagrangian offers, where that is next to nothing. In a convex problem no reply gains more
 * (weak duality). A variable whose slope is only rounding is taken to move by its own size. `evaluation` must be at the point.
 */
export function firstOrderGain(
  game: Game,
  own: OwnProblem,
  { x, sizes }: Point,
  evaluation: Evaluation,
): number | undefined {
  const cost = evaluation.cost(own);
  if (!Number.isFinite(cost.value) || own.dependence.nodes.some(({ random }) => random)) return undefined;
  let [gain, unexplained] = [0, 0];
  const terms = own.rows.map(({ expr, sign, isEquality, shadowPrice }) => {
    const given = shadowPrice === undefined ? 0 : -own.sense * x[shadowPrice];
    const value = isEquality || sign * given > 0 ? given : 0;
    unexplained += Math.abs(value * evaluation.value(expr));
    return { expr, weight: { value, magnitude: Math.abs(value) } };
  });
  terms.push({ expr: own.objective, weight: { value: own.sense, magnitude: 1 } });
  evaluation.slopes(own, terms).forEach(({ value: slope, magnitude }, k) => {
    if (slope === 0) return;
    const j = own.variables[k];
    const { lower, upper } = game.variables[j];
    const room = Math.max(0, slope > 0 ? x[j] - lower : upper - x[j]);
    if (Math.abs(slope) <= SHARE.solver * magnitude && Number.isFinite(slope))
      gain += Math.abs(slope) * Math.min(room, Math.max(Math.abs(x[j]), sizes[j]));
    else unexplained += room === 0 && !Number.isNaN(slope) ? 0 : Math.abs(slope) * room;
  });
  if (!(unexplained <= SHARE.solver * cost.magnitude)) return undefined;
  return gain + unexplained > SHARE.rounding * cost.magnitude ? gain + unexplained : 0;
}
