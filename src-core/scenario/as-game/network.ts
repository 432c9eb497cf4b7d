import { group } from 'd3-array';
import { sourcesOf, type Network } from '../../network/model';
import { routeNames } from '../../outcome/route-names';
import { indices } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { priceText } from '../formulas';
import type { Entry, GameScenario, NetworkScenario } from '../schema';
import { Draft } from './draft';
import { Firms, indexes, OWN_ROWS, type Role } from './firms';
import { withCoefficients } from './market';

const MARKETS = 'm in markets';
/** Each takes a row for every route on it. */
const MOST_CHAINS = 2000;

export function networkAsGame(scenario: NetworkScenario, network: Network): GameScenario {
  const draft = new Draft(scenario);
  const firms = new Firms(draft);
  const addPrices = addMarkets(draft);
  const { routes = [] } = scenario;
  const names = routeNames(routes).map(({ key }) => key);
  draft.addTable(
    'routes',
    routes.map(({ from, to, cost = 0, tariff = 0, capacity }, k) => ({
      name: names[k],
      from,
      to,
      cost,
      tariff,
      capacity,
    })),
    ['capacity'],
  );
  draft.addTable(
    'places',
    network.places.map((name) => ({ name })),
  );

  const count = firms.hasCounts ? `max(f.count for ${OWN_ROWS})*` : '';
  const after = firms.after('follower');
  const isTaxed = scenario.markets.some(({ tax }) => tax);
  const net = (price: string): string => (isTaxed ? `(${price}*(1 - m.adValorem) - m.perUnit)` : price);
  addPrices((conditions) => `price[${indexes([MARKETS], conditions)}]`, 'Q[m]', 'Price');
  draft.add(`let Q[m in markets] = sum(${count}sales[o, m] for o in firms.owner)  # Total sales`);
  draft.add(`let traffic[r in routes] = sum(${count}flow[o, r] for o in firms.owner)  # Total flow`);
  draft.add(`equilibrium rent[r in routes if r.capacity != ""] >= 0${after}: r.capacity - traffic[r]  # Rent`);
  const shipping = 'sum((r.cost + r.tariff + if(r.capacity != "", rent[r], 0))*flow[o, r] for r in routes)';
  draft.add(`let expenses[o in firms.owner] = ${firms.addCosts()} + ${shipping}  # Costs and route charges`);
  const profitAt = (price: string): string => `sum(${net(price)}*sales[o, m] for m in markets) - expenses[o]`;
  draft.add(`let profit[o in firms.owner] = ${profitAt('price[m]')}  # Profit`);

  const addPlayer = (role: Role, name: string): void => {
    const seen = firms.after(role);
    draft.add(`${role} ${name}[${firms.owners(role)}]`);
    draft.add(`  choose q[${OWN_ROWS}] >= 0, <= f.capacity${seen}  # Output`);
    draft.add(`  choose sales[o, m in markets] >= 0${seen}  # Sales`);
    draft.add(`  choose flow[o, r in routes] >= 0${seen}  # Flow`);
    // Looking a place up makes one that is missing from the table an error, and not a source of free goods.
    draft.add(`  subject to balance[o, n in places]: sum(q[f] for ${OWN_ROWS} and places[f.location] = n)`);
    draft.add('    + sum(flow[o, r] for r in routes if places[r.to] = n)');
    draft.add('    = sum(flow[o, r] for r in routes if places[r.from] = n)');
    draft.add('    + sum(sales[o, m] for m in markets if places[m.name] = n)');
  };
  if (firms.hasLeaders) {
    draft.add('');
    addPlayer('leader', 'Leader');
    addChains(draft, network, names);
    draft.add('  maximize profit[o]');
  }
  if (!firms.hasFollowers) return draft.finish('Network');

  draft.add('');
  if (firms.hasConjectures) {
    const pairs = (conditions: string[]): string => firms.owners('follower', [MARKETS], conditions);
    draft.add(
      "# Conjectural variation: a firm takes each unit beyond its equilibrium sales to add its conduct to a market's total.",
    );
    draft.add(`equilibrium reference[${pairs([])}]${after.slice(1)}: reference[o, m] - sales[o, m]`);
    const total = `(Q[m] + ${firms.conjecture}*(sales[o, m] - reference[o, m]))`;
    addPrices((conditions) => `conjectured[${pairs(conditions)}]`, total, 'Price as conjectured');
  }
  addPlayer('follower', 'Firm');
  draft.add(`  maximize ${firms.hasConjectures ? profitAt('conjectured[o, m]') : 'profit[o]'}`);
  return draft.finish('Network');
}

/** Adds the table of markets. What it gives declares their prices at some total, with a statement for each form of demand. */
function addMarkets(
  draft: Draft<NetworkScenario>,
): (head: (conditions: string[]) => string, total: string, label: string) => void {
  const { markets } = draft.source;
  const cells = markets.map((): Record<string, Entry> => ({}));
  const curves = markets.map(({ demand }, k) =>
    priceText(
      withCoefficients(demand, (column, entry) => {
        cells[k][column] = entry;
        return `_${column}`;
      }),
    ),
  );
  const forms = [...new Set(curves)];
  const columns = [...new Set(cells.flatMap((row) => Object.keys(row)))];
  const isTaxed = markets.some(({ tax }) => tax);
  draft.addTable(
    'markets',
    markets.map(({ name, tax: { perUnit = 0, adValorem = 0 } = {} }, k) => ({
      name,
      form: forms.length > 1 ? forms.indexOf(curves[k]) + 1 : undefined,
      ...Object.fromEntries(columns.map((column) => [column, cells[k][column]])),
      ...(isTaxed && { perUnit, adValorem }),
    })),
  );
  return (head, total, label) =>
    forms.forEach((curve, k) => {
      const own = Object.keys(cells[curves.indexOf(curve)]).map((column) => [`_${column}`, draft.text(`m.${column}`)]);
      draft.add(
        `let ${head(forms.length > 1 ? [`m.form = ${k + 1}`] : [])} = %  # ${label}`,
        draft.formula(curve, { ...(Object.fromEntries(own) as Record<string, string>), Q: draft.text(total) }),
      );
    });
}

/**
 * A leader's goods pass through no place twice. It could gain from a circle only by filling a limited route on it, and only
 * then does it need a table of the chains that it may use.
 */
function addChains(draft: Draft<NetworkScenario>, network: Network, names: string[]): void {
  const { routes, places, markets, leader } = network;
  const leaving = group(indices(routes.length), (route) => routes[route].from);
  const isOnCircle = (route: number): boolean => {
    const reached = new Set([routes[route].to]);
    for (const place of reached) for (const next of leaving.get(place) ?? []) reached.add(routes[next].to);
    return reached.has(routes[route].from);
  };
  if (!leader || !draft.source.routes?.some(({ capacity }, route) => capacity !== undefined && isOnCircle(route)))
    return;

  const chains: number[][] = [];
  const extend = (source: number, chain: number[]): void => {
    const visited = [source, ...chain.map((route) => routes[route].to)];
    for (const route of leaving.get(visited[chain.length]) ?? []) {
      if (visited.includes(routes[route].to)) continue;
      if (chains.push([...chain, route]) > MOST_CHAINS)
        throw draft.refusal(
          `Its leader must not fill a limited route by shipping in a circle. To rule that out a game lists the leader's chains of routes, and there are more than ${counted(MOST_CHAINS)}.`,
        );
      extend(source, [...chain, route]);
    }
  };
  for (const source of sourcesOf(network, leader.plants)) extend(source, []);
  const legs = chains
    .filter((chain) => routes[chain[chain.length - 1]].to < markets.length)
    .flatMap((chain, k) =>
      chain.map((route, step) => ({
        chain: k + 1,
        route: names[route],
        delivers: step === chain.length - 1 ? places[routes[route].to] : '',
      })),
    );
  draft.addTable('legs', legs);
  draft.add(
    '  # Its goods follow the chains in the table of legs, so that it cannot fill a route by shipping in a circle.',
  );
  draft.add('  choose sent[o, c in legs.chain] >= 0  # Sent along a chain');
  draft.add('  subject to onChains[o, r in routes]: flow[o, r] = sum(sent[o, l.chain] for l in legs if l.route = r)');
  draft.add(
    '  subject to delivered[o, m in markets]: sales[o, m] >= sum(sent[o, l.chain] for l in legs if l.delivers = m)',
  );
}
