import { mean } from 'd3-array';
import { studentFactor } from '../../sampling/distributions';
import { isScenario, type DemandSpec, type MarketScenario, type ObservedSpec } from '../../scenario/schema';
import { rounded } from '../estimates';
import type { DemandFit } from './result';

type Curve = Pick<DemandFit, 'form' | 'level' | 'priceEffect'>;
export type ObservedFit = Extract<ObservedSpec, { source: 'fit' }>;

/** With the residual as the shock of this name. */
export function fittedDemand({ form, level, priceEffect }: Curve, shock: string): DemandSpec {
  const slope = rounded(-1 / priceEffect);
  return form === 'linear'
    ? { form, intercept: `${rounded(level * slope)} + ${slope}*${shock}`, slope }
    : { form, scale: `${rounded(Math.exp(level))}*exp(${shock})`, elasticity: rounded(-priceEffect) };
}

/** The curve through the point of means with this elasticity there: the best fit that has that slope. */
export function curveThrough({ form, price, quantity, elasticity }: ObservedFit): Curve {
  return form === 'linear'
    ? { form, level: quantity * (1 + elasticity), priceEffect: (-elasticity * quantity) / price }
    : { form, level: Math.log(quantity) + elasticity * Math.log(price), priceEffect: -elasticity };
}

/** The means are geometric where the fit took logarithms. */
export function withObservedFit(scenario: MarketScenario, fit: DemandFit): MarketScenario {
  const { form, prices, level, priceEffect, elasticity, standardError, degreesOfFreedom } = fit;
  const [into, back] = form === 'linear' ? [Number, Number] : [Math.log, Math.exp];
  const centre = mean(prices.map((price) => into(price))) ?? NaN;
  const margin = studentFactor(degreesOfFreedom) * standardError;
  const [from, to] = [elasticity - margin, elasticity + margin].map((end) => Number(end.toPrecision(4)));
  const point = { price: back(centre), quantity: back(level + priceEffect * centre), elasticity };
  const kept: MarketScenario = { ...scenario, observed: { source: 'fit', form, ...point, interval: { from, to } } };
  // A figure that JSON cannot hold would keep the saved file from opening.
  return isScenario(kept) ? kept : scenario;
}
