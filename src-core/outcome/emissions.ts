import type { Carbon } from '../economics/carbon';
import { tidied } from '../support/numbers';
import type { CarbonTotals, Plant } from './outcome';

export const CARBON_KEYS = ['emissions', 'carbonPrice', 'carbonRevenue', 'carbonDamage'] as const;
export type CarbonKey = (typeof CARBON_KEYS)[number];

/** What a plant emits at this rate, and pays for that. */
export function emittedBy({ price }: Carbon, rate: number, output: number): Pick<Plant, 'emissions' | 'carbonPaid'> {
  return { emissions: tidied(rate * output), carbonPaid: tidied(price * rate * output) };
}

export function carbonTotals({ price, cap, damage }: Carbon, emissions: number): CarbonTotals {
  return {
    emissions: tidied(emissions),
    carbonPrice: price,
    carbonRevenue: tidied(price * emissions),
    carbonDamage: tidied(damage * emissions),
    ...(cap !== undefined && { carbonCap: cap }),
  };
}

/** Those among an outcome's figures, or among their errors. */
export function carbonIn({
  emissions,
  carbonPrice,
  carbonRevenue,
  carbonDamage,
  carbonCap,
}: Partial<CarbonTotals>): Partial<CarbonTotals> {
  if (emissions === undefined) return {};
  return { emissions, carbonPrice, carbonRevenue, carbonDamage, ...(carbonCap !== undefined && { carbonCap }) };
}

/** What emissions add to welfare. Profits are net of the payments for them, which are only a transfer. */
export function carbonWelfare({ carbonRevenue = 0, carbonDamage = 0 }: Partial<CarbonTotals>): number {
  return carbonRevenue - carbonDamage;
}
