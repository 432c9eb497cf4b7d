import { reachedFrom } from '../../scenario/network-map';
import type { DemandSpec, Entry, NetworkScenario, RouteSpec } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import type { Path } from '../../support/errors';
import { atMeans, dearestCost, inputAt, levelOf, type Idea, type Ideas, type Range } from './ideas';
import type { Input } from '../inputs/inputs';
import { routeNames, type RouteName } from '../../outcome/route-names';

/** Roughly what is bought at a price of the order of `cost`; NaN where that takes a solve. */
function sizeOf(scenario: NetworkScenario, demand: DemandSpec, cost: number): number {
  const value = (entry: Entry): number => atMeans(scenario, entry);
  if ('quantity' in demand) return value(demand.quantity);
  if (demand.form === 'linear') return value(demand.intercept) / value(demand.slope) / 2;
  if (demand.form === 'isoelastic') return value(demand.scale) * (2 * cost) ** -value(demand.elasticity);
  return demand.form === 'exponential' ? 1 / value(demand.rate) : NaN;
}

/** For a figure that is not stated, and so has no value to go by: a tax or a route's terms. */
export function unstatedRange(scenario: NetworkScenario, { path, value }: Input): Partial<Range> | undefined {
  const { markets, firms, routes = [] } = scenario;
  const rounded = (end: number, otherwise: number): number =>
    end > 0 && end < Infinity ? Number(end.toPrecision(1)) : otherwise;
  if (path[0] === 'routes' && path[2] === 'capacity' && (value === 0 || value === Infinity)) {
    const ends = markets.filter(({ name }) => name === routes[Number(path[1])].to);
    const cost = dearestCost(scenario, firms);
    const sizes = (ends.length > 0 ? ends : markets).map(({ demand }) => sizeOf(scenario, demand, cost));
    return { from: 0, to: rounded(sum(sizes), 100) };
  }
  const isCharge = path[0] === 'routes' || (path[0] === 'markets' && path.at(-1) === 'perUnit');
  return value === 0 && isCharge ? { from: 0, to: rounded(dearestCost(scenario, firms) / 2, 1) } : undefined;
}

export function networkIdeas(scenario: NetworkScenario, inputs: Input[]): Ideas {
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
  const hasLeader = firms.some(({ role }) => role === 'leader');
  const rival = firms.findIndex(({ role, capacity }) => role !== 'leader' && capacity === undefined);
  const usual = [
    ...forRoute(
      // On a full route the shippers bear a tariff, and no price moves.
      ({ to, tariff, capacity }) => isMarket.has(to) && !isStated(tariff) && capacity === undefined,
      ({ key, label, to }) => ({
        question: `How much of a tariff from ${label} is passed on to the price?`,
        input: inputs.find(({ id }) => id === `routes.${key}.tariff`),
        outcomes: [`markets.${to}.price`],
      }),
    ),
    ...markets.slice(0, 1).map(({ name, demand }) => ({
      question: `What if demand in ${name} were weaker, or stronger?`,
      input: at('markets', 0, 'demand', levelOf(demand)),
      outcomes: [`markets.${name}.price`],
    })),
    ...(rival < 0
      ? []
      : [
          {
            question: `What if ${firms[rival].name} had lower costs, or higher?`,
            input: at('firms', rival, 'cost', 'marginal'),
            outcomes: hasLeader ? ['objective'] : [],
          },
        ]),
  ];
  return { special: special.filter(({ input }) => input), usual };
}
