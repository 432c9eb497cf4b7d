import { idOf } from '../../outcome/figures';
import { routeNames } from '../../outcome/route-names';
import { reachedFrom } from '../../scenario/network-map';
import { valueAt } from '../../scenario/paths';
import { hasEmissions } from '../../scenario/resolve-carbon';
import { ownerName } from '../../scenario/resolve-owners';
import type { DemandSpec, Entry, FirmSpec, MarketScenario, NetworkScenario } from '../../scenario/schema';
import { pathText, type Path } from '../../support/errors';
import type { Input } from '../inputs/input';
import { isMovable } from '../inputs/inputs';
import { marketsOf, type Oligopoly } from '../markets';
import { highestCost, type Range } from './ranges';

/** A sweep that may be suggested. */
export interface Idea {
  question: string;
  input: Input | undefined;
  /** The first of these that the model has is shown. */
  outcomes?: string[];
  range?: Partial<Range>;
}

/** What sets a model apart, and what any of its kind has. An idea that nothing in the model suits is undefined. */
export interface Ideas {
  special: (Idea | undefined)[];
  usual: (Idea | undefined)[];
}

export function plainIdea(input: Input): Idea {
  return {
    question: `How much does ${input.path[0] === 'parameters' ? input.label : `“${input.label}”`} matter?`,
    input,
  };
}

/** After its first parameter: the first number of each table, the rest of that column, and the other parameters. */
export function gameIdeas(inputs: Input[]): Ideas {
  const cells = inputs.filter((input) => input.path[0] === 'tables' && !input.isUnranked && isMovable(input));
  const firsts = cells.filter(({ path }, k) => k === 0 || path[1] !== cells[k - 1].path[1]);
  const below = cells.filter(({ path }) => path[1] === cells[0].path[1] && path[3] === cells[0].path[3]);
  const parameters = inputs.filter(({ path }) => path[0] === 'parameters');
  return { special: [], usual: [...firsts, ...below, ...parameters].map(plainIdea) };
}

export function marketIdeas(market: MarketScenario, inputs: Input[]): Ideas {
  const { special, rival, demand } = commonIdeas(market, inputs);
  const unstated = highestCost(market) > 0 ? 'tax.perUnit' : 'tax.adValorem';
  const tax = {
    question: 'How much of a tax is passed on to the price?',
    input: inputAt(market, inputs, ['tax', 'perUnit']) ?? inputs.find(({ id }) => id === unstated),
  };
  return { special, usual: [rival, ...demand, tax] };
}

export function networkIdeas(network: NetworkScenario, inputs: Input[]): Ideas {
  const { special, usual } = routeIdeas(network, inputs);
  const { rival, demand } = commonIdeas(network, inputs);
  return { special: [carbonIdea(network, inputs), ...special], usual: [...usual, ...demand, rival] };
}

function carbonIdea(oligopoly: Oligopoly, inputs: Input[]): Idea | undefined {
  if (!hasEmissions(oligopoly)) return undefined;
  if (oligopoly.carbon?.cap !== undefined)
    return {
      question: 'What carbon price does a tighter cap take, or a looser?',
      input: inputAt(oligopoly, inputs, ['carbon', 'cap']),
      outcomes: ['carbonPrice'],
    };
  return {
    question: 'How far does a carbon price cut emissions?',
    ...fromNothing(inputAt(oligopoly, inputs, ['carbon', 'price']) ?? inputs.find(({ id }) => id === 'carbon.price')),
    outcomes: ['emissions'],
  };
}

function fromNothing(input: Input | undefined): Pick<Idea, 'input' | 'range'> {
  const far = input && isMovable(input) ? Number((2 * input.value).toPrecision(3)) : 0;
  return { input, range: far === 0 ? {} : { from: Math.min(0, far), to: Math.max(0, far) } };
}

function commonIdeas(oligopoly: Oligopoly, inputs: Input[]): Pick<Ideas, 'special'> & { rival?: Idea; demand: Idea[] } {
  const firms = oligopoly.firms.map((firm: FirmSpec, row) => ({ ...firm, row }));
  const at = (...path: Path): Input | undefined => inputAt(oligopoly, inputs, path);
  const builder = firms.find(({ capacityCost }) => capacityCost !== undefined);
  const candidate = firms.find(({ mayStayOut }) => mayStayOut === true);
  const cautious = firms.find(({ risk }) => risk !== undefined);
  const repeated = firms.find(({ count }) => count !== undefined);
  const holder = firms.find(({ contracted }) => contracted !== undefined);
  const special = [
    carbonIdea(oligopoly, inputs),
    holder && {
      question: `What do the contracts of ${ownerName(holder)} do to the price?`,
      ...fromNothing(at('firms', holder.row, 'contracted')),
      outcomes: ['price'],
    },
    builder && {
      question: `How much is built at ${builder.name} as capacity gets dearer?`,
      input: at('firms', builder.row, 'capacityCost'),
      outcomes: [`firms.${builder.name}.capacity`],
    },
    candidate && {
      question: `At what fixed cost does ${candidate.name} stay out?`,
      input: at('firms', candidate.row, 'cost', 'fixed'),
    },
    cautious && {
      question: `What does caution change for ${ownerName(cautious)}?`,
      input: at('firms', cautious.row, 'risk', cautious.risk?.measure === 'cvar' ? 'weight' : 'aversion'),
      outcomes: [
        `owners.${ownerName(cautious)}.forward`,
        `firms.${cautious.name}.capacity`,
        `firms.${cautious.name}.quantity`,
      ],
    },
    repeated && {
      question: `What if there were more firms like ${repeated.name}, or fewer?`,
      input: at('firms', repeated.row, 'count'),
    },
  ];
  // The cost of a plant that runs full moves nothing but its own profit.
  const follower = firms.find(({ role, capacity }) => role !== 'leader' && capacity === undefined);
  const rival = follower && {
    question: `What if ${follower.name} had lower costs, or higher?`,
    input: at('firms', follower.row, 'cost', 'marginal'),
    outcomes: ['objective'],
  };
  const demand = marketsOf(oligopoly)
    .slice(0, 1)
    .map((market) => ({
      question: `What if demand${market.where} were weaker, or stronger?`,
      input: at(...market.path, 'demand', levelOf(market.demand)),
      outcomes: [idOf('markets', market.name, 'price')],
    }));
  return { special, rival, demand };
}

function routeIdeas(scenario: NetworkScenario, inputs: Input[]): Ideas {
  const { markets, firms, routes = [] } = scenario;
  const at = (...path: Path): Input | undefined => inputAt(scenario, inputs, path);
  const named = routeNames(routes).map((name, row) => ({ ...routes[row], ...name, row }));
  const isStated = (entry: Entry | undefined): boolean => entry !== undefined && entry !== 0;
  const followersReach = reachedFrom(
    firms.flatMap(({ role, location }) => (role === 'leader' ? [] : [location])),
    routes,
  );
  const isMarket = new Set(markets.map(({ name }) => name));
  // A route that the leader has to itself earns no rent.
  const limited = named.find(({ from, capacity }) => isStated(capacity) && followersReach.has(from));
  const taxed = named.find(({ tariff }) => isStated(tariff));
  // On a full route the shippers bear a tariff, and no price moves.
  const free = named.find(
    ({ to, tariff, capacity }) => isMarket.has(to) && !isStated(tariff) && capacity === undefined,
  );
  const special = [
    limited && {
      question: `How wide must the route from ${limited.label} be for its rent to vanish?`,
      input: at('routes', limited.row, 'capacity'),
      outcomes: [`routes.${limited.key}.rent`],
    },
    taxed && {
      question: `What does the tariff from ${taxed.label} do to welfare${taxed.leviedBy || isMarket.has(taxed.to) ? ` in ${taxed.leviedBy || taxed.to}` : ''}?`,
      ...fromNothing(at('routes', taxed.row, 'tariff')),
      outcomes: [`markets.${taxed.leviedBy || taxed.to}.welfare`, `places.${taxed.leviedBy ?? ''}.welfare`, 'welfare'],
    },
  ];
  const passThrough = free && {
    question: `How much of a tariff from ${free.label} is passed on to the price?`,
    input: inputs.find(({ id }) => id === `routes.${free.key}.tariff`),
    outcomes: [`markets.${free.to}.price`],
  };
  return { special, usual: [passThrough] };
}

/** The number at a place, the parameter that stands there alone, or the first number of its formula. */
function inputAt(oligopoly: Oligopoly, inputs: Input[], path: Path): Input | undefined {
  const entry = valueAt(oligopoly, path);
  const place = pathText(
    typeof entry === 'string' && /^\s*[\p{L}_][\p{L}\p{N}_]*\s*$/u.test(entry) ? ['parameters', entry.trim()] : path,
  );
  const found = inputs.find((input) => pathText(input.path) === place);
  const isFirst = !found?.span || /^[(\s]*$/.test(String(entry).slice(0, found.span.start));
  return isFirst && found?.value !== 0 ? found : undefined;
}

/** The key that says how strong a demand is. */
function levelOf(demand: DemandSpec): string {
  if ('quantity' in demand) return 'quantity';
  return demand.form === 'isoelastic' ? 'scale' : demand.form === 'formula' ? 'price' : 'intercept';
}
