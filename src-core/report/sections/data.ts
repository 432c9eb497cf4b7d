import { extent } from 'd3-array';
import type { Calibration } from '../../analysis/calibrate';
import type { DemandFit } from '../../analysis/fit';
import { spaced } from '../../support/numbers';
import { priceText } from '../../scenario/formulas';
import { figure, table } from '../blocks';
import { formatNumber } from '../number-format';
import type { Block } from '../model';

const MOST_DOTS = 1500;

export function calibrationBlocks({ scenario, price, firms }: Calibration): Block[] {
  const demand = Object.fromEntries(
    Object.entries(scenario.demand).map(([key, value]) => [
      key,
      typeof value === 'number' ? Number(value.toPrecision(6)) : value,
    ]),
  ) as typeof scenario.demand;
  const figures = [
    figure('demand', 'Price at total output Q', priceText(demand)),
    figure('observedPrice', 'Observed price', price.observed),
    figure('fittedPrice', 'Fitted price', price.fitted),
  ];
  return [
    { kind: 'figures', id: 'calibrated-demand', title: 'Demand', figures },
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
        colours: firms.map((_, row) => row),
        note: 'The fitted figures come from solving the calibrated market afresh.',
      },
    ),
  ];
}

export function fitHeadline({ form, elasticity, standardError }: DemandFit): string {
  return `The elasticity of demand${form === 'linear' ? ' at the means' : ''} is ${formatNumber(elasticity)}, with a standard error of ${formatNumber(standardError)}.`;
}

export function fitBlocks(fit: DemandFit): Block[] {
  const { form, level, priceEffect, prices, residuals, firstStageF } = fit;
  const quantityAt = (price: number, residual: number): number =>
    form === 'linear' ? level + priceEffect * price + residual : Math.exp(level + residual) * price ** priceEffect;
  const stride = Math.ceil(prices.length / MOST_DOTS);
  const [lowest = 0, highest = 0] = extent(prices);
  const range = spaced(lowest, highest, 41);
  const figures = [
    figure('elasticity', 'Elasticity', fit.elasticity, {
      hint: form === 'linear' ? 'At the mean price and quantity.' : undefined,
    }),
    figure('standardError', 'Standard error', fit.standardError),
    figure('method', 'Method', fit.method === 'least-squares' ? 'least squares' : 'two-stage least squares'),
    figure('observations', 'Observations', fit.observations, { style: 'whole' }),
    firstStageF === null
      ? figure('rSquared', 'R squared', fit.rSquared, { style: 'rough' })
      : figure('firstStageF', 'First-stage F', firstStageF, {
          style: 'rough',
          hint: 'Below 10, the instruments are weak.',
        }),
  ];
  return [
    { kind: 'figures', id: 'fit', title: 'The fit', figures },
    table(
      'coefficients',
      'Coefficients',
      fit.coefficients,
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
    ),
    {
      kind: 'plot',
      id: 'fit-chart',
      title: 'Observations and the fitted demand',
      note: 'Quantities are adjusted to the mean of the controls.',
      x: { label: 'Quantity' },
      y: { label: 'Price' },
      series: [
        {
          type: 'marks',
          label: 'Observed',
          shape: 'ring',
          colour: 'muted',
          points: prices.flatMap((price, i) =>
            i % stride === 0 ? [{ x: quantityAt(price, residuals[i]), y: price }] : [],
          ),
        },
        {
          type: 'line',
          label: 'Fitted',
          colour: 'accent',
          points: range.map((price) => ({ x: quantityAt(price, 0), y: price })),
        },
      ],
    },
  ];
}
