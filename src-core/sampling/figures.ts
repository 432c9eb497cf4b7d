import { sum } from '../support/numbers';
import { listed } from '../support/suggest';

/** A reported number, with the size against which its error counts as small or large. */
export interface Figure {
  /** Not finite where the figure does not apply; it then has no error. */
  value: number;
  scale: number;
  /** What a note calls it. */
  label?: string;
}

/** The errors of figures that are worked out from an answer, and the doubts that they raise. */
export interface FurtherErrors {
  /** One for each figure; not a number where it could not be measured. */
  errors: number[];
  doubts: string[];
}

/** Measures some figures, given the way to work them out from another answer. Nothing where the rule is exact. */
export type MeasureFurther<T> = (figures: Figure[], figuresOf: (other: T) => Figure[]) => FurtherErrors | undefined;

/** An error above this share of a figure's scale makes the answer approximate. */
export const ROUGH_ERROR = 0.01;
const ROUNDING = 1e-12;
const MOST_NAMED = 4;
const MORE_SAMPLES = 'Use more samples, and check that every expectation in the model is finite.';

export function relativeError({ value, scale }: Figure, error: number): number {
  return error === 0 || !Number.isFinite(value) ? 0 : Math.abs(error) / scale;
}

/** Those whose error is above a share of their scale, the worst first. */
export function figuresBeyond(share: number, figures: Figure[], errors: number[]): Figure[] {
  return figures
    .map((figure, i) => ({ figure, error: relativeError(figure, errors[i]) }))
    .filter(({ error }) => error > share)
    .sort((a, b) => b.error - a.error)
    .map(({ figure }) => figure);
}

export function nameFigures(figures: Figure[]): string {
  return listed([...new Set(figures.flatMap(({ label }) => label ?? []))], MOST_NAMED) || 'some figures';
}

/** Says which figures are too noisy to be called solved, if any are. */
export function noiseNotes(figures: Figure[], standardErrors: number[], remedy = MORE_SAMPLES): string[] {
  const noisy = figuresBeyond(ROUGH_ERROR, figures, standardErrors);
  if (noisy.length === 0) return [];
  return [`Sampling error is above ${100 * ROUGH_ERROR}% in ${nameFigures(noisy)}. ${remedy}`];
}

/** Of the finite values; not a number unless there are two. */
export function standardDeviation(all: number[]): number {
  const values = all.filter(Number.isFinite);
  if (values.length < 2) return NaN;
  const offsets = values.map((value) => value - values[0]);
  const mean = sum(offsets) / values.length;
  return Math.sqrt(sum(offsets.map((offset) => (offset - mean) ** 2)) / (values.length - 1));
}

/** How far a figure is from its value under another rule, unless that is rounding. */
export function changeIn({ value, scale }: Figure, other: Figure): number {
  const change = Math.abs(value - other.value);
  return change <= ROUNDING * scale ? 0 : change;
}
