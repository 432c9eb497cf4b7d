import { createContext } from 'svelte';
import type { RouteSpec } from '../../src-core/scenario/schema';

/** The names of the open network's places, for the fields that offer them. */
export const [getPlaces, setPlaces] = createContext<() => readonly string[]>();

const MOST_OFFERED = 6;

const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase().trim();

/** The places that hold the text, in any case and with any accents. Those that start with it come first. */
export function placesLike(text: string, places: readonly string[]): string[] {
  const wanted = plain(text);
  const holding = places.filter((place) => place !== text && plain(place).includes(wanted));
  const starts = (place: string): number => Number(plain(place).startsWith(wanted));
  return holding.sort((a, b) => starts(b) - starts(a)).slice(0, MOST_OFFERED);
}

/** The rows of the routes whose ends hold these texts. A place's whole name finds that place alone. */
export function routesFound(routes: readonly RouteSpec[], wanted: Record<'from' | 'to', string>): number[] {
  const [starts, ends] = (['from', 'to'] as const).map((end) => {
    const text = plain(wanted[end]);
    const holding = [...new Set(routes.map((route) => route[end]))].filter((place) => plain(place).includes(text));
    const whole = holding.filter((place) => text !== '' && plain(place) === text);
    return new Set(whole.length > 0 ? whole : holding);
  });
  return routes.flatMap(({ from, to }, row) => (starts.has(from) && ends.has(to) ? row : []));
}
