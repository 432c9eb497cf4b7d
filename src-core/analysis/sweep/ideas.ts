import { idOf } from '../../outcome/figures';
import { routeNames, type RouteName } from '../../outcome/route-names';
import { reachedFrom } from '../../scenario/network-map';
import { valueAt } from '../../scenario/paths';
import { ownerName } from '../../scenario/resolve-owners';
import type { DemandSpec, Entry, FirmSpec, MarketScenario, NetworkScenario, RouteSpec } from '../../scenario/schema';
import { pathText, type Path } from '../../support/errors';
import type { Input } from '../inputs/input';
import { marketsOf, type Game } from '../markets';
import { highestCost, type Range } from './ranges';

/** A sweep that may be suggested. */
export interface Idea {
  question: string;
  input: Input | undefined;
  /** The first of these that the model has is shown. */
  outcomes?: string[];
  range?: Partial<Range>;
}

/** What sets a model apart, and what any of its kind has. */
export interface Ideas {
  special: Idea[];
  usual: Idea[];
}

export function marketIdeas(market: MarketScenario, inputs: Input[]): Ideas {
  const { special, rival, demand } = commonIdeas(market, inputs);
  const unstated = highestCost(market) > 0 ? 'tax.perUnit' : 'tax.adValorem';
  const tax = {
    question: 'How much of a tax is passed on to the price?',
    input: inputAt(market, inputs, ['tax', 'perUnit']) ?? inputs.find(({ id }) => id === unstated),
  };
  return { special, usual: [...rival, ...demand, tax] };
}

export function networkIdeas(network: NetworkScenario, inputs: Input[]): Ideas {
  const { special, usual } = routeIdeas(network, inputs);
  const { rival, demand } = commonIdeas(network, inputs);
  return { special, usual: [...usual, ...demand, ...rival] };
}

function commonIdeas(game: Game, inputs: Input[]): Record<'special' | 'rival' | 'demand', Idea[]> {
  const firms: FirmSpec[] = game.firms;
  const at = (...path: Path): Input | undefined => inputAt(game, inputs, path);
  const forFirst = (suits: (firm: FirmSpec) => boolean, idea: (firm: FirmSpec, row: number) => Idea): Idea[] => {
    const row = firms.findIndex(suits);
    return row < 0 ? [] : [idea(firms[row], row)];
  };
  const special = [
    ...forFirst(
      ({ capacityCost }) => capacityCost !== undefined,
      ({ name }, row) => ({
        question: `How much is built at ${name} as capacity gets dearer?`,
        input: at('firms', row, 'capacityCost'),
        outcomes: [`firms.${name}.capacity`],
      }),
    ),
    ...forFirst(
      ({ mayStayOut }) => mayStayOut === true,
      ({ name }, row) => ({
        question: `At what fixed cost does ${name} stay out?`,
        input: at('firms', row, 'cost', 'fixed'),
      }),
    ),
    ...forFirst(
      ({ risk }) => risk !== undefined,
      (firm, row) => ({
        question: `What does caution change for ${ownerName(firm)}?`,
        input: at('firms', row, 'risk', firm.risk?.measure === 'cvar' ? 'weight' : 'aversion'),
        outcomes: [`owners.${ownerName(firm)}.forward`, `firms.${firm.name}.capacity`, `firms.${firm.name}.quantity`],
      }),
    ),
    ...forFirst(
      ({ count }) => count !== undefined,
      ({ name }, row) => ({
        question: `What if there were more firms like ${name}, or fewer?`,
        input: at('firms', row, 'count'),
      }),
    ),
  ];
  const rival = forFirst(
    // The cost of a plant that runs full moves nothing but its own profit.
    ({ role, capacity }) => role !== 'leader' && capacity === undefined,
    ({ name }, row) => ({
      question: `What if ${name} had lower costs, or higher?`,
      input: at('firms', row, 'cost', 'marginal'),
      outcomes: ['objective'],
    }),
  );
  const demand = marketsOf(game)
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
  const forRoute = (suits: (route: RouteSpec) => boolean, idea: (name: RouteName, k: number) => Idea): Idea[] => {
    const k = routes.findIndex(suits);
    return k < 0 ? [] : [idea(routeNames(routes)[k], k)];
  };
  const isStated = (entry: Entry | undefined): boolean => entry !== undefined && entry !== 0;
  const fromNothing = (input: Input | undefined): Pick<Idea, 'input' | 'range'> => ({
    input,
    range: input && input.value > 0 ? { from: 0, to: Number((2 * input.value).toPrecision(3)) } : {},
  });
  const followersReach = reachedFrom(
    firms.flatMap(({ role, location }) => (role === 'leader' ? [] : [location])),
    routes,
  );
  const isMarket = new Set(markets.map(({ name }) => name));
  const special = [
    ...forRoute(
      // A route that the leader has to itself earns no rent.
      ({ from, capacity }) => isStated(capacity) && followersReach.has(from),
      ({ key, label }, k) => ({
        question: `How wide must the route from ${label} be for its rent to vanish?`,
        input: at('routes', k, 'capacity'),
        outcomes: [`routes.${key}.rent`],
      }),
    ),
    ...forRoute(
      ({ tariff }) => isStated(tariff),
      ({ label, to }, k) => ({
        question: `What does the tariff from ${label} do to welfare${isMarket.has(to) ? ` in ${to}` : ''}?`,
        ...fromNothing(at('routes', k, 'tariff')),
        outcomes: [`markets.${to}.welfare`, 'welfare'],
      }),
    ),
  ];
  const usual = forRoute(
    // On a full route the shippers bear a tariff, and no price moves.
    ({ to, tariff, capacity }) => isMarket.has(to) && !isStated(tariff) && capacity === undefined,
    ({ key, label, to }) => ({
      question: `How much of a tariff from ${label} is passed on to the price?`,
      input: inputs.find(({ id }) => id === `routes.${key}.tariff`),
      outcomes: [`markets.${to}.price`],
    }),
  );
  return { special, usual };
}

/** The number at a place, the parameter that stands there alone, or the first number of its formula. */
function inputAt(game: Game, inputs: Input[], path: Path): Input | undefined {
  const entry = valueAt(game, path);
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
