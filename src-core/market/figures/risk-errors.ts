import type { Expr } from '../../formula/graph';
import { DEFAULT_REPLICATIONS, type Estimate, type SamplingSettings } from '../../sampling/estimate';
import type { Figure } from '../../sampling/figures';
import { scaledErrors, type FurtherErrors, type MeasureFurther } from '../../sampling/further';
import type { Uncertainty } from '../../sampling/shocks';
import type { RiskSample } from './draws';
import { unseenRiskNotes } from './risk';

/** To see how the outputs' error moves the risk, every replication reads it on the same few points. */
const FIXED_RISK_POINTS = 256;
const HEAVY_TAIL = 'A very heavy tail causes this. Check that the variance is finite, or truncate the shock.';

export interface MeasuredRisk<T> {
  figures: Figure[];
  figuresAt: (answer: T, sample: RiskSample) => Figure[];
  /** Where the risk was read on points of its own, and not on the answer's states or a full list. */
  ownSample?: { points: number; uncertainty: Uncertainty; formulas: Expr[] };
}

/** The error that the answer's sample leaves in the risk, and that of the risk's own. No errors where both are exact. */
export function riskErrorsOf<T>(
  { figures, figuresAt, ownSample }: MeasuredRisk<T>,
  { draw, answer }: Estimate<T>,
  measure: MeasureFurther<T>,
  { seed, replications = DEFAULT_REPLICATIONS }: SamplingSettings,
): { errors?: number[]; doubts: string[] } {
  const fromAnswer =
    draw && measure(figures, (other) => figuresAt(other, { seed, replicate: 0, size: FIXED_RISK_POINTS }));
  if (!ownSample) return fromAnswer ?? { doubts: [] };
  const { points, uncertainty, formulas } = ownSample;
  const found = together(
    fromAnswer,
    scaledErrors(figures, { points, largest: points, replications, remedy: HEAVY_TAIL }, (replicate, size) =>
      figuresAt(answer, { seed, replicate, size }),
    ),
  );
  return { ...found, doubts: [...(found?.doubts ?? []), ...unseenRiskNotes(uncertainty, formulas, points)] };
}

/** Independent errors of the same figures. */
function together(first: FurtherErrors | undefined, second: FurtherErrors | undefined): FurtherErrors | undefined {
  if (!first || !second) return first ?? second;
  return {
    errors: first.errors.map((error, i) => Math.hypot(error, second.errors[i])),
    doubts: [...first.doubts, ...second.doubts],
  };
}
