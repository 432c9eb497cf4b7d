import { Differentiator } from '../formula/differentiate';
import { Evaluator, type Evaluate } from '../formula/evaluate';
import { nodesOf, type Expr } from '../formula/graph';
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
  /** By function: 1 if affine, 2 if quadratic, 3 if anything else. */
  degrees: number[];
  /** The terms of a function that vary with the decisions, whose sizes show what rounding does to it. */
  terms: (row: number, x: Float64Array) => Float64Array;
}

/** Differentiates a program in expectation once, for use with any number of samples. */
export function compile(program: Program): (sample: Sample) => Mpec {
  const functions = withoutOverflow(program.graph, functionsOf(program));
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

  const summands = memoised((row: number) => {
    const own = functions[row];
    const terms =
      own.op === 'sum' ? own.args.map((expr, k) => ({ expr, weight: own.weights[k] })) : [{ expr: own, weight: 1 }];
    const kept = terms.filter(({ expr }) => !isMeanOrItsMultiple(expr));
    return { evaluator: new Evaluator(kept.map(({ expr }) => expr)), weights: kept.map(({ weight }) => weight) };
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
      isEquality: [
        false,
        ...program.constraints.map(({ isEquality }) => isEquality),
        ...program.pairs.map(() => false),
      ],
      pairs: program.pairs.map(({ variable }, i) => ({ variable, row: firstPair + i })),
      degrees,
      cost: certainCost + randomCost * sample.size,
      terms(row, x) {
        const { evaluator, weights } = summands(row);
        return evaluator
          .on(sample)(x)
          .map((term, k) => weights[k] * term);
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

/** Scaling, finishing and certifying all ask about the same point, and an evaluation may be a pass over the sample. */
function rememberLast(evaluate: Evaluate): (x: Float64Array) => Float64Array {
  let last: { x: Float64Array; result: Float64Array } | undefined;
  return (x) => {
    if (!last?.x.every((value, j) => value === x[j])) last = { x: x.slice(), result: evaluate(x) };
    return last.result.slice();
  };
}
