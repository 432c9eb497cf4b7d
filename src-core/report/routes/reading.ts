import { readNetwork } from '../../network/adapter';
import type { Network } from '../../network/model';
import type { NetworkResult } from '../../network/result';
import { addedErrors } from '../../outcome/assemble';
import type { OnRoutes, PlantRow, RouteRow } from '../../outcome/outcome';
import { resolveNetwork } from '../../scenario/resolve-network';
import { Resolver } from '../../scenario/resolver';
import type { NetworkScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { lazily } from '../../support/memo';
import { readingOf, variesFor, type OwnerLine, type Reading } from '../reading';

export type RouteLine = RouteRow & { state: 'full' | 'sometimes full' | 'in use' | 'idle' | 'closed' };

type Shipping = Pick<OnRoutes, 'location' | 'sales'>;

/** With where each firm stands and sells, and the state of each route. */
export interface NetworkReading extends Reading {
  plants: (PlantRow & Shipping)[];
  owners: (OwnerLine & Shipping)[];
  routes: RouteLine[];
  /** The followers' flows differ between states, so those shown are means. */
  flowsVary: boolean;
  /** Only some sentences need the scenario's values, and a large network's take a while to read. */
  network: () => Network;
}

/** A chance this near to one is one, but for the rounding of the states' probabilities. */
const ALWAYS = 1 - 1e-9;

export function networkReadingOf(scenario: NetworkScenario, answer: Answer, result: NetworkResult): NetworkReading {
  const reading = readingOf(scenario, answer, readNetwork(result));
  const locationOf = (rows: number[]): string => {
    const places = new Set(rows.map((row) => result.firms[row].location));
    return places.size === 1 ? [...places][0] : `${places.size} places`;
  };
  return {
    ...reading,
    plants: reading.plants.map((plant, row) => ({ ...result.firms[row], ...plant })),
    owners: reading.owners.map((owner, k) => ({ ...result.owners[k], ...owner, location: locationOf(owner.rows) })),
    routes: reading.routes.map((route) => ({ ...route, state: stateOf(route), errors: routeErrors(route, reading) })),
    flowsVary: variesFor('follower', reading),
    network: lazily(() => resolveNetwork(new Resolver(scenario), scenario)),
  };
}

export function isFull({ state }: RouteLine): boolean {
  return state === 'full' || state === 'sometimes full';
}

function stateOf({ flow, capacity, chanceFull }: RouteRow): RouteLine['state'] {
  if (flow === 0) return capacity === 0 ? 'closed' : 'idle';
  return chanceFull >= ALWAYS ? 'full' : chanceFull > 0 ? 'sometimes full' : 'in use';
}

/** What is paid for a route has no measured error. It gets a cautious one from those of the flow, the rent and the total. */
function routeErrors(route: RouteRow, { plants, totals }: Reading): RouteRow['errors'] {
  // Solved as a single market, a route has no error of its own, and carries some firms' whole outputs.
  const flow =
    route.errors.flow ?? addedErrors(plants.map(({ count, errors }) => errors.quantity && count * errors.quantity));
  if (flow === undefined || route.flow === 0) return {};
  const ofFlow = flow / route.flow;
  const ofTransport = route.transportCost > 0 ? (totals.errors.transportCost ?? 0) / (totals.transportCost ?? 1) : 0;
  return {
    ...route.errors,
    flow,
    leaderFlow: route.leaderFlow > 0 ? totals.errors.leaderQuantity : undefined,
    transportCost: route.transportCost * Math.max(ofFlow, ofTransport),
    tariffRevenue: Math.abs(route.tariffRevenue) * ofFlow,
    rentRevenue: route.rent > 0 ? route.rentRevenue * (ofFlow + (route.errors.rent ?? 0) / route.rent) : undefined,
  };
}
