import { Differentiator } from '../formula/differentiate';
import { Evaluator, type Evaluate } from '../formula/evaluate';
import { nodesOf, type Expr } from '../formula/graph';
import { requireRoomFor } from '../linear/sparse-analysis';
import { memoised } from '../support/memo';
import { sum } from '../support/numbers';
import type { Derivatives } from '../optimize/problem';
import type { Bounded } from '../optimize/scaling';
import type { Sample } from '../sampling/sample';
import { withoutOverflow } from './overflow';
import { functionsOf, type Program } from './program';

/** A program on one sample: an ordinary MPEC, in numbers. */
export interface Mpec extends Bounded {
  /** By function; false for the objective and the pairs. */
  isEquality: boolean[];
  /** `row` is the index of the pair's function. */
  pairs: { variable: number; row: number }[];
  /** The first pair's row, and the variables of all the pairs. */
  firstPair: number;
  paired: ReadonlySet<number>;
  /** By function: 1 if affine, 2 if quadratic, 3 if anything else. */
  degrees: number[];
  /** By function: its terms that vary with the decisions, whose sizes show what rounding does to it. */
  termsAt: (x: Float64Array) => (row: number) => Float64Array;
}

/** A second derivative takes the memory of this many entries in a factor. */
const HESSIAN_ENTRY = 8;

/** Differentiates a program in expectation once, for use with any number of samples. */
export function compile(
  program: Program,
  functions = withoutOverflow(program.graph, functionsOf(program)),
): (sample: Sample) => Mpec {
  const differentiator = new Differentiator(program.graph);
  const slopes: Expr[] = [];
  const hessianEntries: Expr[] = [];
  const hessianPlaces: number[] = [];
  const hessianStarts = [0];
  const degrees: number[] = [];
  const supports = functions.map((expr, r) => {
    const gradient = differentiator.gradient(expr);
    gradient.forEach((slope, i) => {
      slopes.push(slope);
      differentiator.gradient(slope).forEach((entry, j) => {
        if (j > i) return;
        hessianEntries.push(entry);
        hessianPlaces.push(i, j);
      });
      requireRoomFor(HESSIAN_ENTRY * hessianEntries.length);
    });
    const ownEntries = hessianEntries.slice(hessianStarts[r]);
    degrees.push(ownEntries.length === 0 ? 1 : ownEntries.some((entry) => entry.hasVariables) ? 3 : 2);
    hessianStarts.push(hessianEntries.length);
    return new Int32Array([...gradient.keys()]);
  });

  const places = new Int32Array(hessianPlaces);
  const values = new Evaluator(functions);
  const derivatives = new Evaluator([...slopes, ...hessianEntries]);
  const nodes = nodesOf(functions);
  const operations = (isRandom: boolean): number =>
    sum(nodes.map((node) => (node.hasVariables && node.random === isRandom ? node.args.length : 0)));
  const [certainCost, randomCost] = [operations(false) + hessianEntries.length, operations(true)];
  const firstPair = 1 + program.constraints.length;
  const pairs = program.pairs.map(({ variable }, i) => ({ variable, row: firstPair + i }));
  const paired = new Set(pairs.map(({ variable }) => variable));
  const isEquality = [false, ...program.constraints.map((own) => own.isEquality), ...pairs.map(() => false)];

  /** Functions of one degree are evaluated together. */
  const summands = memoised((degree: number) => {
    const terms: Expr[] = [];
    const weights: number[] = [];
    const starts = [0];
    functions.forEach((own, row) => {
      (degrees[row] !== degree ? [] : own.op === 'sum' ? own.args : [own]).forEach((term, k) => {
        if (isMeanOrItsMultiple(term)) return;
        terms.push(term);
        weights.push(own.op === 'sum' ? own.weights[k] : 1);
      });
      starts.push(terms.length);
    });
    return { evaluator: new Evaluator(terms), weights, starts };
  });

  function unpack(all: Float64Array): Derivatives {
    let offset = 0;
    return {
      rows: supports.map((index) => ({ index, value: all.subarray(offset, (offset += index.length)) })),
      forEachHessianEntry(weights, visit) {
        for (let r = 0; r < supports.length; r++) {
          if (weights[r] === 0) continue;
          for (let k = hessianStarts[r]; k < hessianStarts[r + 1]; k++) {
            const value = weights[r] * all[slopes.length + k];
            // Curvature is infinite at the foot of a power like q^1.5, where the bound governs anyway.
            if (Number.isFinite(value)) visit(places[2 * k], places[2 * k + 1], value, r);
          }
        }
      },
    };
  }

  return (sample) => {
    const evaluateValues = rememberLast(values.on(sample));
    const evaluateDerivatives = rememberLast(derivatives.on(sample));
    return {
      lower: new Float64Array(program.variables.map(({ lower }) => lower)),
      upper: new Float64Array(program.variables.map(({ upper }) => upper)),
      isEquality,
      pairs,
      firstPair,
      paired,
      degrees,
      cost: certainCost + randomCost * sample.size,
      termsAt(x) {
        const ofDegree = memoised((degree: number) => {
          const { evaluator, weights } = summands(degree);
          return evaluator
            .on(sample)(x)
            .map((term, k) => weights[k] * term);
        });
        return (row) => {
          const { starts } = summands(degrees[row]);
          return ofDegree(degrees[row]).subarray(starts[row], starts[row + 1]);
        };
      },
      values: evaluateValues,
      derivatives: (x) => unpack(evaluateDerivatives(x)),
    };
  };
}

/** A mean of zero comes out as a speck of rounding, whose size says nothing. This finds it alone or times something affine. */
function isMeanOrItsMultiple({ op, args, hasVariables }: Expr): boolean {
  const isAffine = (node: Expr): boolean =>
    !node.hasVariables || node.op === 'variable' || (node.op === 'sum' && node.args.every(isAffine));
  return !hasVariables || (op === 'product' && args.some((arg) => !arg.hasVariables) && args.every(isAffine));
}

function isSame(a: Float64Array, b: Float64Array): boolean {
  for (let j = 0; j < a.length; j++) if (a[j] !== b[j]) return false;
  return true;
}

/** Scaling, finishing and certifying all ask about the same point, and an evaluation may be a pass over the sample. */
function rememberLast(evaluate: Evaluate): (x: Float64Array) => Float64Array {
  let last: { x: Float64Array; result: Float64Array } | undefined;
  return (x) => {
    if (!last || !isSame(last.x, x)) last = { x: x.slice(), result: evaluate(x) };
    return last.result.slice();
  };
}
