import { extent } from 'd3-array';
import type { Calibration } from '../../analysis/calibrate/result';
import { WEAK_F } from '../../analysis/estimates';
import type { DemandFit } from '../../analysis/fit/result';
import { calibrationRecord, fitRecord, fittedQuantity, hasFittedDemand, reproduces } from '../../analysis/from-data';
import type { CalibrationRecord, FitRecord, Scenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { maxAbs, spaced } from '../../support/numbers';
import { priceText } from '../../scenario/formulas';
import { listed, quoted } from '../../support/suggest';
import { counted, inSentence } from '../../support/numerals';
import { figure, formulaFigure, notes, table } from '../blocks';
import { formatNumber } from '../number-format';
import { coloursByRow } from '../owners';
import type { Block, Section } from '../model';
import { keptLogitBlocks } from './logit';

const MOST_DOTS = 1500;
const CURVE_POINTS = 121;

/** The calibration and the fit that a scenario has on record. Each says so if the model has moved away from it. */
export function dataSections(scenario: Scenario, answer: Answer): Section[] {
  const { calibration, fit } = scenario.fromData ?? {};
  const blocks = keptLogitBlocks(scenario);
  if (calibration) {
    const state = reproduces(answer, calibration)
      ? 'The model gives the fitted price and outputs below.'
      : 'The model has been changed since it was calibrated, and no longer gives the fitted price and outputs below.';
    blocks.push(
      ...notes('calibration-notes', 'Calibration', [state, ...calibration.warnings]),
      ...calibrationTables(calibration),
    );
  }
  if (fit) {
    const state = hasFittedDemand(scenario, fit)
      ? 'The model has this demand.'
      : 'The demand has been changed since this fit, so the figures below no longer describe the model.';
    blocks.push(
      ...notes('fit-notes', 'Fitted demand', [`${fitHeadline(fit)} ${state}`, ...fit.warnings]),
      ...recordedFitBlocks(fit),
    );
  }
  return blocks.length > 0 ? [{ id: 'data', title: 'Calibration and fit', blocks }] : [];
}

export function calibrationBlocks(calibration: Calibration): Block[] {
  return calibrationTables(calibrationRecord(calibration), coloursByRow(calibration.scenario.firms));
}

function calibrationTables(record: CalibrationRecord, colours?: number[]): Block[] {
  const { price, elasticity, firms, margins } = record;
  const demand = Object.fromEntries(
    Object.entries(record.demand).map(([key, value]) => [
      key,
      typeof value === 'number' ? Number(value.toPrecision(6)) : value,
    ]),
  ) as typeof record.demand;
  const figures = [
    formulaFigure('demand', 'Price at total output Q', priceText(demand)),
    figure('elasticity', 'Elasticity', elasticity),
    figure('observedPrice', 'Observed price', price.observed),
    figure('fittedPrice', 'Fitted price', price.fitted),
  ];
  return [
    { kind: 'figures', id: 'calibrated-demand', title: 'Calibrated demand', figures },
    table(
      'calibrated-firms',
      'Observed and fitted',
      firms,
      [
        { key: 'firm', label: 'Firm', value: ({ name }) => name },
        { key: 'observed', label: 'Observed output', value: ({ observed }) => observed },
        { key: 'fitted', label: 'Fitted output', value: ({ fitted }) => fitted },
        { key: 'marginalCost', label: 'Implied marginal cost', value: ({ marginalCost }) => marginalCost },
        {
          key: 'lerner',
          label: 'Lerner index',
          style: 'percent',
          value: ({ marginalCost }) => 1 - marginalCost / price.observed,
        },
      ],
      {
        colours,
        note: 'The fitted figures come from solving the calibrated market afresh.',
      },
    ),
    ...(margins.length > 0 ? [marginsTable(margins)] : []),
  ];
}

function marginsTable(margins: Calibration['margins']): Block {
  const gaps = margins.map(({ observed, fitted }) => fitted - observed);
  const agreement =
    margins.length > 1 ? ` The largest difference is ${inSentence(100 * maxAbs(gaps))} percentage points.` : '';
  return table(
    'calibrated-margins',
    'How well the margins agree',
    margins,
    [
      { key: 'firm', label: 'Firm', value: ({ name }) => name },
      { key: 'observed', label: 'Given margin', style: 'percent', value: ({ observed }) => observed },
      { key: 'fitted', label: 'Calibrated margin', style: 'percent', value: ({ fitted }) => fitted },
      { key: 'elasticity', label: 'Elasticity from this margin alone', value: ({ elasticity }) => elasticity },
    ],
    { note: `A margin is the price less marginal cost, as a share of the price.${agreement}` },
  );
}

/** A fit through every observation has no error but rounding. */
function errorShown(error: number, { rSquared }: DemandFit | FitRecord): number {
  return rSquared === 1 ? 0 : error;
}

export function fitHeadline(fit: DemandFit | FitRecord): string {
  const { form, elasticity } = fit;
  return `The elasticity of demand${form === 'linear' ? ' at the means' : ''} is ${inSentence(elasticity)}, with a standard error of ${inSentence(errorShown(fit.standardError, fit))}.`;
}

export function fitBlocks(fit: DemandFit): Block[] {
  return recordedFitBlocks(fitRecord(fit, MOST_DOTS));
}

function recordedFitBlocks(fit: FitRecord): Block[] {
  return [fitFigures(fit), fitChart(fit), coefficientsTable(fit)];
}

function fitFigures(fit: FitRecord): Block {
  const { form, firstStageF } = fit;
  const absorbed = listed(fit.absorbed.map(({ name, levels }) => `${name} (${levels} values)`));
  const figures = [
    figure('elasticity', 'Elasticity', fit.elasticity, {
      hint: form === 'linear' ? 'At the mean price and quantity.' : undefined,
    }),
    figure('standardError', 'Standard error', errorShown(fit.standardError, fit)),
    figure('method', 'Method', fit.method === 'least-squares' ? 'least squares' : 'two-stage least squares'),
    figure('observations', 'Observations', fit.observations, { style: 'whole' }),
    ...(absorbed
      ? [figure('absorbed', 'Absorbed categories', absorbed, { hint: 'Counted in the errors, but not listed.' })]
      : []),
    firstStageF === null
      ? figure('rSquared', 'R squared', fit.rSquared, { style: 'rough' })
      : figure('firstStageF', 'First-stage F', firstStageF, {
          style: 'rough',
          hint: firstStageF < WEAK_F ? `Below ${WEAK_F}, so the instruments are weak.` : undefined,
        }),
  ];
  return { kind: 'figures', id: 'fit', title: 'The fit', figures };
}

function coefficientsTable(fit: FitRecord): Block {
  // In an exact fit the errors measure the rounding. In others, so small a share of one comes only from it.
  const noise = fit.rSquared === 1 ? 100 : 1e-10;
  const coefficients = fit.coefficients.map(({ name, estimate, standardError, robustStandardError }) => ({
    name,
    estimate: Math.abs(estimate) <= noise * standardError ? 0 : estimate,
    standardError: errorShown(standardError, fit),
    robustStandardError: errorShown(robustStandardError, fit),
  }));
  // Price is what the reader came for, so it stands above what may be many dummies.
  const rows = [...coefficients.slice(-1), ...coefficients.slice(0, -1)];
  return table(
    'coefficients',
    'Coefficients',
    rows,
    [
      { key: 'term', label: 'Term', value: ({ name }) => name },
      { key: 'estimate', label: 'Estimate', style: 'each', value: ({ estimate }) => estimate },
      { key: 'standardError', label: 'Standard error', style: 'each', value: ({ standardError }) => standardError },
      {
        key: 'robustStandardError',
        label: 'Robust error',
        style: 'each',
        value: ({ robustStandardError }) => robustStandardError,
      },
    ],
    { note: "Robust errors (White's, HC1) allow the residuals' variance to differ between observations." },
  );
}

function fitChart(fit: FitRecord): Block {
  const { points, observations, columns, coefficients, absorbed } = fit;
  const [lowest = 0, highest = 0] = extent(points, ({ price }) => price);
  const hasControls = coefficients.length > 2 || absorbed.length > 0;
  const note = [
    `The price is ${quoted(columns.price)}, and the quantity ${quoted(columns.quantity)}.`,
    hasControls ? 'Quantities are adjusted to the mean of the controls and categories.' : '',
    points.length < observations
      ? `Of ${formatNumber(observations, 'whole')} observations, ${counted(points.length)} are drawn.`
      : '',
  ];
  return {
    kind: 'plot',
    id: 'fit-chart',
    title: 'Observations and the fitted demand',
    note: note.filter(Boolean).join(' '),
    x: { label: 'Quantity' },
    y: { label: 'Price' },
    series: [
      {
        type: 'marks',
        label: 'Observed',
        shape: 'ring',
        colour: 'muted',
        points: points.map(({ price, quantity }) => ({ x: quantity, y: price })),
      },
      {
        type: 'line',
        label: 'Fitted',
        colour: 'accent',
        points: spaced(lowest, highest, CURVE_POINTS).map((price) => ({ x: fittedQuantity(fit, price), y: price })),
      },
    ],
  };
}
