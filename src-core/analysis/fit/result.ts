import type { FittedForm } from '../estimates';
import type { Estimate } from './regression';

export interface Coefficient extends Estimate {
  name: string;
}

export interface DemandFit {
  form: FittedForm;
  method: 'least-squares' | 'two-stage-least-squares';
  /** Positive for falling demand. For the linear form, at the mean price and quantity. */
  elasticity: number;
  standardError: number;
  robustStandardError: number;
  observations: number;
  /** The observations less everything fitted, absorbed categories included. */
  degreesOfFreedom: number;
  rSquared: number;
  /** The joint F statistic of the instruments in the first stage; null without instruments. */
  firstStageF: number | null;
  coefficients: Coefficient[];
  /** The categories whose dummies are not among the coefficients: there are too many, or some repeat others. */
  absorbed: { name: string; levels: number }[];
  /** The headers or formulas that were fitted. */
  columns: { price: string; quantity: string };
  /** Quantity (or its log) = level + priceEffect·price (or its log) + residual, with the controls at their means. */
  level: number;
  priceEffect: number;
  prices: number[];
  residuals: number[];
  warnings: string[];
}
