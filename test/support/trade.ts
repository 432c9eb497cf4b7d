import { followerAt, network } from './networks';
import { linear, rising } from './scenarios';

/** Brander and Krugman's two like countries. `terms` are those of both routes. */
export const twoCountries = (terms = {}, extra = {}, demand = linear(100, 1)) =>
  network(
    { Home: demand, Abroad: demand },
    [followerAt('Home', 'H', 20), followerAt('Abroad', 'F', 20)],
    [
      ['Abroad', 'Home', terms],
      ['Home', 'Abroad', terms],
    ],
    extra,
  );

/** Two firms behind one route that they fill. */
export const pipeline = (extra = {}) =>
  network(
    { City: linear(100, 1) },
    [followerAt('Field', 'A', 10), followerAt('Field', 'B', 10)],
    [['Field', 'City', { cost: 3, capacity: 30 }]],
    extra,
  );

/** Every firm has a route to every market. */
export function manyMarkets(markets, firms) {
  const [names, sites] = [markets, firms].map((length) => Array.from({ length }, (_, k) => k + 1));
  return network(
    Object.fromEntries(names.map((m) => [`M${m}`, linear(80 + ((m * 7) % 50), 1 + (m % 3) / 2)])),
    sites.map((f) => followerAt(`Site ${f}`, `Firm ${f}`, rising(10 + (f % 9), 0.2))),
    sites.flatMap((f) => names.map((m) => [`Site ${f}`, `M${m}`, { cost: 1 + ((m * f + 3 * m + f) % 31) }])),
  );
}
