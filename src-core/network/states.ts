import type { DemandCurve } from '../economics/demand-curve';
import type { PlantCost } from '../economics/plant-cost';
import { shocksIn, type Expr } from '../formula/graph';
import type { Sample } from '../sampling/sample';
import { tourOf } from '../sampling/tour';
import { demandByState, expectedDemand } from '../states/demand';
import { Formulas, type DemandFormula } from '../states/formulas';
import { expectedPlants, negativeValue, plantsByState } from '../states/plants';
import { SampleReader } from '../states/readers';
import { InputError, unlessInvalid } from '../support/errors';
import { weaklyMemoised } from '../support/memo';
import { indices } from '../support/numbers';
import type { Network } from './model';
import { routeGraphOf } from './route-graph';

/** Demand and costs as the firms know them when they choose. States share the lists in which they do not differ. */
export interface NetworkState {
  probability: number;
  /** Its position on a tour through neighbouring states, along which each is a warm start for the next. */
  tourPosition: number;
  demands: readonly DemandCurve[];
  /** The leader's plants have their expected costs. */
  plants: readonly PlantCost[];
  /** By route: transport cost and tariff for each unit, without any rent. */
  shippingCosts: Float64Array;
  capacities: Float64Array;
}

export interface SampledNetwork {
  network: Network;
  sample: Sample;
  /** Each point of the sample if followers observe the shocks, otherwise one state of expectations. */
  states: NetworkState[];
  expectedShippingCosts: Float64Array;
}

/** A network's demands, costs and routes, compiled once for use on any sample. */
export class NetworkFormulas extends Formulas {
  constructor(readonly network: Network) {
    const { markets, routes, followers, timing } = network;
    super(
      network,
      markets.map(({ demand }) => demand),
      timing === 'followers-observe' ? followers : [],
      routes.flatMap(({ cost, availability }) => (availability ? [cost, availability] : cost)),
    );
  }
}

/** Under a cap, an answer's network has a carbon price that its task's has not. */
export const formulasOf = weaklyMemoised((network: Network) => new NetworkFormulas(network));

export function sampleNetwork(formulas: NetworkFormulas, sample: Sample): SampledNetwork {
  const { network, hasStates } = formulas;
  const { graph, routes } = network;
  const reader = new SampleReader(formulas, sample);
  const demands = formulas.demands.map((demand, market) => asMarket(market, () => demandsOf(reader, demand)));
  const plants = expectedPlants(reader);
  const plantsIn = hasStates ? plantsByState(reader, plants) : () => plants;
  const expectedShippingCosts = Float64Array.from(routes, ({ cost, tariff }) => reader.number(cost) + tariff);
  const shippingCostsIn = routeValuesByState(
    network,
    reader,
    'cost',
    expectedShippingCosts,
    routes.map(({ cost, tariff }) => graph.total([cost, graph.constant(tariff)])),
  );
  const capacitiesIn = routeValuesByState(
    network,
    reader,
    'capacity',
    Float64Array.from(routes, ({ capacity }) => capacity),
    routes.map(({ availability }) => availability),
  );

  const tour = hasStates ? tourOf(sample, shocksIn(formulas.expectations)) : [0];
  const stateAt = (probability: number, state: number): NetworkState => ({
    probability,
    tourPosition: tour[state],
    demands: demands.map((own) => own[own.length > 1 ? state : 0]),
    plants: plantsIn(state),
    shippingCosts: shippingCostsIn(state),
    capacities: capacitiesIn(state),
  });
  const states = hasStates ? reader.mapStates(stateAt) : [stateAt(1, 0)];
  if (routes.some(({ tariff }) => tariff < 0) && routes.some(({ cost }) => cost.random))
    for (const costs of new Set(states.map(({ shippingCosts }) => shippingCosts)))
      routeGraphOf(network).requireNoEarningCircle((route) => costs[route]);
  return { network, sample, states, expectedShippingCosts };
}

/** A market's demand in each state, or a single curve that serves for all. */
function demandsOf(reader: SampleReader, demand: DemandFormula): DemandCurve[] {
  const { formulas, sample } = reader;
  return formulas.hasStates && demand.price.random
    ? indices(sample.size).map(demandByState(reader, demand, Infinity))
    : [expectedDemand(reader, demand, Infinity, formulas.needsRounding(demand.price))];
}

/** Every route's cost or capacity in each state: the `common` value, unless its formula names shocks that are observed. */
function routeValuesByState(
  network: Network,
  reader: SampleReader,
  key: 'cost' | 'capacity',
  common: Float64Array,
  exprs: (Expr | undefined)[],
): (state: number) => Float64Array {
  const { routes } = network;
  const checked = (value: number, route: number): number => {
    if (value >= (key === 'cost' ? Math.min(0, routes[route].tariff) : 0)) return value;
    throw negativeValue(['routes', route, key], value);
  };
  common.forEach(checked);
  const columns = exprs.flatMap((expr, route) =>
    reader.formulas.hasStates && expr?.random ? { route, values: reader.column(expr) } : [],
  );
  if (columns.length === 0) return () => common;
  return (state) => {
    const own = common.slice();
    for (const { route, values } of columns) own[route] = checked(values[state], route);
    return own;
  };
}

/** Runs a step of a single market's, whose faults in demand are those of this market of the network. */
export function asMarket<T>(market: number, step: () => T): T {
  const found = unlessInvalid(step);
  if (!(found instanceof InputError)) return found;
  throw new InputError(
    found.problems.map((fault) =>
      fault.path[0] === 'demand' ? { ...fault, path: ['markets', market, ...fault.path] } : fault,
    ),
  );
}
