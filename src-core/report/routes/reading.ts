import { routeNames } from '../../outcome/route-names';
import type { Network } from '../../network/model';
import type {
  DestinationOutcome,
  NetworkOutcomeErrors,
  NetworkResult,
  RouteOutcome,
  ShipperOutcome,
} from '../../network/result';
import { resolveNetwork } from '../../scenario/resolve-network';
import { Resolver } from '../../scenario/resolver';
import type { NetworkScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { lazily } from '../../support/memo';
import { sum } from '../../support/numbers';
import { unitsOf, type Units } from '../blocks';
import { holdingsOf, type Holding } from '../owners';

type Errors<Part extends 'markets' | 'firms' | 'owners' | 'routes'> = NetworkOutcomeErrors[Part][number];
type Payment = 'transportCost' | 'tariffRevenue' | 'rentRevenue';

export interface MarketLine extends DestinationOutcome {
  errors: Errors<'markets'>;
}

export interface RouteLine extends RouteOutcome {
  name: string;
  state: 'full' | 'sometimes full' | 'in use' | 'idle' | 'closed';
  errors: Errors<'routes'> & Partial<Record<Payment | 'leaderFlow', number>>;
}

/** A row of the scenario, or all the plants of an owner. With a count, one of its firms. */
export interface FirmLine extends ShipperOutcome {
  errors: Errors<'firms'> & Pick<Errors<'owners'>, 'sales'>;
}

export type OwnerLine = FirmLine & Holding;

/** A network's answer with each row's errors beside it, and what the words about it depend on. */
export interface Reading {
  result: NetworkResult;
  errors: NonNullable<NetworkResult['standardErrors']>;
  markets: MarketLine[];
  plants: FirmLine[];
  owners: OwnerLine[];
  leader: OwnerLine | undefined;
  routes: RouteLine[];
  units: Units;
  isUncertain: boolean;
  /** The followers' flows differ between states, so those shown are means. */
  flowsVary: boolean;
  /** Only some sentences need the scenario's values, and a large network's take a while to read. */
  network: () => Network;
}

/** A chance this near to one is one, but for the rounding of the states' probabilities. */
const ALWAYS = 1 - 1e-9;

export function readingOf(scenario: NetworkScenario, { sampling }: Answer, result: NetworkResult): Reading {
  const errors = result.standardErrors ?? {};
  const isUncertain = sampling.rule !== 'none';
  const plants = result.firms.map((firm, row) => ({ ...firm, errors: errors.firms?.[row] ?? {} }));
  const owners = holdingsOf(plants).map((holding) => ownerLine(holding, plants, result));
  const names = routeNames(result.routes);
  return {
    result,
    errors,
    markets: result.markets.map((market, k) => ({ ...market, errors: errors.markets?.[k] ?? {} })),
    plants,
    owners,
    leader: owners.find(({ role }) => role === 'leader'),
    routes: result.routes.map((route, k) => ({
      ...route,
      name: names[k].label,
      state: stateOf(route),
      errors: routeErrors(k, result),
    })),
    units: unitsOf(scenario),
    isUncertain,
    flowsVary: isUncertain && scenario.timing === 'followers-observe',
    network: lazily(() => resolveNetwork(new Resolver(scenario), scenario)),
  };
}

export function isFull({ state }: RouteLine): boolean {
  return state === 'full' || state === 'sometimes full';
}

/** Of all the firms of a count. */
export function totalOf({ count, quantity }: FirmLine): number {
  return count * quantity;
}

/** "Price", or "Expected price" where there are shocks. */
export function expected(label: string, { isUncertain }: Reading): string {
  return isUncertain ? `Expected ${label.toLowerCase()}` : label;
}

/** Errors that move together add up, so their sum is a cautious error of a total. */
export function addedErrors(errors: (number | undefined)[]): number | undefined {
  return sum(errors.map((error) => error ?? 0)) || undefined;
}

function stateOf({ flow, capacity, chanceFull }: RouteOutcome): RouteLine['state'] {
  if (flow === 0) return capacity === 0 ? 'closed' : 'idle';
  return chanceFull >= ALWAYS ? 'full' : chanceFull > 0 ? 'sometimes full' : 'in use';
}

function ownerLine(holding: Holding, all: FirmLine[], { owners, standardErrors }: NetworkResult): OwnerLine {
  const plants = holding.rows.map((row) => all[row]);
  const places = new Set(plants.map(({ location }) => location));
  const parts = ['revenue', 'routeCharges', 'tariffsPaid'] as const;
  const [revenue, routeCharges, tariffsPaid] = parts.map((key) => sum(plants.map((plant) => plant[key])));
  const { quantity, share, profit, sales } = owners[holding.colour];
  const isOne = plants.length === 1;
  return {
    ...plants[0],
    ...holding,
    ...{ quantity, share, profit, sales, revenue, routeCharges, tariffsPaid },
    location: places.size === 1 ? plants[0].location : `${places.size} places`,
    marginalCost: isOne ? plants[0].marginalCost : null,
    errors: {
      ...(isOne && plants[0].errors),
      ...Object.fromEntries(parts.map((key) => [key, addedErrors(plants.map(({ errors }) => errors[key]))])),
      ...standardErrors?.owners?.[holding.colour],
    },
  };
}

/** What is paid for a route has no measured error. It gets a cautious one from those of the flow, the rent and the total. */
function routeErrors(route: number, result: NetworkResult): RouteLine['errors'] {
  const { standardErrors: all, routes, firms } = result;
  const own = routes[route];
  if (!all?.firms || own.flow === 0) return {};
  const { firms: ofFirms } = all;
  // Solved as a single market, a route carries some firms' whole outputs.
  const measured = all.routes?.[route] ?? {
    flow: addedErrors(firms.map(({ count }, row) => count * (ofFirms[row].quantity ?? 0))),
  };
  const ofFlow = (measured.flow ?? 0) / own.flow;
  const ofTransport = own.transportCost > 0 ? (all.transportCost ?? 0) / result.transportCost : 0;
  return {
    ...measured,
    leaderFlow:
      own.leaderFlow > 0
        ? addedErrors(ofFirms.map((of, row) => (firms[row].role === 'leader' ? of.quantity : 0)))
        : undefined,
    transportCost: own.transportCost * Math.max(ofFlow, ofTransport),
    tariffRevenue: Math.abs(own.tariffRevenue) * ofFlow,
    rentRevenue: own.rent > 0 ? own.rentRevenue * (ofFlow + (measured.rent ?? 0) / own.rent) : undefined,
  };
}
