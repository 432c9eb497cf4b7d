import { normalQuantile } from '../../src-core/sampling/normal';
import { uniformStream } from '../../src-core/sampling/random';

/** Days of a market in which log q = 5 − 1.5·log p + 0.3·weekend + u, and log p moves with u and with the fuel price. */
export function simulatedDays(count, seed = 1, pull = 0.6) {
  const random = uniformStream(seed);
  return Array.from({ length: count }, (_, day) => {
    const [u, fuel, noise] = [0.2, 1, 1].map((sd) => sd * normalQuantile(random()));
    const weekend = day % 7 > 4 ? 1 : 0;
    const logPrice = 1 + 0.2 * fuel + pull * u;
    return {
      price: Math.exp(logPrice),
      sold: Math.exp(5 - 1.5 * logPrice + 0.3 * weekend + u),
      day: weekend ? 'weekend' : 'weekday',
      fuel,
      noise,
    };
  });
}

export function asCsv(rows) {
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join(',')).join('\n');
}
