import { greatest, group } from 'd3-array';
import type { DemandSpec, DestinationSpec, Entry } from '../../src-core/scenario/schema';
import { textFromEntry } from '../../src-core/tables/typing';

/** Labels, by key. */
export const COEFFICIENTS: Record<DemandSpec['form'], Record<string, string>> = {
  linear: { intercept: 'Intercept', slope: 'Slope' },
  isoelastic: { scale: 'Scale', elasticity: 'Elasticity' },
  exponential: { intercept: 'Intercept', rate: 'Rate' },
  formula: { price: 'Price at total output Q' },
};
const POINT = { price: 'Price', quantity: 'Quantity', elasticity: 'Elasticity there' };

export function fieldsOf(demand: DemandSpec): Record<string, string> {
  return 'quantity' in demand ? POINT : COEFFICIENTS[demand.form];
}

/** In a line, as it was stated: "linear: price 40 · quantity 60 · elasticity 0.8". */
export function demandInBrief({ form, ...stated }: DemandSpec): string {
  const entries = Object.entries<Entry>(stated);
  if (entries.some(([, entry]) => entry === '')) return 'Still to fill in';
  if (form === 'formula') return `P = ${textFromEntry(entries[0][1])}`;
  return `${form}: ${entries.map(([key, entry]) => `${key} ${textFromEntry(entry)}`).join(' · ')}`;
}

/** The same for demands of one form that are stated in one way. */
export function wayOf(demand: DemandSpec): string {
  return `${demand.form}${'quantity' in demand ? ' by a point' : ''}`;
}

/** A demand with nothing filled in, stated as most markets are. A grid's columns are its fields. */
export function usualDemand(markets: readonly DestinationSpec[]): DemandSpec {
  const ways = group(markets, ({ demand }) => wayOf(demand)).values();
  const demand = greatest(ways, (same) => same.length)?.[0].demand ?? { form: 'linear', intercept: '', slope: '' };
  return {
    form: demand.form,
    ...Object.fromEntries(Object.keys(fieldsOf(demand)).map((key) => [key, ''])),
  } as DemandSpec;
}
