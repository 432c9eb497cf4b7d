import { max } from 'd3-array';
import { isCount, oligopolyOf } from '../../scenario/kinds';
import type { DemandSpec, Entry, Scenario, SweepSpec } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { atMeans } from '../inputs/at-means';
import type { Input } from '../inputs/input';
import { fractionOf } from '../inputs/inputs';
import { marketsOf, routesOf, type Oligopoly } from '../markets';

export type Range = SweepSpec['vary'][number];

/**
 * From half the present value to half as much again; a count goes firm by firm, a fraction over its whole range, and an
 * estimate over its confidence interval.
 */
export function rangeAround(scenario: Scenario, input: Input): Range {
  const { id, value, path, interval } = input;
  if (interval) return { input: id, ...interval, points: 21 };
  const fraction = fractionOf(scenario, input);
  if (fraction === 'tail') return { input: id, from: 0.05, to: 1, points: 20 };
  if (fraction) return { input: id, from: 0, to: 1, points: 21 };
  const step = Math.ceil(value / 10);
  if (path.at(-1) === 'count' || isCount(scenario, id))
    return { input: id, from: step, to: step * Math.ceil((2 * value) / step), points: Math.ceil((2 * value) / step) };
  const ends =
    value === 0
      ? [0, path.at(-1) === 'adValorem' && path[0] !== 'parameters' ? 0.5 : 1]
      : [0.5 * value, 1.5 * value].sort((a, b) => a - b);
  const [from, to] = ends.map((end) => Number(end.toPrecision(3)));
  const oligopoly = oligopolyOf(scenario);
  return { input: id, from, to, points: 21, ...(oligopoly && unstatedRange(oligopoly, input)) };
}

/** For a figure that is not stated, and so has no value to go by: a tax, a route's terms, a carbon price or a cap. */
function unstatedRange(oligopoly: Oligopoly, { path, value }: Input): Partial<Range> | undefined {
  const [markets, routes] = [marketsOf(oligopoly), routesOf(oligopoly)];
  const rounded = (end: number, otherwise: number): number =>
    end > 0 && end < Infinity ? Number(end.toPrecision(1)) : otherwise;
  if (path[0] === 'routes' && path[2] === 'capacity' && (value === 0 || value === Infinity)) {
    const ends = markets.filter(({ name }) => name === routes[Number(path[1])].to);
    const cost = highestCost(oligopoly);
    const sizes = (ends.length > 0 ? ends : markets).map(({ demand }) => sizeOf(oligopoly, demand, cost));
    return { from: 0, to: rounded(sum(sizes), 100) };
  }
  if (path[0] === 'carbon' && !(value > 0 && value < Infinity)) {
    const rate = max(oligopoly.firms, ({ emissions = 0 }) => atMeans(oligopoly, emissions)) ?? 0;
    const cost = highestCost(oligopoly);
    const most =
      path[1] === 'cap' ? rate * sum(markets.map(({ demand }) => sizeOf(oligopoly, demand, cost))) : (2 * cost) / rate;
    return {
      from: path[1] === 'cap' ? rounded(most, 100) / 20 : 0,
      to: rounded(most, 100),
      ...(path[1] === 'cap' && { points: 20 }),
    };
  }
  const isCharge = path[0] === 'routes' || (path.at(-2) === 'tax' && path.at(-1) === 'perUnit');
  return value === 0 && isCharge ? { from: 0, to: rounded(highestCost(oligopoly) / 2, 1) } : undefined;
}

/** Roughly what is bought at a price of the order of `cost`; NaN where that takes a solve. */
function sizeOf(scenario: Scenario, demand: DemandSpec, cost: number): number {
  const value = (entry: Entry): number => atMeans(scenario, entry);
  if ('quantity' in demand) return value(demand.quantity);
  if (demand.form === 'linear') return value(demand.intercept) / value(demand.slope) / 2;
  if (demand.form === 'isoelastic') return value(demand.scale) * (2 * cost) ** -value(demand.elasticity);
  return demand.form === 'exponential' ? 1 / value(demand.rate) : NaN;
}

/** The highest marginal cost of a first unit, as a scale for taxes; zero if none is known. */
export function highestCost(oligopoly: Oligopoly): number {
  const costs = oligopoly.firms.slice(0, 100).flatMap(({ cost }) => (cost.form === 'formula' ? [] : [cost.marginal]));
  return Math.max(0, ...costs.map((entry) => atMeans(oligopoly, entry)).filter(Number.isFinite));
}
