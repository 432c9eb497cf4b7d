import { weaklyMemoised } from '../support/memo';
import type { Labelled } from './figures';
import type { Destination, Route } from './outcome';

/** What those in a place gain. Rents and the damage from emissions belong to no place. */
export interface PlaceGains {
  /** Null where it is infinite. */
  consumerSurplus: number | null;
  /** Of the plants that stand there. */
  producerSurplus: number;
  /** Its taxes, what its plants pay for emissions, and the tariffs that it levies, less its subsidies. */
  publicRevenue: number;
}

export const OF_PLACES = {
  consumerSurplus: { label: 'Consumers', unit: 'money' },
  producerSurplus: { label: 'Plants there', unit: 'money' },
  publicRevenue: { label: 'Taxes and tariffs', unit: 'money' },
  welfare: { label: 'Together', unit: 'money' },
} satisfies Record<string, Labelled>;
export const PLACE_KEYS = ['consumerSurplus', 'producerSurplus', 'publicRevenue', 'welfare'] as const;

interface Located {
  markets: Destination[];
  plants: { location?: string; count: number; profit: number; carbonPaid?: number }[];
  routes: Route[];
}

/** By place, the markets first. A sweep's table asks once for each market. */
export const gainsByPlace = weaklyMemoised(({ markets, plants, routes }: Located): ReadonlyMap<string, PlaceGains> => {
  const places = new Map<string, PlaceGains>();
  const at = (name: string): PlaceGains => {
    const gains = places.get(name) ?? { consumerSurplus: 0, producerSurplus: 0, publicRevenue: 0 };
    places.set(name, gains);
    return gains;
  };
  for (const { name, consumerSurplus, taxRevenue } of markets)
    Object.assign(at(name), { consumerSurplus, publicRevenue: taxRevenue });
  for (const { location = '', count, profit, carbonPaid = 0 } of plants) {
    at(location).producerSurplus += count * profit;
    at(location).publicRevenue += count * carbonPaid;
  }
  for (const { to, leviedBy = to, tariffRevenue } of routes)
    if (tariffRevenue !== 0) at(leviedBy).publicRevenue += tariffRevenue;
  return places;
});

export function welfareOfPlace(network: Located, place: string): number | null {
  const { consumerSurplus = 0, producerSurplus = 0, publicRevenue = 0 } = gainsByPlace(network).get(place) ?? {};
  return consumerSurplus === null ? null : consumerSurplus + producerSurplus + publicRevenue;
}
