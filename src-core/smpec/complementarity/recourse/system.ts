import type { KnownMeans } from '../../../formula/kernel';
import { neighboursOf, placesByKey } from '../../../linear/adjacency';
import { minimumDegreeOrder } from '../../../linear/minimum-degree';
import { PivotingLu } from '../../../linear/pivoting-lu';
import type { Layout } from '../../../sampling/layout';
import { columns as simd } from '../../../simd/columns';
import { NoAnswer } from '../../../support/errors';
import { LIMITS } from '../../../support/limits';
import { lazily, memoised } from '../../../support/memo';
import { picked } from '../../../support/numbers';
import type { System } from '../system';
import { addOverStates } from './conditional-sums';
import type { Seen, StateFormulas } from './formulas';

/** What the systems on all layouts with the same information sets have in common. */
export interface Structure {
  parts: Omit<System, 'values' | 'slopes' | 'exponentialsAt' | 'probabilities'>;
  /** By slope of one state: where its values begin, one for each set of states that its row and column cannot tell apart. */
  starts: Float64Array;
  /** By place in the pattern: which of those values stands there. */
  sources: Int32Array;
  /** The slopes, where they are numbers that no probability weighs. */
  constant?: Float64Array;
}

const NOTHING_SEEN: Seen = [];

export function structureOf(formulas: StateFormulas, layout: Layout): Structure {
  const { variables, seenJointly } = formulas;
  const { size, partitions } = layout;
  const partitionBy = memoised(layout.partitionBy);
  const starts = new Float64Array(seenJointly.length + 1);
  seenJointly.forEach((seen, k) => (starts[k + 1] = starts[k] + partitionBy(seen).firstStates.length));
  const count = starts[seenJointly.length];
  if (count > LIMITS.linkedSlopes)
    throw new NoAnswer(
      'limit',
      `The ${layout.probabilities.length} states must be solved together, and their conditions have ${count} slopes, which is past the limit of ${LIMITS.linkedSlopes}. Use fewer states.`,
    );

  const [rows, columns] = [formulas.rows, formulas.columns].map((variableOf) => {
    const places = new Int32Array(count);
    variableOf.forEach((j, k) => {
      const [{ firstStates }, { setOf }] = [partitionBy(seenJointly[k]), partitions[j]];
      for (let set = 0; set < firstStates.length; set++)
        places[starts[k] + set] = layout.starts[j] + setOf[firstStates[set]];
    });
    return places;
  });
  const own = layout.starts[formulas.own];
  const isHeld = new Uint8Array(layout.filled((j) => Number(variables[j].isHeld)));
  const { starts: columnStarts, items: sources } = placesByKey(size, columns);
  const pattern = { starts: columnStarts, items: sources.map((k) => rows[k]) };
  const links = columns.map((column, k) => (isHeld[column] ? rows[k] : column));
  // A variable with more neighbours than a state has variables ties states together. Putting those last is a Schur complement.
  const order = minimumDegreeOrder(neighboursOf(size, rows, links), variables.length);
  const parts = {
    ...{ size, own, isHeld, pattern },
    lower: layout.filled((j) => variables[j].lower),
    upper: layout.filled((j) => variables[j].upper),
    unknowns: new Int32Array(own).map((_, j) => j).filter((j) => !isHeld[j]),
    isCurved: Array.from(
      layout.filled((j) => Number(formulas.isCurved[j])),
      Boolean,
    ),
    lu: new PivotingLu(pattern, order),
  };
  const isConstant = formulas.entries.every(
    ({ op }, k) => op === 'constant' && starts[k + 1] - starts[k] === partitions[formulas.rows[k]].firstStates.length,
  );
  if (!isConstant) return { parts, starts, sources };
  const slopes = new Float64Array(count);
  formulas.entries.forEach(({ value }, k) => slopes.fill(value, starts[k], starts[k + 1]));
  return { parts, starts, sources, constant: picked(slopes, sources) };
}

/**
 * The row of a variable in an information set is the mean of its function there, so it is in units of that set's
 * probability however small that is. Where the layout has only some of the states, `means` are those over them all.
 */
export function systemOverStates(
  formulas: StateFormulas,
  layout: Layout,
  { parts, starts, sources, constant }: Structure,
  means?: KnownMeans,
): System {
  const { valueRows, rows, seenJointly, slopes } = formulas;
  const { partitions, probabilities } = layout;
  const { size, own } = parts;
  const partitionBy = memoised(layout.partitionBy);
  const valueTallies = valueRows.map((j) => ({
    start: layout.starts[j],
    setOf: partitions[j].setOf,
    weights: layout.conditionalOn(partitions[j]),
  }));
  const domainTally = { start: size, setOf: partitionBy(NOTHING_SEEN).setOf, weights: probabilities };
  const addSlopes = (kind: keyof typeof slopes, totals: Float64Array, x: Float64Array): Float64Array =>
    addOverStates(totals, { kernel: slopes[kind].kernel, layout, x, means }, (output) => {
      const k = slopes[kind].places[output];
      return {
        start: starts[k],
        setOf: partitionBy(seenJointly[k]).setOf,
        weights: layout.conditionalOn(partitions[rows[k]]),
      };
    });
  const fixed = lazily(() => addSlopes('fixed', new Float64Array(sources.length), new Float64Array(size)));
  const unvarying = lazily(() => constant ?? picked(fixed(), sources));
  const setProbabilities = new Float64Array(size);
  partitions.forEach((partition, j) => setProbabilities.set(partition.probabilities, layout.starts[j]));

  return {
    ...parts,
    probabilities: setProbabilities,
    values(x) {
      const run = { kernel: formulas.values, layout, x, means };
      const totals = addOverStates(new Float64Array(size + 1), run, (k) => valueTallies.at(k) ?? domainTally);
      x.set(totals.subarray(own, size), own);
      return Number.isNaN(totals[size]) ? totals.subarray(0, size).fill(NaN) : totals.subarray(0, size).fill(0, own);
    },
    slopes: (x) =>
      slopes.varying.places.length === 0 ? unvarying() : picked(addSlopes('varying', fixed().slice(), x), sources),
    exponentialsAt(x) {
      const { sample, variables } = layout.statesAt(x);
      const least: number[] = [];
      const note = (places: readonly number[], _: number, count: number): void => {
        for (const place of places) least.push(Math.min(...simd().view(place, count)));
      };
      formulas.exponentials.forEachPiece(sample, variables, note, means);
      return Float64Array.from(least);
    },
  };
}
