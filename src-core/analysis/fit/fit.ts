import { InputError } from '../../support/errors';
import { brief, dot, sum } from '../../support/numbers';
import { namesIn, namesUsedBy, unusedName } from '../../scenario/names';
import type { MarketScenario } from '../../scenario/schema';
import { withoutShocks } from '../../scenario/state-tables';
import { quoted } from '../../support/suggest';
import { withoutCalibrationNote } from '../../tables/calibration-note';
import type { Category, Regressor, Series } from '../../tables/series';
import { CategoryEffects } from './categories';
import { rounded, WEAK_F, type FittedForm } from '../estimates';
import { fitRecord, withRecord } from '../from-data';
import { fittedDemand, withObservedFit } from './fitted-demand';
import { combination, errorsOf, Regression, type Estimate } from './regression';
import type { Coefficient, DemandFit } from './result';

/** A category with more values is absorbed: it counts in the fit and its errors, but its dummies are not listed. */
const MOST_LEVELS_LISTED = 200;
/** Effects that use this share of the observations take as much from the variance of the residuals, which become a shock. */
const MOST_FREEDOM_USED = 0.25;

function mean(values: number[]): number {
  return sum(values) / values.length;
}

function isCategory(control: Regressor | Category): control is Category {
  return 'codes' in control;
}

/** Regresses quantity on price, by two-stage least squares if the series has instruments. */
export function fitDemand(series: Series, form: FittedForm): DemandFit {
  const { lines, instruments } = series;
  const observations = lines.length;
  const categories = series.controls.filter(isCategory);
  const controls = series.controls.flatMap((control) => (isCategory(control) ? [] : control));
  const effects = new CategoryEffects(categories, observations);
  const needed = effects.rank + controls.length + Math.max(1, instruments.length) + 1;
  if (observations < needed)
    throw InputError.at([], `This fit needs at least ${needed} complete rows, and the table has ${observations}.`);
  const [price, outcome] = [series.price, series.quantity].map((column) => inForm(column, form, lines));
  const quantity = outcome.values;
  if (quantity.every((value) => value === quantity[0]))
    throw InputError.at([], `${quoted(outcome.name)} never varies, so there is nothing to fit.`);

  const plain = new Regression([...controls, price], effects);
  const stage = instruments.length > 0 ? firstStage(price, controls, instruments, effects) : undefined;
  const regression = stage
    ? new Regression([...controls, { ...price, values: stage.fitted }], effects, 'The instruments do not move it.')
    : plain;
  const estimates = regression.coefficients(quantity);
  // With the actual price, not the first stage's: the second stage's own residuals would give wrong errors.
  const residuals = plain.residuals(quantity, estimates);
  const freedom = observations - effects.rank - estimates.length;

  const slopeOf = ({ name }: Regressor, k: number): Coefficient => ({
    name,
    estimate: estimates[k],
    ...errorsOf(regression.weights[k], residuals, freedom),
  });
  const interceptOf = (name: string, alone: number[]): Coefficient => {
    const weights = regression.weightsBeside(alone);
    return { name, estimate: dot(weights, quantity), ...errorsOf(weights, residuals, freedom) };
  };
  const isListed = ({ levels }: Category): boolean =>
    !effects.hasRedundantLevels && levels.length <= MOST_LEVELS_LISTED;
  const dummiesOf = (category: Category): Coefficient[] =>
    (isListed(category) ? category.levels.slice(1) : []).map((label, k) =>
      interceptOf(`${category.name}: ${label}`, effects.weights({ category, level: k + 1 })),
    );
  const onPrice = slopeOf(price, controls.length);

  const toElasticity = form === 'linear' ? Math.abs(mean(price.values) / mean(quantity)) : 1;
  const average = mean(quantity);
  const deviations = quantity.map((value) => value - average);
  return {
    form,
    method: stage ? 'two-stage-least-squares' : 'least-squares',
    elasticity: -onPrice.estimate * toElasticity,
    standardError: onPrice.standardError * toElasticity,
    robustStandardError: onPrice.robustStandardError * toElasticity,
    observations,
    degreesOfFreedom: freedom,
    rSquared: 1 - dot(residuals, residuals) / dot(deviations, deviations),
    firstStageF: stage ? Math.min(stage.statistic, Number.MAX_VALUE) : null,
    coefficients: [
      ...(categories.every(isListed) ? [interceptOf('constant', effects.weights())] : []),
      ...series.controls.flatMap((one) => (isCategory(one) ? dummiesOf(one) : slopeOf(one, controls.indexOf(one)))),
      onPrice,
    ],
    absorbed: categories.filter((one) => !isListed(one)).map(({ name, levels }) => ({ name, levels: levels.length })),
    columns: { price: series.price.name, quantity: series.quantity.name },
    level: average - onPrice.estimate * mean(price.values),
    priceEffect: onPrice.estimate,
    prices: series.price.values,
    residuals,
    warnings: [
      ...(series.warnings ?? []),
      ...warningsOn(onPrice, stage?.statistic),
      ...(categories.length > 0 && effects.rank > MOST_FREEDOM_USED * observations
        ? [
            `The categories take ${effects.rank} effects from ${observations} observations. The standard errors count them, but the residuals understate how much demand varies.`,
          ]
        : []),
    ],
  };
}

function inForm({ name, values }: Regressor, form: FittedForm, lines: number[]): Regressor {
  if (form === 'linear') return { name, values };
  const bad = values.findIndex((value) => value <= 0);
  if (bad >= 0)
    throw InputError.at(
      [],
      `Line ${lines[bad]}, column ${quoted(name)}: isoelastic demand takes logarithms, so ${brief(values[bad])} cannot be used. Remove the row, or fit the linear form.`,
    );
  return { name: /[-+*/^]/.test(name) ? `log(${name})` : `log ${name}`, values: values.map(Math.log) };
}

function firstStage(
  { values: price }: Regressor,
  controls: Regressor[],
  instruments: Regressor[],
  effects: CategoryEffects,
): { fitted: number[]; statistic: number } {
  const unexplained = new Regression([...controls, ...instruments], effects).residuals(price);
  const explained = combination([new Regression(controls, effects).residuals(price), unexplained], [1, -1]);
  const freedom = price.length - effects.rank - controls.length - instruments.length;
  return {
    fitted: combination([price, unexplained], [1, -1]),
    statistic: dot(explained, explained) / instruments.length / (dot(unexplained, unexplained) / freedom),
  };
}

function warningsOn({ estimate, standardError }: Estimate, firstStageF: number | undefined): string[] {
  return [
    firstStageF === undefined &&
      'Without an instrument this fit is biased: price responds to demand shocks too, which usually makes demand look less elastic than it is. Add an instrument that shifts costs but not demand.',
    firstStageF !== undefined &&
      firstStageF < WEAK_F &&
      `The instruments are weak (first-stage F = ${brief(firstStageF, 3)}, below ${WEAK_F}), so the estimate leans towards least squares and its standard error is too small.`,
    estimate >= 0 &&
      'The fitted demand rises with price, so it cannot be a demand curve. The data probably trace out supply; an instrument that shifts costs would separate the two.',
    estimate < 0 &&
      -estimate < 2 * standardError &&
      'The effect of price is within two standard errors of zero, so the data say little about the elasticity.',
  ].filter((warning) => typeof warning === 'string');
}

/** The scenario with the fit as its demand and the residuals as an empirical shock. Shocks that only the old demand used go with it. */
export function withFittedDemand(
  scenario: MarketScenario,
  fit: DemandFit | Pick<DemandFit, 'form' | 'level' | 'priceEffect' | 'residuals'>,
): MarketScenario {
  const { level, priceEffect, residuals } = fit;
  if (!(priceEffect < 0))
    throw InputError.at([], "The fitted demand rises with price, so it cannot become a scenario's demand.");
  const stillUsed = namesUsedBy(scenario.firms.map(({ cost, capacity }) => [cost, capacity]));
  const oldOnly = [...namesUsedBy(scenario.demand)].filter((name) => !stillUsed.has(name));
  const rest = withoutShocks(withoutCalibrationNote(scenario), oldOnly);
  const name = unusedName('u', namesIn(rest));
  return {
    ...('prices' in fit ? withObservedFit(withRecord(rest, { fit: fitRecord(fit) }), fit) : rest),
    demand: fittedDemand(fit, name),
    shocks: [
      ...(rest.shocks ?? []),
      { name, distribution: 'empirical', values: residuals.map((value) => rounded(value, level)) },
    ],
  };
}
