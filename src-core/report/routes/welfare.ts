import { figure } from '../blocks';
import { withUnit, type BarChart, type Figure, type Section } from '../model';
import { formatNumber, INFINITE } from '../number-format';
import { marketBars } from './market-bars';
import type { Reading } from './reading';

const PARTS = [
  { key: 'consumerSurplus', label: 'Consumer surplus', who: 'Consumers', hint: 'In all markets together.' },
  {
    key: 'producerSurplus',
    label: 'Producer surplus',
    who: 'Firms',
    hint: "All firms' profits, after fixed costs and route charges.",
  },
  { key: 'taxRevenue', label: 'Tax revenue', who: 'Taxes', hint: 'From taxes on sales, less subsidies.' },
  { key: 'tariffRevenue', label: 'Tariff revenue', who: 'Tariffs', hint: 'From tariffs on routes, less subsidies.' },
  {
    key: 'rentRevenue',
    label: 'Rents on full routes',
    who: 'Rents',
    hint: 'What shippers pay to whoever holds those routes.',
  },
] as const;

export function welfareSection(reading: Reading): Section {
  const { result, errors, units, isUncertain } = reading;
  const { welfare } = result;
  const money = (
    key: (typeof PARTS)[number]['key'] | 'welfare' | 'transportCost',
    label: string,
    hint: string,
  ): Figure => figure(key, label, result[key] ?? INFINITE, { unit: units.money, error: errors[key], hint });
  // Shares of a whole make no sense once a part is below zero.
  const hasShares = welfare !== null && welfare > 0 && PARTS.every(({ key }) => (result[key] ?? 0) >= 0);
  const shareOf = (key: (typeof PARTS)[number]['key']): string =>
    hasShares && result[key]
      ? ` It is ${formatNumber(result[key] / welfare, 'percent', (errors[key] ?? 0) / welfare)} of welfare.`
      : '';
  const figures = [
    ...PARTS.map(({ key, label, hint }) =>
      money(
        key,
        label,
        result[key] === null
          ? 'In some market demand is inelastic however high the price, so the area under it has no limit. Changes in it are still finite.'
          : hint + shareOf(key),
      ),
    ),
    money('welfare', 'Welfare', 'The sum of the five above.'),
    money('transportCost', 'Transport costs', 'Used up in shipping, so it is a cost and no part of welfare.'),
  ];
  const note = isUncertain ? 'All are expectations.' : undefined;
  return {
    id: 'welfare',
    title: 'Welfare',
    blocks: [
      { kind: 'figures', id: 'welfare', title: 'Who gets what', figures, note },
      ...splitCharts(reading),
      ...marketBars(reading, 'consumerSurplus', {
        id: 'surplus-by-market',
        title: 'Consumer surplus by market',
        axis: withUnit('Consumer surplus', units.money),
      }),
    ],
  };
}

function splitCharts({ result, units }: Reading): BarChart[] {
  const parts = PARTS.flatMap(({ key, who }) => (result[key] ? [{ who, value: result[key] }] : []));
  if (result.welfare === null || parts.length < 2) return [];
  return [
    {
      kind: 'bars',
      id: 'welfare-split',
      title: 'The split of welfare',
      x: { label: withUnit('Surplus or revenue', units.money) },
      labels: parts.map(({ who }) => who),
      series: [{ colours: parts.map(() => 'accent'), ranges: parts.map(({ value }) => [0, value]) }],
    },
  ];
}
