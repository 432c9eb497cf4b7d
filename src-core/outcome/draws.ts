import { totalCostOf, type Cost } from '../economics/cost';
import { NEARLY_ZERO } from '../economics/curve-formula';
import type { Firm } from '../economics/firm';
import { shocksIn, type Expr, type Graph } from '../formula/graph';
import { Kernel } from '../formula/kernel';
import { drawSample, type Draw } from '../sampling/draw';
import { canEnumerate } from '../sampling/estimate';
import { gaussSample } from '../sampling/quadrature';
import { storedSample, type Sample } from '../sampling/sample';
import { selectShocks, type Shocks, type Uncertainty } from '../sampling/shocks';
import { clamp } from '../support/numbers';

/** The points at which distributions are read. */
export interface Points {
  sample: Sample;
  /** The points are all the states that there are. */
  isExact: boolean;
  /** Absent where the points are equally likely. */
  weights?: Float64Array | undefined;
}

/** An equilibrium's figures at each point of a sample, in columns. One that the shocks cannot move may have a single value. */
export interface Draws extends Points {
  /** By market. */
  prices: Float64Array[];
  totals: Float64Array[];
  /** By route that has a capacity. */
  routes: { route: number; flow: Float64Array; rent: Float64Array }[];
  /** Of each of the firm's plants. With a count, these and the next two are for one firm. */
  profits: (firm: Firm) => Float64Array[];
  /** What it gains on forward sales, if no single plant's profit has that. */
  settlements?: (firm: Firm) => Float64Array[];
  outputs: (firm: Firm) => Float64Array;
  /** Where a plant's profit is `shift + factor·price` in a single market, it needs no sorting of its own. */
  byPrice?: (plant: number) => { factor: number; shift: number } | undefined;
}

/** The points that risk is read from where all firms commit. */
export interface RiskSample {
  seed: number;
  replicate: number;
  /** For a replication, which needs no histograms either. */
  size?: number;
  stretchesTails?: boolean;
}

/** What distributions are read from: a solved market, network or game. */
export interface Source<D extends Points = Points> {
  uncertainty: Uncertainty;
  /** All that the shocks can reach. */
  formulas: Expr[];
  /** Some choices follow the shocks, so each point is a state with replies of its own. */
  hasStates: boolean;
  /** Set where the answer's own states are the nodes of a rule, and the draws are other points. */
  rule?: OffNodes<this>;
  draws: (sample: RiskSample) => D;
}

interface OffNodes<S> {
  /** For the moments, if the nodes give them better. */
  atNodes?: S;
  /** Where the draws are a sample, with an error of its own: the size of its sections, and a larger one if there is any. */
  sampled?: { section: number; larger?: () => S };
  /** The same draws with another rule's answer. */
  under(other: S): S;
}

export interface Drawable extends Source<Draws> {
  firms: Firm[];
}

const POINTS = { fewest: 2 ** 10, most: 2 ** 14 };
/** Points times columns that need a sort of their own. */
const MOST_SORTED = 2 ** 21;

export function affordablePoints(columns: number, most = POINTS.most): number {
  return clamp(2 ** Math.floor(Math.log2(MOST_SORTED / columns)), POINTS.fewest, most);
}

/** Points for looking at whole distributions, which a rule made for means (one point, say) cannot show. */
export function spreadSample(
  { uncertainty }: { uncertainty: Uncertainty },
  exprs: Expr[],
  size: number,
  seed: number,
  options: Partial<Pick<Draw, 'replicate' | 'stretchesTails'>> = {},
): { sample: Sample; isExact: boolean } {
  const shocks = selectShocks(uncertainty, shocksIn(exprs));
  if (canEnumerate(shocks)) return { sample: gaussSample(shocks, 0), isExact: true };
  const sample = drawSample(shocks, { ...spreadDraw(shocks, size, seed), ...options });
  sample.retain();
  return { sample, isExact: false };
}

export function spreadDraw({ used }: Shocks, size: number, seed: number): Draw {
  const isStratified = used.length > 1;
  return { sampler: isStratified ? 'sobol' : 'hammersley', size, seed, antithetic: false, replicate: 0, isStratified };
}

/** Even weights are left out, since a plain sort is quicker. A list of states keeps them. */
export function stateWeights(probabilities: Float64Array, isExact: boolean): Float64Array | undefined {
  return isExact || probabilities.some((probability) => probability !== probabilities[0]) ? probabilities : undefined;
}

/** The figures at other points, given how to get a column for those from one for these. */
export type AtOtherPoints<D> = (draws: D, points: Points, convert: (column: Float64Array) => Float64Array) => D;

export function weighted(weights: Float64Array): Points {
  return { sample: storedSample([], weights), isExact: false, weights: stateWeights(weights, false) };
}

export const atOtherPoints: AtOtherPoints<Draws> = (draws, points, convert) => {
  const moved = (column: Float64Array): Float64Array => (column.length > 1 ? convert(column) : column);
  return {
    ...points,
    prices: draws.prices.map(moved),
    totals: draws.totals.map(moved),
    routes: draws.routes.map(({ route, flow, rent }) => ({ route, flow: moved(flow), rent: moved(rent) })),
    profits: (firm) => draws.profits(firm).map(moved),
    settlements: (firm) => draws.settlements?.(firm).map(moved) ?? [],
    outputs: (firm) => moved(draws.outputs(firm)),
  };
};

/** What an output costs at each point. */
export function costsOn(graph: Graph, cost: Cost, sample: Sample, output: number): Float64Array {
  const { values } = new Kernel([totalCostOf(graph, cost)]).valuesOn(sample, [output || NEARLY_ZERO]);
  return output === 0 ? values.map((paid) => (Math.abs(paid) < NEARLY_ZERO ** 0.1 ? 0 : paid)) : values;
}

export function constant(value: number): Float64Array {
  return Float64Array.of(value);
}

/** `column + factor·other`, which overwrites the column if it is long enough. */
export function added(column: Float64Array, other: Float64Array, factor = 1): Float64Array {
  const total = column.length < other.length ? new Float64Array(other.length).fill(column[0]) : column;
  for (let k = 0; k < total.length; k++) total[k] += factor * other[other.length > 1 ? k : 0];
  return total;
}

export function summed(columns: Float64Array[]): Float64Array {
  return columns.reduce((total, column) => added(total, column), constant(0));
}

/** `byPlant` saves working its plants' profits out again. */
export function jointProfits(draws: Draws, firm: Firm, byPlant = draws.profits(firm)): Float64Array {
  return summed([...byPlant, ...(draws.settlements?.(firm) ?? [])]);
}
