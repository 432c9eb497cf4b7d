import { isScenario, type CalibrationRecord, type DemandSpec, type FitRecord, type Scenario } from '../scenario/schema';
import { outlineOf } from '../scenario/kinds';
import { withValue } from '../scenario/paths';
import type { Answer } from '../solve';
import { indices } from '../support/numbers';
import type { Calibration } from './calibrate/result';
import type { DemandFit } from './fit/result';
import { atMeans } from './inputs/at-means';

/** A file keeps this many of a fit's observations, and to these digits, which is enough to draw them. */
const KEPT = { points: 400, digits: 6 };
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** A model within this share of a record's figures still has them. */
const AGREEMENT = 1e-5;

export function calibrationRecord({
  scenario,
  price,
  elasticity,
  firms,
  margins,
  warnings,
}: Calibration): CalibrationRecord {
  return { demand: scenario.demand, price, elasticity, firms, margins, warnings };
}

/** With about `mostPoints` of the observations, each at the means of the controls. */
export function fitRecord(fit: DemandFit, mostPoints = KEPT.points): FitRecord {
  const { form, method, columns, elasticity, standardError, observations, rSquared, firstStageF } = fit;
  const { coefficients, absorbed, level, priceEffect, prices, residuals, warnings } = fit;
  const short = (value: number): number => Number(value.toPrecision(KEPT.digits));
  // A fixed stride through a panel could land on one brand or one month every time; the golden ratio has no period.
  const points = indices(prices.length)
    .filter((i) => (i * GOLDEN_RATIO) % 1 < mostPoints / prices.length)
    .map((i) => ({ price: short(prices[i]), quantity: short(fittedQuantity(fit, prices[i], residuals[i])) }));
  return {
    ...{ form, method, columns, elasticity, standardError, observations, rSquared, firstStageF },
    ...{ coefficients, absorbed, level, priceEffect, points, warnings },
  };
}

type Curve = Pick<FitRecord, 'form' | 'level' | 'priceEffect'>;

export function fittedQuantity({ form, level, priceEffect }: Curve, price: number, residual = 0): number {
  return form === 'linear' ? level + priceEffect * price + residual : Math.exp(level + residual) * price ** priceEffect;
}

/** A record with a figure that JSON cannot hold is left out, or the saved file would not open. */
export function withRecord<S extends Scenario>(scenario: S, record: NonNullable<Scenario['fromData']>): S {
  const recorded = { ...scenario, fromData: { ...scenario.fromData, ...record } };
  return isScenario(recorded) ? recorded : scenario;
}

/** The calibration and the fit that a report has to show. A game's is worked out again from what it observed. */
export function recordsIn(scenario: Scenario): string[] {
  return Object.keys({
    ...scenario.fromData,
    ...(scenario.kind === 'game' && scenario.observed && { calibration: 1 }),
  });
}

/** Its observations go too, or comparisons would still cite them. */
export function withoutRecord(scenario: Scenario, record: string): Scenario {
  const source = outlineOf(scenario).market?.observed?.source ?? 'calibration';
  const left = withValue(scenario, ['fromData', record], undefined);
  return source === record ? withValue(left, ['observed'], undefined) : left;
}

export function agrees(value: number, recorded: number, scale = recorded): boolean {
  return Math.abs(value - recorded) <= AGREEMENT * Math.abs(scale);
}

/** By numbers and not by text, so that a renaming is no change. */
export function reproduces({ market }: Answer, { price, firms }: CalibrationRecord): boolean {
  if (market?.firms.length !== firms.length || !agrees(market.price, price.fitted)) return false;
  return firms.every(({ fitted }, row) => agrees(market.firms[row].quantity, fitted, market.quantity));
}

/** Whether some demand of the scenario is the fitted one, with its shocks at their means. */
export function hasFittedDemand(scenario: Scenario, { form, level, priceEffect }: Curve): boolean {
  const { market, network } = outlineOf(scenario);
  const fitted =
    form === 'linear'
      ? { intercept: -level / priceEffect, slope: -1 / priceEffect }
      : { scale: Math.exp(level), elasticity: -priceEffect };
  const isFitted = (demand: DemandSpec): boolean =>
    demand.form === form &&
    Object.entries<number | undefined>(fitted).every(([key, value = NaN]) =>
      agrees(atMeans(scenario, (demand as Partial<Record<string, number | string>>)[key] ?? NaN), value),
    );
  return (market ? [market] : (network?.markets ?? [])).some(({ demand }) => isFitted(demand));
}
