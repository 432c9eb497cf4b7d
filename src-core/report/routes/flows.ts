import { rollup } from 'd3-array';
import { addedErrors } from '../../outcome/assemble';
import type { MarketRow } from '../../outcome/outcome';
import { sum } from '../../support/numbers';
import { inSentence } from '../../support/numerals';
import { noteOf } from '../blocks';
import { totalOutput } from '../firms';
import type { Flow, FlowChart, Place } from '../model';
import { formatNumber } from '../number-format';
import { isFull, type NetworkReading, type RouteLine } from './reading';
import { rankedRoutes } from './tables';

/** More than this cannot be read on a page. */
const MOST = { flows: 32, places: 28 };
/** Idle routes and lone places are drawn only where they do not crowd the picture. */
const FEW = { routes: 16, places: 20 };
/** More places than this stand in long columns, and so get flatter boxes. */
const MOST_TALL_BOXES = 14;

export function flowCharts(reading: NetworkReading): FlowChart[] {
  const { routes, markets, plants, units, isUncertain } = reading;
  const used = routes.filter(({ flow }) => flow > 0);
  const chosen = withinLimits(rankedRoutes(routes.length <= FEW.routes ? routes : used));
  if (chosen.length === 0) return [];
  const all = new Set([
    ...markets.map(({ name }) => name),
    ...plants.map(({ location }) => location),
    ...endsOf(routes),
  ]);
  const ends = new Set(endsOf(chosen));
  const names = [...all].filter((name) => all.size <= FEW.places || ends.has(name));
  const total = sum(used.map(({ flow }) => flow));
  const ranks = new Map(chosen.map((route, rank) => [route, rank]));
  const flows = routes.flatMap((route): Flow[] => {
    const rank = ranks.get(route);
    if (rank === undefined) return [];
    const [from, to] = [names.indexOf(route.from), names.indexOf(route.to)];
    const state = isFull(route) ? 'full' : route.flow > 0 ? 'used' : 'unused';
    return [{ from, to, state, lines: labelOf(route), share: route.flow > 0 ? route.flow / total : 0, rank }];
  });
  return [
    {
      kind: 'flows',
      id: 'flows',
      title: 'Places and flows',
      note: noteOf([
        isUncertain && 'The figures are expectations.',
        units.quantity !== undefined && `Quantities are in ${units.quantity}.`,
        units.price !== undefined && `Prices${chosen.some(isFull) ? ' and rents' : ''} are in ${units.price}.`,
      ]),
      places: placesOf(names, reading),
      flows,
      routes: { used: used.length, unused: routes.length - used.length },
      hasEveryPlace: names.length === all.size,
    },
  ];
}

function endsOf(routes: RouteLine[]): string[] {
  return routes.flatMap(({ from, to }) => [from, to]);
}

function withinLimits(ranked: RouteLine[]): RouteLine[] {
  let kept = ranked.slice(0, MOST.flows);
  while (new Set(endsOf(kept)).size > MOST.places) kept = kept.slice(0, -1);
  return kept;
}

function labelOf({ state, flow, rent, chanceFull, errors }: RouteLine): string[] {
  if (flow === 0) return [state];
  const size = inSentence(flow, errors.flow);
  const ofRent = rent > 0 ? `rent ${inSentence(rent, errors.rent)}` : 'no rent';
  if (state === 'in use') return [size];
  return state === 'full'
    ? [`${size}, full`, ofRent]
    : [size, `full ${formatNumber(chanceFull, 'percent', errors.chanceFull)}`, 'of the time', ofRent];
}

function placesOf(names: string[], { markets, plants }: NetworkReading): Place[] {
  const byName = new Map(markets.map((market) => [market.name, market]));
  const made = rollup(
    plants,
    (own) => {
      const output = sum(own.map(totalOutput));
      const error = addedErrors(own.map(({ count, errors }) => count * (errors.quantity ?? 0)));
      return `makes ${output > 0 ? inSentence(output, error) : 'nothing'}`;
    },
    ({ location }) => location,
  );
  const boughtIn = ({ price, quantity, errors }: MarketRow): string[] => {
    if (quantity === 0 || price === null) return ['buys nothing'];
    const [size, level] = [inSentence(quantity, errors.quantity), inSentence(price, errors.price)];
    return names.length > MOST_TALL_BOXES ? [`buys ${size} at ${level}`] : [`price ${level}`, `buys ${size}`];
  };
  return names.map((name) => {
    const [market, output] = [byName.get(name), made.get(name)];
    return {
      name,
      isMarket: market !== undefined,
      lines: [...(market ? boughtIn(market) : []), ...(output ? [output] : [])],
    };
  });
}
