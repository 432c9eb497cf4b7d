import { withAsideRenamed } from '../../scenario/aside';
import { outlineOf } from '../../scenario/kinds';
import { placeNamesIn } from '../../scenario/network-map';
import { withValue } from '../../scenario/paths';
import type { ComparisonSpec, NetworkScenario } from '../../scenario/schema';
import { quoted } from '../../support/suggest';
import { withStudyIds } from '../../scenario/saved-studies';

/** New names by old. */
type Names = ReadonlyMap<string, string>;

const PLACE_KEYS = ['location', 'from', 'to', 'leviedBy', 'market'];

/** Gives a market another name, or says why not. Nothing follows from a name that was empty or another market's too. */
export function withMarketRenamed(network: NetworkScenario, index: number, text: string): NetworkScenario | string {
  const { name } = network.markets[index];
  const isTaken = (one: string): boolean => network.markets.some((other, k) => k !== index && other.name === one);
  if (text.trim() === '') return 'Enter a name.';
  if (isTaken(text)) return `Another market is already named ${quoted(text)}.`;
  if (name.trim() === '' || isTaken(name)) return withValue(network, ['markets', index, 'name'], text);
  const places = placeNamesIn({ ...network, markets: [] });
  // A market that no firm or route names has nothing to join, and only moves to the place.
  if (text !== name && places.includes(text) && places.includes(name))
    return `Another place is already named ${quoted(text)}. To join the two, rename it ${quoted(name)} under Routes.`;
  return withPlacesRenamed(network, new Map([[name, text]]));
}

/** Renames markets and other places wherever they stand, saved studies included. A name that is taken joins two places. */
export function withPlacesRenamed(network: NetworkScenario, names: Names): NetworkScenario {
  const inStudies = withStudyIds(
    withAsideRenamed(network, 'demands', (name) => names.get(name) ?? name),
    (id) => renamedId(id, names),
  );
  const { markets, firms, routes, comparisons } = inStudies;
  return {
    ...inStudies,
    markets: markets.map((market) => renamedAt(market, ['name'], names)),
    firms: firms.map((firm) => renamedAt(firm, PLACE_KEYS, names)),
    ...(routes && { routes: routes.map((route) => renamedAt(route, PLACE_KEYS, names)) }),
    ...(comparisons && { comparisons: comparisons.map((spec) => renamedComparison(spec, names)) }),
  };
}

function renamedAt<Part extends object>(part: Part, keys: string[], names: Names): Part {
  return keys.reduce((renamed, key) => {
    const name = names.get((part as Record<string, string>)[key]);
    return name === undefined ? renamed : { ...renamed, [key]: name };
  }, part);
}

/** A kept baseline follows, unless the new name is taken there. */
function renamedComparison(spec: ComparisonSpec, names: Names): ComparisonSpec {
  if (spec.change !== 'baseline') return renamedAt(spec, PLACE_KEYS, names);
  const { network } = outlineOf(spec.scenario);
  if (!network) return spec;
  const taken = new Set(placeNamesIn(network));
  return { ...spec, scenario: withPlacesRenamed(network, new Map([...names].filter(([, to]) => !taken.has(to)))) };
}

/** Such as `markets.North.demand.slope#2`, `routes.Field>North@2.tariff` and `owners.A.sales.North`. A name may have dots of its own. */
function renamedId(id: string, names: Names): string {
  const renamed = (name: string): string => names.get(name) ?? name;
  const market = /^(markets|places)\.(.+?)(\.(?:(?:demand|tax)\.)?\w+(?:#\d+)?)$/s.exec(id);
  if (market) return `${market[1]}.${renamed(market[2])}${market[3]}`;
  const sales = /^(owners\..+?\.sales\.)(.+)$/s.exec(id);
  if (sales) return sales[1] + renamed(sales[2]);
  const route = /^routes\.(.+?)((?:@\d+)?\.\w+(?:#\d+)?)$/s.exec(id);
  if (!route) return id;
  const [, ends, field] = route;
  const splits = [...ends.matchAll(/>/g)].map(({ index }) => [ends.slice(0, index), ends.slice(index + 1)]);
  const named = splits.find((pair) => pair.some((name) => names.has(name)));
  return named ? `routes.${named.map(renamed).join('>')}${field}` : id;
}
