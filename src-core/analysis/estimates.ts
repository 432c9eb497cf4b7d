/** The forms of demand that can be recovered from data. */
export type FittedForm = 'linear' | 'isoelastic';

/** Without the last digit or two, so that a cost of 10 is written as 10. */
export function rounded(value: number, scale = value): number {
  return Math.abs(value) < 1e-14 * Math.abs(scale) ? 0 : Number(value.toPrecision(14));
}

/** Instruments with a lower first-stage F are weak, by Staiger and Stock's rule of thumb. */
export const WEAK_F = 10;
