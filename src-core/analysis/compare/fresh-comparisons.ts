import { outlineOf, oligopolyOf } from '../../scenario/kinds';
import { unusedName } from '../../scenario/names';
import { placeNamesIn } from '../../scenario/network-map';
import { ownerName } from '../../scenario/resolve-owners';
import type { ComparisonSpec, NetworkScenario, Scenario } from '../../scenario/schema';
import { ownersOfGame } from '../edits/game-merger';
import { otherTiming } from './timings';

/** A comparison as the window starts it, under the name of its button. */
export interface FreshComparison {
  name: string;
  spec: ComparisonSpec;
}

const NAMES: Record<ComparisonSpec['change'], string> = {
  baseline: 'Baseline',
  merger: 'Merger',
  entrant: 'Entrant',
  exit: 'Exit',
  tax: 'Tax',
  leader: 'Other leader',
  timing: 'Other timing',
  route: 'Route',
  'new-route': 'New route',
};

export function comparisonName(spec: ComparisonSpec): string {
  if (spec.change !== 'route') return NAMES[spec.change];
  if (String(spec.capacity) === '0') return 'Closed route';
  if (spec.unlimited) return 'Wider route';
  return (spec.cost ?? spec.capacity) === undefined ? 'Tariff' : NAMES.route;
}

/** The ready-made changes that suit a scenario. */
export function freshComparisons(scenario: Scenario): FreshComparison[] {
  const { firms, network } = outlineOf(scenario);
  const oligopoly = oligopolyOf(scenario);
  if (scenario.kind === 'game') {
    const merging = ownersOfGame(scenario).slice(0, 2);
    return merging.length < 2 ? [] : [{ name: NAMES.merger, spec: { change: 'merger', firms: merging } }];
  }
  if (!oligopoly) return [];
  const owners = [...new Set(firms.map(ownerName))];
  const followers = [...new Set(firms.filter(({ role }) => role !== 'leader').map(ownerName))];
  const name = unusedName(
    'Entrant',
    firms.map((firm) => firm.name),
    ' ',
  );
  const market = network?.markets.at(0)?.name;
  const unusual = network ? 'commit' : oligopoly.timing === 'all-observe' ? 'forward-first' : 'all-observe';
  const specs: ComparisonSpec[] = [
    { change: 'merger', firms: (followers.length > 1 ? followers : owners).slice(0, 2) },
    { change: 'entrant', name, marginal: '', ...(market !== undefined && { location: market }) },
    { change: 'exit', firm: firms.at(-1)?.name ?? '' },
    { change: 'tax', ...(market !== undefined && { market }) },
    { change: 'leader', firm: followers.at(0) ?? '' },
    { change: 'timing', timing: otherTiming(oligopoly.timing) ?? unusual },
  ];
  return [...(network ? ofRoutes(network) : []), ...specs].map((spec) => ({ name: comparisonName(spec), spec }));
}

function ofRoutes(network: NetworkScenario): ComparisonSpec[] {
  const { markets, routes = [] } = network;
  const isMarket = new Set(markets.map(({ name }) => name));
  const limited = routes.find(({ capacity }) => capacity !== undefined);
  const closed = limited ?? routes.at(0);
  const taxed = routes.find(({ to }) => isMarket.has(to));
  const parallel =
    limited && routes.filter(({ from, to }) => from === limited.from && to === limited.to).indexOf(limited) + 1;
  const ends = closed && {
    from: closed.from,
    to: closed.to,
    ...(parallel !== undefined && parallel > 1 && { parallel }),
  };
  const places = placeNamesIn(network);
  const from = network.firms.at(0)?.location ?? '';
  const served = new Set(routes.flatMap((route) => (route.from === from ? route.to : [])));
  const others = places.filter((place) => place !== from);
  const to = others.find((place) => isMarket.has(place) && !served.has(place)) ?? others.at(0);
  const fresh: (ComparisonSpec | undefined)[] = [
    taxed && { change: 'route', from: taxed.from, to: taxed.to },
    ends && { change: 'route', ...ends, capacity: 0 },
    limited && ends && { change: 'route', ...ends, unlimited: true },
    to === undefined ? undefined : { change: 'new-route', from, to },
  ];
  return fresh.filter((one) => !!one);
}
