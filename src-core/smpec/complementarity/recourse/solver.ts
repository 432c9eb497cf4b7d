import { median, min } from 'd3-array';
import { Evaluator } from '../../../formula/evaluate';
import type { Expr } from '../../../formula/graph';
import type { KnownMeans } from '../../../formula/kernel';
import { withinBounds } from '../../../optimize/problem';
import { Layout } from '../../../sampling/layout';
import type { Sample } from '../../../sampling/sample';
import { lazily, weaklyMemoised } from '../../../support/memo';
import { clamp } from '../../../support/numbers';
import { iterateAt } from '../active-set';
import { lopsidedSample, scalesOf, type Scales } from '../scales';
import { onActiveSet, solutionAt } from '../solution';
import type { ComplementaritySolution, ComplementaritySolver, Found } from '../solution';
import type { Complementarity } from '../system';
import { blocksOf, mapBlocks, type Block } from './blocks';
import { stateFormulas, type StateFormulas } from './formulas';
import { compilePartialDerivatives } from './outputs';
import { joined, solveBlock, type Posed } from './solve-block';
import { structureOf, systemOverStates } from './system';

/** States from which the variables' sizes are read. */
const SIZING_STATES = 8;

/** For a problem in which some variables are set after shocks. Its vectors lie as in a `Layout` of the sample. */
export function compileOverStates(
  problem: Complementarity,
  outputs: Expr[],
): (sample: Sample) => ComplementaritySolver {
  const { graph, variables } = problem;
  const formulas = stateFormulas(problem);
  const outputValues = new Evaluator(outputs.map((expr) => graph.mean(expr)));
  const partialDerivatives = lazily(() => compilePartialDerivatives(graph, variables.length, outputs));

  return (sample) => {
    const whole = new Layout(variables, sample);
    // For each sample, so that replications do not depend on which of them a thread took first.
    let known: Scales | undefined;
    const blocks = blocksOf(formulas, whole);
    const isDivisible = whole.partitionBy(formulas.common).firstStates.length > 1;

    const scalesIn = weaklyMemoised(({ layout }: Block, { variables, rows }: Scales): Scales => ({
      variables: layout.filled((j) => variables[j]),
      rows: layout.filled((j) => rows[j]),
    }));
    const at = (x: Float64Array): Posed => {
      const sizes = (known ??= typicalSizes(problem, formulas, whole, x));
      const means = isDivisible && formulas.means.nodes.length > 0 ? meansAt(formulas, whole, x) : undefined;
      return (block) => {
        const system = block.systemWith(means);
        const part = new Float64Array(system.size);
        const { places } = block;
        for (let j = 0; j < places.length; j++) part[j] = clamp(x[places[j]], system.lower[j], system.upper[j]);
        return [system, scalesIn(block, sizes), part];
      };
    };
    const examiner = (x: Float64Array): ((block: Block) => ComplementaritySolution) => {
      const posed = at(x);
      return (block) => {
        const [system, scales, part] = posed(block);
        return solutionAt(system, scales, iterateAt(system, scales, part));
      };
    };
    /** It keeps its point alone, and examines that again for whatever else is asked. */
    const solutionFrom = (found: Found, examined?: ComplementaritySolution[]): ComplementaritySolution => {
      const examine = lazily(() => examiner(found.x));
      const partOf = (k: number): ComplementaritySolution => examined?.[k] ?? examine()(blocks[k]());
      const gathered = (key: 'values' | 'sizes'): Float64Array => {
        const all = new Float64Array(whole.size);
        blocks.forEach((block, k) => {
          const [own, { places }] = [partOf(k)[key](), block()];
          for (let j = 0; j < places.length; j++)
            all[places[j]] = key === 'sizes' ? Math.max(all[places[j]], own[j]) : own[j];
        });
        return all;
      };
      return {
        ...found,
        values: lazily(() => gathered('values')),
        sizes: lazily(() => gathered('sizes')),
        isRegular: lazily(() => blocks.every((_, k) => partOf(k).isRegular())),
        biactive: lazily(() =>
          blocks.flatMap((block, k) =>
            partOf(k)
              .biactive()
              .map((j) => block().places[j]),
          ),
        ),
      };
    };
    const placesOf = (k: number): Int32Array => blocks[k]().places;
    const pointOf = (values: ArrayLike<number>): Float64Array =>
      values instanceof Float64Array && values.length >= whole.size
        ? values.subarray(0, whole.size)
        : new Float64Array(whole.size).map((_, j) => values[j]);

    return {
      outputsAt(given) {
        const states = whole.statesAt(pointOf(given));
        return outputValues.on(states.sample)(states.variables);
      },
      examine(given) {
        const x = pointOf(given);
        const examine = examiner(x);
        const parts = blocks.map((block) => examine(block()));
        return solutionFrom(joined(parts, placesOf, x), parts);
      },
      solve(start, { onProgress, ...options } = {}) {
        const x = pointOf(start);
        const posed = at(x);
        const own = blocks.length === 1 ? { ...options, onProgress } : options;
        const parts = mapBlocks(blocks, (block) => solveBlock(block, posed, own), onProgress);
        return solutionFrom(joined(parts, placesOf, x));
      },
      gradient(solution, weights) {
        const x = pointOf(solution.x);
        const [posed, partial] = [at(x), partialDerivatives()(whole, x, weights)];
        const throughResponses = mapBlocks(blocks, (block) => {
          const [system, scales, part] = posed(block);
          const own = new Float64Array(system.size);
          for (const j of system.unknowns) own[j] = partial[block.places[j]];
          const total = onActiveSet(system, scales, part)?.totalDerivatives(own) ?? own.fill(NaN);
          return total.slice(0, system.own);
        });
        variables.forEach((_, j) => formulas.variables[j].isHeld || whole.valuesOf(partial, j).fill(0));
        throughResponses.forEach((part, k) => {
          const { places } = blocks[k]();
          for (let j = 0; j < places.length; j++) partial[places[j]] += part[j];
        });
        return partial;
      },
    };
  };
}

/** No unknown stands in these, or the states would not be separate problems. */
function meansAt({ means: { nodes, evaluator } }: StateFormulas, whole: Layout, x: Float64Array): KnownMeans {
  const { sample, variables } = whole.statesAt(x);
  const values = evaluator.on(sample)(variables);
  return new Map(nodes.map((node, k) => [node, values[k]]));
}

/** One size for each variable and row, whatever the state: the middle one on a few states, from the declared starts. */
function typicalSizes(problem: Complementarity, formulas: StateFormulas, whole: Layout, x: Float64Array): Scales {
  const { variables, own } = formulas;
  const count = Math.min(SIZING_STATES, whole.probabilities.length);
  const few = whole.sampleOf(likelyStates(whole.probabilities, count), new Float64Array(count).fill(1 / count));
  const startOf = (j: number): number =>
    j >= own ? 0 : variables[j].isHeld ? whole.meanOf(x, j) : problem.variables[j].start;
  const sizes = { variables: new Float64Array(variables.length), rows: new Float64Array(variables.length) };
  for (const sample of [few, lopsidedSample(problem.uncertainty)]) {
    const typical: (values: Float64Array) => number | undefined = sample === few ? median : min;
    const layout = new Layout(variables, sample);
    const system = systemOverStates(formulas, layout, structureOf(formulas, layout));
    const scales = scalesOf(system, withinBounds(system, layout.filled(startOf)));
    for (const part of ['variables', 'rows'] as const)
      sizes[part] = sizes[part].map((size, j) => Math.max(size, typical(layout.valuesOf(scales[part], j)) ?? 0));
  }
  return sizes;
}

/** Evenly spaced in cumulative probability, so that the far tails of a Gauss rule have no say. */
function likelyStates(probabilities: Float64Array, count: number): Int32Array {
  let [state, passed] = [0, probabilities[0]];
  return new Int32Array(count).map((_, k) => {
    while (passed < (k + 0.5) / count && state < probabilities.length - 1) passed += probabilities[++state];
    return state;
  });
}
