import { FIGURES } from '../../outcome/figures';
import { listed } from '../../support/suggest';
import { noteOf } from '../blocks';
import { barChart, type Bar } from '../charts/bars';
import { totalFigure } from '../columns';
import { withUnit, type BarChart, type Figure } from '../model';
import { formatNumber } from '../number-format';
import type { Reading } from '../reading';

/** Who gets each part of welfare. */
const PARTS = {
  consumerSurplus: 'Consumers',
  producerSurplus: 'Firms',
  taxRevenue: 'Taxes',
  tariffRevenue: 'Tariffs',
  rentRevenue: 'Rents',
  carbonRevenue: 'Carbon revenue',
} as const;

type Part = keyof typeof PARTS;

function partsOf({ totals }: Reading): Part[] {
  return (Object.keys(PARTS) as Part[]).filter((key) => totals[key] !== undefined);
}

/** The parts of welfare with their shares of it, and then their sum. `hints` say what each part takes in. */
export function welfareFigures(reading: Reading, hints: Partial<Record<Part, string>>): Figure[] {
  const { totals, markets } = reading;
  const { welfare, carbonDamage, errors } = totals;
  const parts = partsOf(reading);
  // Shares of a whole make no sense once a part is below zero.
  const hasShares = welfare !== null && welfare > 0 && !carbonDamage && parts.every((key) => (totals[key] ?? 0) >= 0);
  const hintOf = (key: Part): string | undefined => {
    const value = totals[key];
    if (value === null)
      return `${markets.length > 1 ? 'In some market demand' : 'Demand'} is inelastic however high the price, in at least some states, so the area under it has no limit. Changes in it are still finite.`;
    const share = hasShares && value && formatNumber(value / welfare, 'percent', (errors[key] ?? 0) / welfare);
    return noteOf([hints[key], share ? `It is ${share} of welfare.` : false]);
  };
  const sumOf = listed(parts.map((key) => FIGURES.totals[key].label.toLowerCase()));
  return [
    ...parts.map((key) => totalFigure(reading, key, hintOf(key))),
    ...(carbonDamage === undefined ? [] : [totalFigure(reading, 'carbonDamage')]),
    totalFigure(reading, 'welfare', `The sum of ${sumOf}${carbonDamage ? ', less the damage' : ''}.`),
  ];
}

export function welfareCharts(reading: Reading): BarChart[] {
  const { totals, units } = reading;
  const parts = partsOf(reading).filter((key) => totals[key]);
  if (totals.welfare === null || parts.length < 2) return [];
  const bars = parts.map((key): Bar => ({ label: PARTS[key], value: totals[key] ?? 0 }));
  if (totals.carbonDamage) bars.push({ label: 'Damage', value: -totals.carbonDamage });
  return [barChart('welfare-split', 'The split of welfare', withUnit('Surplus or revenue', units.money), bars)];
}
