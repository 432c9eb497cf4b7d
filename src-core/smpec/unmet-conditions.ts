import { best, brief, clamp } from '../support/numbers';
import { quoted } from '../support/suggest';
import { FEASIBILITY_TOLERANCE } from './certificate';
import type { Mpec } from './compile';
import type { Program } from './program';
import type { PathStep } from './solution';

/** Below this share of the variables' sizes, a miss that falls along the path is the method's usual bias. */
const USUAL_MISS = 1e-3;

/** Says by how much the end of a penalty path misses the equilibrium conditions, if that is more than its bias explains. */
export function unmetConditions(program: Program, mpec: Mpec, x: Float64Array, path: PathStep[]): string | undefined {
  const [{ residual, penalty }, before] = [path[path.length - 1], path.at(-2)];
  // Where the conditions can be met, the miss falls at least as the root of the penalty.
  const isStuck =
    before !== undefined &&
    penalty >= 2 * before.penalty &&
    residual > FEASIBILITY_TOLERANCE &&
    residual > before.residual * (before.penalty / penalty) ** 0.25;
  if (!isStuck && residual <= USUAL_MISS) return undefined;
  const values = mpec.values(x);
  const worst = best(
    program.pairs.map(({ variable }, k) => {
      const { name, lower, upper } = program.variables[variable];
      const [at, value] = [x[variable], values[mpec.pairs[k].row]];
      return {
        name,
        at,
        value,
        isOutside: at < lower || at > upper,
        miss: Math.abs(clamp(value, at - upper, at - lower)),
      };
    }),
    ({ miss }) => miss,
  );
  if (!worst) return undefined;
  const { name, at, value, isOutside, miss } = worst;
  const advice = isStuck
    ? 'A larger penalty did not close the gap, so they may have no solution. The exact method can tell.'
    : 'A larger penalty or sample closes the gap only if they have a solution, which the exact method can tell.';
  return `The equilibrium conditions are not met. That of ${quoted(name)} is missed by ${brief(miss, 3)}: the variable is ${brief(at, 3)}${isOutside ? ', outside its bounds,' : ''} and its formula is ${brief(value, 3)}. ${advice}`;
}
