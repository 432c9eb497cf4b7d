import type { DemandCurve } from '../economics/demand-curve';
import type { Demand } from '../economics/demand';
import type { PlantCost } from '../economics/plant-cost';
import { RISK_NEUTRAL } from '../economics/risk-attitude';
import { NO_TAX } from '../economics/tax';
import { averageOnce } from '../formula/evaluate';
import { shocksIn, type Expr } from '../formula/graph';
import { Kernel } from '../formula/kernel';
import { MarketFormulas } from '../market/formulas';
import type { Market } from '../market/model';
import { sampleMarket, type State } from '../market/states';
import type { Sample } from '../sampling/sample';
import { tourOf } from '../sampling/tour';
import { InputError, type Path } from '../support/errors';
import { brief, indices } from '../support/numbers';
import type { Network } from './model';

/** Demand and costs as the firms know them when they choose. States share the lists in which they do not differ. */
export interface NetworkState {
  probability: number;
  /** Its place on a tour of the states on which each is like the one before. */
  tourPosition: number;
  demands: readonly DemandCurve[];
  /** The leader's have its expected costs. */
  plants: readonly PlantCost[];
  /** By route: cost and tariff together. */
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

/** A network's formulas, compiled once. Each demand, and the plants together, are read as they would be in a market of their own. */
export class NetworkFormulas {
  readonly demands: MarketFormulas[];
  readonly supply: MarketFormulas;
  /** The expectations of all that the firms' decisions depend on. */
  readonly expectations: Expr[];
  readonly hasStates: boolean;
  readonly isRounded: boolean;

  constructor(readonly network: Network) {
    const { graph, uncertainty, timing, plants, leader, followers, routes } = network;
    const common = { graph, uncertainty, timing, tax: NO_TAX };
    const level: Demand = { form: 'linear', intercept: graph.one, slope: graph.zero };
    const anySeller: Pick<Market, 'plants' | 'leaders' | 'followers'> = {
      plants: [
        {
          name: '',
          count: 1,
          capacity: Infinity,
          cost: { form: 'quadratic', fixed: graph.zero, marginal: graph.zero, slope: graph.zero },
        },
      ],
      leaders: [],
      followers: [{ name: '', plants: [0], attitude: RISK_NEUTRAL, conduct: 1, mayStayOut: false }],
    };
    const observed = followers.length > 0 ? timing : 'commit';
    this.demands = network.markets.map(
      ({ demand }) => new MarketFormulas({ ...common, ...anySeller, demand, timing: observed }),
    );
    this.supply = new MarketFormulas({ ...common, demand: level, plants, leaders: leader ? [leader] : [], followers });
    const parts = [...this.demands, this.supply];
    this.expectations = [
      ...parts.flatMap(({ expectations }) => expectations),
      ...routes
        .flatMap(({ cost, availability }) => [...(cost.random ? [cost] : []), ...(availability ? [availability] : [])])
        .map(this.supply.expected),
    ];
    this.hasStates = observed === 'followers-observe' && this.expectations.length > 0;
    this.isRounded = parts.some(({ isRounded }) => isRounded);
  }
}

export function sampleNetwork(formulas: NetworkFormulas, sample: Sample): SampledNetwork {
  const { network, hasStates } = formulas;
  averageOnce(formulas.expectations, sample);
  const read = (part: MarketFormulas): State[] => sampleMarket(part, sample, sample.size).states;
  const demands = formulas.demands.map((part, market) => within(['markets', market], () => read(part)));
  const supply = read(formulas.supply);

  const expected = (expr: Expr): number =>
    expr.random ? formulas.supply.averaged(expr).on(sample)([])[0] : expr.value;
  const expectedShippingCosts = Float64Array.from(network.routes, ({ cost, tariff }) => expected(cost) + tariff);
  const capacities = Float64Array.from(network.routes, ({ capacity }) => capacity);
  const tollsIn = byState(
    expectedShippingCosts,
    hasStates ? sample : undefined,
    network.routes.map(({ cost, tariff }) => network.graph.total([cost, network.graph.constant(tariff)])),
    'cost',
  );
  const capacitiesIn = byState(
    capacities,
    hasStates ? sample : undefined,
    network.routes.map(({ availability }) => availability),
    'capacity',
  );

  const probabilities: number[] = hasStates ? [] : [1];
  if (hasStates)
    sample.forEachBlock(({ count, weights }) => {
      for (let i = 0; i < count; i++) probabilities.push(weights ? weights[i] : 1 / sample.size);
    });
  const turns = hasStates ? tourOf(sample, shocksIn(formulas.expectations)) : [0];
  const pick = (states: State[], state: number): State => states[states.length > 1 ? state : 0];
  const states = probabilities.map((probability, state) => ({
    probability,
    tourPosition: turns[state],
    demands: demands.map((own) => pick(own, state).demand),
    plants: pick(supply, state).plants,
    shippingCosts: tollsIn(state),
    capacities: capacitiesIn(state),
  }));
  return { network, sample, states, expectedShippingCosts };
}

/** A figure of every route in each state: `usual`, but for those whose formula names shocks. */
function byState(
  usual: Float64Array,
  observed: Sample | undefined,
  exprs: (Expr | undefined)[],
  key: string,
): (state: number) => Float64Array {
  const checked = (value: number, route: number): number => {
    if (value >= 0) return value;
    throw InputError.at(
      ['routes', route, key],
      `This must be zero or more, but it is ${brief(value, 4)} for some values of the shocks. Truncate the shock, or write max(0, …).`,
    );
  };
  usual.forEach(checked);
  const columns = indices(exprs.length).flatMap((route) => {
    const expr = exprs[route];
    return observed && expr?.random ? { route, values: new Kernel([expr]).valuesOn(observed, []).values } : [];
  });
  if (columns.length === 0) return () => usual;
  return (state) => {
    const own = usual.slice();
    for (const { route, values } of columns) own[route] = checked(values[state], route);
    return own;
  };
}

function within<T>(path: Path, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problems.map((problem) => ({ ...problem, path: [...path, ...problem.path] })));
  }
}
