import { InputError } from '../support/errors';
import { brief, dot, sum } from '../support/numbers';
import { namesIn, namesUsedBy, unusedName } from '../scenario/names';
import type { DemandSpec, MarketScenario } from '../scenario/schema';
import { quoted } from '../support/suggest';
import type { Regressor, Series } from '../tables/series';
import { rounded, type FittedForm } from './calibrate';
import { predict, Regression } from './regression';

export interface DemandFit {
  form: FittedForm;
  method: 'least-squares' | 'two-stage-least-squares';
  /** Positive for falling demand. For the linear form, at the mean price and quantity. */
  elasticity: number;
  standardError: number;
  robustStandardError: number;
  observations: number;
  rSquared: number;
  /** The joint F statistic of the instruments in the first stage; null without instruments. */
  firstStageF: number | null;
  coefficients: { name: string; estimate: number; standardError: number; robustStandardError: number }[];
  /** Quantity (or its log) = level + priceEffect·price (or its log) + residual, with the controls at their means. */
  level: number;
  priceEffect: number;
  prices: number[];
  residuals: number[];
  warnings: string[];
}

/** Staiger and Stock's rule of thumb. */
const WEAK_F = 10;

function mean(values: number[]): number {
  return sum(values) / values.length;
}

function less(values: number[], others: number[]): number[] {
  return values.map((value, i) => value - others[i]);
}

/** Regresses quantity on price, by two-stage least squares if the series has instruments. */
export function fitDemand(series: Series, form: FittedForm): DemandFit {
  const { lines, controls, instruments } = series;
  const observations = lines.length;
  const needed = 2 + controls.length + Math.max(1, instruments.length);
  if (observations < needed)
    throw InputError.at([], `This fit needs at least ${needed} complete rows, and the table has ${observations}.`);
  const inForm = ({ name, values }: Regressor): Regressor => {
    if (form === 'linear') return { name, values };
    const bad = values.findIndex((value) => value <= 0);
    if (bad >= 0)
      throw InputError.at(
        [],
        `Line ${lines[bad]}, column ${quoted(name)}: isoelastic demand takes logarithms, so ${values[bad]} cannot be used. Remove the row, or fit the linear form.`,
      );
    return { name: `log ${name}`, values: values.map(Math.log) };
  };
  const [price, { values: quantity, name: quantityName }] = [inForm(series.price), inForm(series.quantity)];
  if (quantity.every((value) => value === quantity[0]))
    throw InputError.at([], `${quoted(quantityName)} never varies, so there is nothing to fit.`);
  const exogenous = [{ name: 'constant', values: lines.map(() => 1) }, ...controls];

  const plain = new Regression([...exogenous, price]);
  const stage = instruments.length > 0 ? firstStage(price, exogenous, instruments) : undefined;
  const regression = stage
    ? new Regression([...exogenous, { ...price, values: stage.fitted }], 'The instruments do not move it.')
    : plain;
  const estimates = regression.coefficients(quantity);
  // With the actual price, not the first stage's: the second stage's own residuals would give wrong errors.
  const residuals = less(quantity, predict([...exogenous, price], estimates));
  const { classical, robust } = regression.standardErrors(residuals);

  const last = exogenous.length;
  const toElasticity = form === 'linear' ? Math.abs(mean(price.values) / mean(quantity)) : 1;
  const average = mean(quantity);
  const deviations = quantity.map((value) => value - average);
  const warnings = [
    !stage &&
      'Without an instrument this fit is biased: price responds to demand shocks too, which usually makes demand look less elastic than it is. Add an instrument that shifts costs but not demand.',
    stage &&
      stage.statistic < WEAK_F &&
      `The instruments are weak (first-stage F = ${brief(stage.statistic, 3)}, below ${WEAK_F}), so the estimate leans towards least squares and its standard error is too small.`,
    estimates[last] >= 0 &&
      'The fitted demand rises with price, so it cannot be a demand curve. The data probably trace out supply; an instrument that shifts costs would separate the two.',
    estimates[last] < 0 &&
      -estimates[last] < 2 * classical[last] &&
      'The effect of price is within two standard errors of zero, so the data say little about the elasticity.',
  ].filter((warning) => typeof warning === 'string');
  return {
    form,
    method: stage ? 'two-stage-least-squares' : 'least-squares',
    elasticity: -estimates[last] * toElasticity,
    standardError: classical[last] * toElasticity,
    robustStandardError: robust[last] * toElasticity,
    observations,
    rSquared: 1 - dot(residuals, residuals) / dot(deviations, deviations),
    firstStageF: stage ? Math.min(stage.statistic, Number.MAX_VALUE) : null,
    coefficients: [...exogenous, price].map(({ name }, k) => ({
      name,
      estimate: estimates[k],
      standardError: classical[k],
      robustStandardError: robust[k],
    })),
    level: sum(exogenous.map(({ values }, k) => estimates[k] * mean(values))),
    priceEffect: estimates[last],
    prices: series.price.values,
    residuals,
    warnings,
  };
}

function firstStage(
  { values: price }: Regressor,
  exogenous: Regressor[],
  instruments: Regressor[],
): { fitted: number[]; statistic: number } {
  const fitted = new Regression([...exogenous, ...instruments]).fitted(price);
  const unexplained = less(price, fitted);
  const explained = less(fitted, new Regression(exogenous).fitted(price));
  const freedom = price.length - exogenous.length - instruments.length;
  return {
    fitted,
    statistic: dot(explained, explained) / instruments.length / (dot(unexplained, unexplained) / freedom),
  };
}

/** The scenario with the fit as its demand and the residuals as an empirical shock. Shocks that only the old demand used go with it. */
export function withFittedDemand(
  scenario: MarketScenario,
  { form, level, priceEffect, residuals }: DemandFit,
): MarketScenario {
  if (!(priceEffect < 0))
    throw InputError.at([], "The fitted demand rises with price, so it cannot become a scenario's demand.");
  const stillUsed = namesUsedBy(scenario.firms.map(({ cost }) => cost));
  const oldOnly = [...namesUsedBy(scenario.demand)].filter((name) => !stillUsed.has(name));
  const shocks = (scenario.shocks ?? []).filter(({ name }) => !oldOnly.includes(name));
  const correlations = scenario.correlations?.filter(({ between }) => !between.some((name) => oldOnly.includes(name)));
  const name = unusedName('u', namesIn({ ...scenario, shocks }));

  const slope = rounded(-1 / priceEffect);
  const demand: DemandSpec =
    form === 'linear'
      ? { form, intercept: `${rounded(level * slope)} + ${slope}*${name}`, slope }
      : { form, scale: `${rounded(Math.exp(level))}*exp(${name})`, elasticity: rounded(-priceEffect) };
  return {
    ...scenario,
    demand,
    shocks: [...shocks, { name, distribution: 'empirical', values: residuals.map((value) => rounded(value)) }],
    ...(correlations && { correlations }),
  };
}
