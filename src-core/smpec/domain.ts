import { min } from 'd3-array';
import { nodesOf, shocksIn, type Expr } from '../formula/graph';
import { Tape } from '../formula/tape';
import { atQuantile, extremePoints, onTypicalRows } from '../sampling/shocks';
import { tableOf } from '../sampling/state-table';
import { brief, maxAbs, spaced } from '../support/numbers';
import { withoutOverflow } from './overflow';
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
/** Probabilities at which a tail is read. Beyond the last, 1 − p has too few digits. */
const TAIL_LEVELS = [1e-6, 1e-9, 1e-12];
/** A tail's contribution, p·|f|, must fall to less than this share from one level to the next for the mean to converge. */
const TAIL_DECAY = 0.7;
/** A tail that contributes less than this share of the formula's usual size is no cause for doubt. */
const NEGLIGIBLE_TAIL = 1e-9;

/** Looks at the formulas over the whole range of the shocks, not only where the sample fell. */
export function domainFaults(program: Program, x: Float64Array): DomainFault[] {
  return functionsOf(program).flatMap((expr, row) => {
    if (!expr.random) return [];
    const name = functionName(program, row);
    const undefinedParts = nodesOf([expr], ({ random }) => random).flatMap(
      (node) => undefinedAt(program, node, x, name) ?? [],
    );
    return undefinedParts.length > 0 ? undefinedParts : (divergentTail(program, expr, x, name) ?? []);
  });
}

function undefinedAt(program: Program, node: Expr, x: Float64Array, name: string): DomainFault | undefined {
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
  const note = `The expectation of ${name} does not exist at this point: ${what} ${describe(program, shocks, worst)}. The figures leave such states out. Give the shock a minimum and a maximum within which the formula is defined.`;
  const atEnds = shocks.every((shock) =>
    [uncertainty.distributions[shock].min, uncertainty.distributions[shock].max].includes(worst[shock]),
  );
  const [atWorst] = graph.rewrite([argument], (inner) =>
    inner.op === 'shock' ? graph.constant(worst[inner.value]) : inner,
  );
  return atEnds && atWorst.hasVariables ? { note, restriction: graph.scale(atWorst, -side) } : { note };
}

/** The shocks' means first, then their extremes, then each alone across its range. */
function statesOf({ uncertainty }: Program, shocks: number[]): number[][] {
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

/** As for 1/w on [0, 1], or exp(w) of a lognormal w. */
function divergentTail(program: Program, expr: Expr, x: Float64Array, name: string): DomainFault | undefined {
  const { uncertainty } = program;
  const { distributions } = uncertainty;
  const isPolynomial = nodesOf([expr]).every(
    ({ op, args, random }) =>
      !random || !(op === 'exp' || (op === 'power' && !(args[1].op === 'constant' && args[1].value > 0))),
  );
  // Every distribution on offer has all its moments.
  if (isPolynomial) return undefined;
  const tape = new Tape(withoutOverflow(program.graph, [expr]));
  const named = shocksIn([expr]);
  const medians = onTypicalRows(
    uncertainty,
    named,
    distributions.map(({ quantile }) => quantile(0.5)),
  );
  for (const shock of named.filter((own) => !distributions[own].isDiscrete)) {
    const stateAt = (level: number): number[] => atQuantile(uncertainty, medians, shock, level);
    const sizeAt = (level: number): number => Math.abs(tape.run(x, stateAt(level))[0]);
    const usual = Math.max(...[0.1, 0.5, 0.9].map(sizeAt));
    for (const levelOf of [(p: number): number => p, (p: number): number => 1 - p]) {
      const [near, middle, far] = TAIL_LEVELS.map((p) => p * sizeAt(levelOf(p)));
      if (near > 0 && middle >= TAIL_DECAY * near && far >= TAIL_DECAY * middle && far > NEGLIGIBLE_TAIL * usual) {
        const where = describe(program, [shock], stateAt(levelOf(TAIL_LEVELS[1])));
        return {
          note: `The expectation of ${name} seems infinite at this point: towards ${where}, the formula grows as fast as the chance falls. The figures leave that tail out. Give the shock a minimum and a maximum that keep the formula finite.`,
        };
      }
    }
  }
  return undefined;
}

function describe({ uncertainty }: Program, shocks: number[], state: number[]): string {
  return shocks
    .map((shock) => `${uncertainty.names?.[shock] ?? `shock ${shock + 1}`} = ${brief(state[shock], 4)}`)
    .join(', ');
}
