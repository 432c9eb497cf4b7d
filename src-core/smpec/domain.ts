import { group, min, sort } from 'd3-array';
import { memoisedRecursion, nodesOf, type Expr } from '../formula/graph';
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

/** A state in which a logarithm, a power or a divisor has no value. */
interface Breach {
  cause: string;
  restriction?: Expr;
}

/** Looks at the formulas over the whole range of the shocks, not only where the sample fell. */
export function domainFaults(program: Program, x: Float64Array): DomainFault[] {
  const functions = functionsOf(program);
  const faultsOf = faultsOfMeans(program, functions, x);
  return functions.flatMap((expr, row) => (expr.random ? faultsOf(expr, functionName(program, row)) : []));
}

/** The same for any one of the `formulas`, which a note calls `name`. What they share is looked at once. */
export function faultsOfMeans(
  model: Model,
  formulas: Expr[],
  x: Float64Array,
): (expr: Expr, name: string) => DomainFault[] {
  const shocksOf: (node: Expr) => number[] = memoisedRecursion(({ op, value, args }) =>
    op === 'shock' ? [value] : sort(new Set(args.flatMap(shocksOf))),
  );
  const breaches = new Map<Expr, Breach | undefined>();
  const fragile = randomNodesOf(formulas).filter((node) => hasDomain(node) && node.args[0].random);
  for (const nodes of group(fragile, ({ args }) => shocksOf(args[0]).join()).values()) {
    const shocks = shocksOf(nodes[0].args[0]);
    const tape = new Tape(nodes.map(({ args }) => args[0]));
    const states = statesOf(model, shocks);
    const runs = states.map((state) => tape.run(x, state));
    nodes.forEach((node, k) =>
      breaches.set(
        node,
        breachOf(
          model,
          node,
          shocks,
          states,
          runs.map((run) => run[k]),
        ),
      ),
    );
  }
  return (expr, name) => {
    const undefinedParts = randomNodesOf([expr]).flatMap((node) => breaches.get(node) ?? []);
    if (undefinedParts.length > 0)
      return undefinedParts.map(({ cause, ...rest }) => ({
        note: `The expectation of ${name} does not exist at this point: ${cause}. The figures leave such states out. Give the shock a minimum and a maximum within which the formula is defined.`,
        ...rest,
      }));
    const note = infiniteMeanNote(model, expr, x, name);
    return note ? [{ note }] : [];
  };
}

function randomNodesOf(roots: Expr[]): Expr[] {
  return nodesOf(roots, ({ random }) => random);
}

function isWholePower({ op, args }: Expr): boolean {
  return op === 'power' && args[1].op === 'constant' && Number.isInteger(args[1].value);
}

function hasDomain(node: Expr): boolean {
  return isWholePower(node) ? node.args[1].value < 0 : node.op === 'log' || node.op === 'power';
}

/** `values` are those of the node's argument in the `states`. */
function breachOf(
  model: Model,
  node: Expr,
  shocks: number[],
  states: number[][],
  values: number[],
): Breach | undefined {
  const { graph, uncertainty } = model;
  const isPole = isWholePower(node);
  const areDiscrete = shocks.every((shock) => uncertainty.distributions[shock].isDiscrete);
  // A divisor may have either sign, and may jump from one to the other between discrete values.
  const side = isPole && values[0] < 0 ? -1 : 1;
  const least = min(values, (value) => side * value) ?? Infinity;
  if ((isPole && areDiscrete) || !(least < -ON_EDGE * maxAbs(values.filter(Number.isFinite)))) return undefined;

  const worst = states[values.indexOf(side * least)];
  const what = isPole
    ? 'a divisor passes through zero on the way to'
    : 'it takes a logarithm or a power of a negative number at';
  const cause = `${what} ${describeState(uncertainty, shocks, worst)}`;
  const atEnds = shocks.every((shock) =>
    [uncertainty.distributions[shock].min, uncertainty.distributions[shock].max].includes(worst[shock]),
  );
  const [atWorst] = graph.rewrite([node.args[0]], (inner) =>
    inner.op === 'shock' ? graph.constant(worst[inner.value]) : inner,
  );
  return atEnds && atWorst.hasVariables ? { cause, restriction: graph.scale(atWorst, -side) } : { cause };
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
