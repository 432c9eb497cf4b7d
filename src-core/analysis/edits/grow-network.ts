import { withAsideRenamed } from '../../scenario/aside';
import { routeNames } from '../../outcome/route-names';
import { outlineOf } from '../../scenario/kinds';
import { located, placeNamesIn, reachedFrom } from '../../scenario/network-map';
import { withValue } from '../../scenario/paths';
import type { MarketScenario, NetworkScenario, Scenario } from '../../scenario/schema';
import { withBaselines, withStudyIds } from '../../scenario/saved-studies';

const FIRST_MARKET = 'Market 1';

/** With some keys replaced by others, which take their place in the saved file. */
function restated(scenario: Scenario, replacements: Record<string, object>): unknown {
  return Object.fromEntries(
    Object.entries<unknown>(scenario).flatMap(([key, part]) => Object.entries(replacements[key] ?? { [key]: part })),
  );
}

/** The same market as a network of one, with all that was typed, even what a network cannot solve. */
export function asNetwork(market: MarketScenario): NetworkScenario {
  const { demand, tax, firms } = market;
  const network = restated(market, {
    kind: { kind: 'network' },
    demand: { markets: [{ name: FIRST_MARKET, demand, ...(tax && { tax }) }] },
    firms: { firms: firms.map((firm) => located(firm, FIRST_MARKET)) },
    tax: {},
    observed: {},
  }) as NetworkScenario;
  const carried = withStudyIds(
    withAsideRenamed(network, 'demands', () => FIRST_MARKET),
    (id, isInput) => ((isInput ? /^(demand|tax)\./ : /^hhi$/).test(id) ? `markets.${FIRST_MARKET}.${id}` : id),
  );
  return withBaselines(carried, (baseline) => {
    const own = outlineOf(baseline).market;
    return own ? asNetwork(own) : baseline;
  });
}

/** A network's first market, with every firm in it and no routes. */
export function asMarket(network: NetworkScenario): MarketScenario {
  const [{ name, demand, tax }] = network.markets;
  const firms = network.firms.map((firm) => withValue(firm, ['location'], undefined));
  const market = restated(network, {
    kind: { kind: 'market' },
    markets: { demand },
    firms: { firms, ...(tax && { tax }) },
    routes: {},
  }) as MarketScenario;
  const prefix = `markets.${name}.`;
  const carried = withStudyIds(
    withAsideRenamed(market, 'demands', (own) => (own === name ? '' : undefined)),
    (id) => (id.startsWith(prefix) ? id.slice(prefix.length) : id),
  );
  return withBaselines(carried, (baseline) => {
    const own = outlineOf(baseline).network;
    return own?.markets.length === 1 && !own.routes?.length ? asMarket(own) : baseline;
  });
}

export function unusedMarketName(network: NetworkScenario): string {
  const taken = new Set(placeNamesIn(network));
  let number = network.markets.length + 1;
  while (taken.has(`Market ${number}`)) number++;
  return `Market ${number}`;
}

/** The new market has the last one's demand and a route from the first firm, so that there is an answer at once. */
export function withMarketAdded(network: NetworkScenario): NetworkScenario {
  const { markets, firms, routes = [] } = network;
  const name = unusedMarketName(network);
  const demand = markets.at(-1)?.demand ?? { form: 'linear', intercept: '', slope: '' };
  const from = firms.find(({ location }) => location.trim() !== '')?.location;
  return restated(network, {
    markets: { markets: [...markets, { name, demand }] },
    firms: { firms, routes: from === undefined ? routes : [...routes, { from, to: name, cost: 0 }] },
    routes: {},
  }) as NetworkScenario;
}

/** Its routes go with it. But it stays as a place while a firm is there, or while another market is reached only through it. */
export function withoutMarket(network: NetworkScenario, index: number): NetworkScenario {
  const { firms, routes = [] } = network;
  const { name } = network.markets[index];
  const markets = network.markets.filter((_, k) => k !== index);
  if (routes.length === 0 || markets.some((other) => other.name === name)) return { ...network, markets };
  const around = routes.filter(({ from, to }) => from !== name && to !== name);
  const locations = firms.map(({ location }) => location);
  const [before, after] = [routes, around].map((own) => reachedFrom(locations, own));
  const isNeeded = locations.includes(name) || markets.some((own) => before.has(own.name) && !after.has(own.name));
  return { ...network, markets, routes: isNeeded ? routes : around };
}

/** Studies know parallel routes by their order, so those of a later one move up, and its own name none. */
export function withoutRoute(network: NetworkScenario, index: number): NetworkScenario {
  const left = withValue(network, ['routes', index], undefined);
  const names = routeNames(network.routes);
  const { from, to, parallel: gone } = names[index];
  const twins = names.filter((route) => route.from === from && route.to === to);
  if (twins.length === 1) return left;
  const moved = (parallel: number): number => (parallel === gone ? 0 : parallel - Number(parallel > gone));
  const carried = withStudyIds(left, (id) => {
    const route = twins.find(({ key }) => id.startsWith(`routes.${key}.`));
    if (!route) return id;
    const key = twins[moved(route.parallel) - 1]?.key ?? `${twins[0].key}@0`;
    return `routes.${key}${id.slice(`routes.${route.key}`.length)}`;
  });
  const comparisons = carried.comparisons?.map((spec) =>
    spec.change === 'route' && spec.from === from && spec.to === to && typeof spec.parallel === 'number'
      ? { ...spec, parallel: moved(spec.parallel) }
      : spec,
  );
  return comparisons ? { ...carried, comparisons } : carried;
}
