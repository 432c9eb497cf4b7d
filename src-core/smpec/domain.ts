import { min } from 'd3-array';
import { nodesOf, shocksIn, type Expr } from '../formula/graph';
import { Tape } from '../formula/tape';
import { atQuantile, extremePoints } from '../sampling/shocks';
import { tableOf } from '../sampling/state-table';
import { maxAbs, spaced } from '../support/numbers';
import { describeState, infiniteMeanNote, type Model } from './infinite-mean';
import { functionName, functionsOf, type Program } from './program';

/** A reason why some expectation does not exist at a point. A sample or a quadrature rule gives a number all the same. */
export interface DomainFault {
  note: string;
  /** Where the decisions can avoid it: an expression in them that must not be positive. */
  restriction?: Expr;
}

/** Each shock is moved alone through this many quantiles, for a fault that lies between its extremes. */
const QUANTILES = 63;
/** As a share of its range over the shocks: an argument this far below zero is on the edge, by rounding. */
const ON_EDGE = 1e-9;

/** Looks at the formulas over the whole range of the shocks, not only where the sample fell. */
export function domainFaults(program: Program, x: Float64Array): DomainFault[] {
  return functionsOf(program).flatMap((expr, row) =>
    expr.random ? faultsOfMean(program, expr, x, functionName(program, row)) : [],
  );
}

/** The same for one formula, which a note calls `name`. */
export function faultsOfMean(model: Model, expr: Expr, x: Float64Array, name: string): DomainFault[] {
  const undefinedParts = nodesOf([expr], ({ random }) => random).flatMap(
    (node) => undefinedAt(model, node, x, name) ?? [],
  );
  if (undefinedParts.length > 0) return undefinedParts;
  const note = infiniteMeanNote(model, expr, x, name);
  return note ? [{ note }] : [];
}

function undefinedAt(program: Model, node: Expr, x: Float64Array, name: string): DomainFault | undefined {
  const [argument, exponent] = node.args;
  const isWhole = node.op === 'power' && exponent.op === 'constant' && Number.isInteger(exponent.value);
  const isPole = isWhole && exponent.value < 0;
  if (!(node.op === 'log' || isPole || (node.op === 'power' && !isWhole)) || !argument.random) return undefined;
  const { graph, uncertainty } = program;
  const shocks = shocksIn([argument]);
  const areDiscrete = shocks.every((shock) => uncertainty.distributions[shock].isDiscrete);
  const tape = new Tape([argument]);
  const states = statesOf(program, shocks);
  const values = states.map((state) => tape.run(x, state)[0]);
  // A divisor may have either sign, and may jump from one to the other between discrete values.
  const side = isPole && values[0] < 0 ? -1 : 1;
  const least = min(values, (value) => side * value) ?? Infinity;
  if ((isPole && areDiscrete) || !(least < -ON_EDGE * maxAbs(values.filter(Number.isFinite)))) return undefined;

  const worst = states[values.indexOf(side * least)];
  const what = isPole
    ? 'a divisor passes through zero on the way to'
    : 'it takes a logarithm or a power of a negative number at';
  const note = `The expectation of ${name} does not exist at this point: ${what} ${describeState(uncertainty, shocks, worst)}. The figures leave such states out. Give the shock a minimum and a maximum within which the formula is defined.`;
  const atEnds = shocks.every((shock) =>
    [uncertainty.distributions[shock].min, uncertainty.distributions[shock].max].includes(worst[shock]),
  );
  const [atWorst] = graph.rewrite([argument], (inner) =>
    inner.op === 'shock' ? graph.constant(worst[inner.value]) : inner,
  );
  return atEnds && atWorst.hasVariables ? { note, restriction: graph.scale(atWorst, -side) } : { note };
}

/** The shocks' means first, then their extremes, then each alone across its range. */
function statesOf({ uncertainty }: Model, shocks: number[]): number[][] {
  const extremes = extremePoints(uncertainty, shocks);
  const { distributions, tables } = uncertainty;
  // The mean of a discrete shock need not be a value that it takes.
  const possible = (state: number[]): number[] =>
    state.map((value, shock) => {
      const { isDiscrete, mean, quantile } = distributions[shock];
      return isDiscrete && value === mean && !tableOf(tables, shock) ? quantile(0.5) : value;
    });
  const centre = possible(extremes[0]);
  const levels = spaced(0, 1, QUANTILES + 2).slice(1, -1);
  const lines = shocks.flatMap((shock) => levels.map((level) => atQuantile(uncertainty, centre, shock, level)));
  return [...extremes.map(possible), ...lines];
}
