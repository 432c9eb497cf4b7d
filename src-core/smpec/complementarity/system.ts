import { Evaluator } from '../../formula/evaluate';
import { nodesOf, type Expr } from '../../formula/graph';
import { neighboursOf, placesByKey, type Lists } from '../../linear/adjacency';
import { minimumDegreeOrder } from '../../linear/minimum-degree';
import { PivotingLu } from '../../linear/pivoting-lu';
import type { Sample } from '../../sampling/sample';
import { lazily } from '../../support/memo';
import type { Program } from '../program';
import { curvedRows, jacobianOf } from './jacobian';

/**
 * A mixed complementarity problem. Each function counts by its expectation, given what its variable sees. A variable
 * without a pair is held where it is given.
 */
export interface Complementarity extends Pick<Program, 'graph' | 'uncertainty' | 'variables' | 'pairs'> {
  /** The functions count as undefined wherever one of these is. */
  domain?: Expr[];
  rescaled?: Rescaled;
}

/** Over states: an easier statement of a problem. Multiplying some variables of its solution by factors solves the problem. */
export interface Rescaled extends Pick<Program, 'pairs'> {
  factors: Program['pairs'];
}

/**
 * The problem in numbers. Row j is the function paired with variable j. After the problem's own variables come the shared
 * parts of its formulas, each with the row that defines it. They only keep the Jacobian sparse, and never lag behind.
 */
export interface System {
  size: number;
  /** How many of the variables are the problem's own. */
  own: number;
  /** Infinite for a variable that is held. */
  lower: Float64Array;
  upper: Float64Array;
  /** The problem's own variables that are solved for. */
  unknowns: Int32Array;
  isHeld: Uint8Array;
  /** By row: whether its slope in its own variable varies, or for a shared part any slope. */
  isCurved: boolean[];
  /** Over states, by variable: that of its information set. */
  probabilities?: Float64Array;
  /** Those in the formulas. */
  exponentialsAt: (x: Float64Array) => Float64Array;
  /** The Jacobian's rows, column by column. A column begins with its diagonal. */
  pattern: Lists;
  lu: PivotingLu;
  /** Also writes the shared parts into `x`. */
  values: (x: Float64Array) => Float64Array;
  /** By place in the pattern, at a point that `values` has seen. */
  slopes: (x: Float64Array) => Float64Array;
}

/** A part of the formulas gets a variable where that saves this many entries of the Jacobian. */
const WORTH_SHARING = 100;

/** Differentiates and orders once, for use with any number of samples. */
export function compileSystem({
  graph,
  variables,
  pairs: given,
  domain = [],
}: Complementarity): (sample: Sample) => System {
  const pairs = given.filter(({ variable }) => variables[variable].lower < variables[variable].upper);
  const own = variables.length;
  const functions = pairs.map(({ expr }) => expr);
  const nodes = nodesOf(functions, ({ hasVariables }) => hasVariables).filter(({ hasVariables }) => hasVariables);
  const shared = sharedParts(functions, nodes, own);
  const size = own + shared.length;
  const unknowns = Int32Array.from(pairs, ({ variable }) => variable);
  const [lower, upper] = [new Float64Array(size).fill(-Infinity), new Float64Array(size).fill(Infinity)];
  const isHeld = new Uint8Array(size).fill(1, 0, own);
  for (const j of unknowns) [lower[j], upper[j], isHeld[j]] = [variables[j].lower, variables[j].upper, 0];

  const jacobian = jacobianOf(graph, own, pairs, shared);
  const { rows, columns, entries } = jacobian;
  const isCurved = curvedRows(jacobian, own, size);
  const exponentials = nodes.filter(({ op }) => op === 'exp');
  const exponentialValues = lazily(() => new Evaluator(exponentials.map((node) => graph.mean(node))));
  const { starts, items: places } = placesByKey(size, columns);
  const pattern = { starts, items: places.map((k) => rows[k]) };
  const links = columns.map((column, k) => (isHeld[column] ? rows[k] : column));
  const lu = new PivotingLu(pattern, minimumDegreeOrder(neighboursOf(size, rows, links)));
  const values = new Evaluator([...functions, ...shared, ...domain]);
  const slopes = new Evaluator(Array.from(places, (k) => entries[k]));

  return (sample) => {
    const evaluate = values.on(sample);
    return {
      ...{ size, own, lower, upper, unknowns, isHeld, isCurved, pattern, lu },
      slopes: slopes.on(sample),
      exponentialsAt: (x) => exponentialValues().on(sample)(x),
      values(x) {
        const found = evaluate(x);
        const byRow = new Float64Array(size);
        for (let k = 0; k < unknowns.length; k++) byRow[unknowns[k]] = found[k];
        const end = found.length - domain.length;
        x.set(found.subarray(unknowns.length, end), own);
        return found.subarray(end).some(Number.isNaN) ? byRow.fill(NaN) : byRow;
      },
    };
  };
}

/** Nodes that name many variables and are used many times, such as a market's total output. */
function sharedParts(roots: Expr[], nodes: Expr[], variableCount: number): Expr[] {
  const ids = (nodes.at(-1)?.id ?? 0) + 1;
  const [uses, widths] = [new Int32Array(ids), new Int32Array(ids)];
  for (const root of roots) if (root.hasVariables) uses[root.id]++;
  for (const { args } of nodes) for (const arg of args) if (arg.hasVariables) uses[arg.id]++;
  return nodes.filter(({ id, op, args, random }) => {
    let width = op === 'variable' ? 1 : 0;
    for (const arg of args) if (arg.hasVariables) width = Math.min(variableCount, width + widths[arg.id]);
    const isShared = !random && (uses[id] - 1) * (width - 1) >= WORTH_SHARING;
    widths[id] = isShared ? 1 : width;
    return isShared;
  });
}

/** By row: Σ |slope·weight| over its variables, but for those left out. A slope that is not finite says nothing of size. */
export function rowMagnitudes(
  { size, pattern: { starts, items } }: System,
  slopes: Float64Array,
  weights: Float64Array,
  isLeftOut?: Uint8Array,
): Float64Array {
  const totals = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    if (isLeftOut?.[j]) continue;
    const weight = weights[j];
    for (let at = starts[j], end = starts[j + 1]; at < end; at++) {
      const term = Math.abs(slopes[at] * weight);
      if (term < Infinity) totals[items[at]] += term;
    }
  }
  return totals;
}

/** A row that is a mean over states has a variable of only some of them with this weight. */
export function shareOfRow({ probabilities }: System, row: number, variable: number): number {
  return probabilities ? Math.min(1, probabilities[variable] / probabilities[row]) : 1;
}
