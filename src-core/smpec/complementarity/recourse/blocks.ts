import type { KnownMeans } from '../../../formula/kernel';
import { placesByKey, type Lists } from '../../../linear/adjacency';
import { Layout } from '../../../sampling/layout';
import { lazily } from '../../../support/memo';
import { indices } from '../../../support/numbers';
import { parallelMap } from '../../../support/parallel';
import type { System } from '../system';
import type { StateFormulas } from './formulas';
import { structureOf, systemOverStates, type Structure } from './system';

/** Some states that can be solved without the others. */
export interface Block {
  layout: Layout;
  /** By entry of its own vector, up to the shared parts: the place in the whole vector. */
  places: Int32Array;
  systemWith: (means?: KnownMeans) => System;
  /** How many separate problems it has. */
  count: number;
  halves: () => Block[];
  /** The separate problems in which some entry of its vector is `flagged`. */
  around: (flagged: (entry: number) => boolean) => Block;
}

/** Unknowns in a block. Fewer would not repay setting up its columns, and in more the slowest state holds up too many. */
const BLOCK_UNKNOWNS = 1500;

/** Values that a thread takes at a time. Each thread holds the whole job, which less work than this does not repay. */
const SHARED_VALUES = 25_000;

/** Spreads the work over the threads. Its results must be plain data. */
export function mapBlocks<T>(
  blocks: (() => Block)[],
  compute: (block: Block) => T,
  onProgress?: (fraction: number) => void,
): T[] {
  const length = Math.ceil(SHARED_VALUES / blocks[0]().places.length);
  const computeShare = (share: number): T[] =>
    blocks.slice(share * length, (share + 1) * length).map((block) => compute(block()));
  return parallelMap(Math.ceil(blocks.length / length), computeShare, { onProgress }).flat();
}

/** The blocks depend on the problem and the sample alone, so any number of threads gives the same bits. */
export function blocksOf(formulas: StateFormulas, whole: Layout): (() => Block)[] {
  const { variables, own } = formulas;
  // States that differ only in what the conditions neither name nor see are one.
  const distinct = whole.partitionBy(formulas.shocks);
  const { setOf, firstStates } = whole.partitionBy(formulas.common);
  const groups: Lists = placesByKey(
    firstStates.length,
    distinct.firstStates.map((state) => setOf[state]),
  );
  const structures = new Map<string, Structure>();

  const blockOf = (problems: number[]): Block => {
    const members = Int32Array.from(
      problems.flatMap((k) => [...groups.items.subarray(groups.starts[k], groups.starts[k + 1])]),
    );
    const states = members.map((set) => distinct.firstStates[set]);
    const probabilities = Float64Array.from(members, (set) => distinct.probabilities[set]);
    const layout = new Layout(variables, whole.sampleOf(states, probabilities));
    const places = new Int32Array(layout.starts[own]);
    for (let j = 0; j < own; j++)
      layout.partitions[j].firstStates.forEach(
        (state, set) => (places[layout.starts[j] + set] = whole.starts[j] + whole.partitions[j].setOf[states[state]]),
      );
    const key =
      firstStates.length > 1 ? [...new Set(layout.partitions)].map((sets) => sets.setOf.join()).join(';') : '';
    const structure = structures.get(key) ?? structureOf(formulas, layout);
    structures.set(key, structure);
    const usual = lazily(() => systemOverStates(formulas, layout, structure));
    const middle = problems.length >> 1;
    return {
      layout,
      places,
      systemWith: (means) => (means ? systemOverStates(formulas, layout, structure, means) : usual()),
      count: problems.length,
      halves: () => [blockOf(problems.slice(0, middle)), blockOf(problems.slice(middle))],
      around(flagged) {
        const found = new Set<number>();
        for (let j = 0; j < own; j++)
          layout.partitions[j].firstStates.forEach((state, set) => {
            if (flagged(layout.starts[j] + set)) found.add(setOf[states[state]]);
          });
        return blockOf(problems.filter((k) => found.has(k)));
      },
    };
  };

  let unknowns = 0;
  for (let j = 0; j < own; j++) if (!variables[j].isHeld) unknowns += whole.starts[j + 1] - whole.starts[j];
  const count = firstStates.length;
  const length = Math.min(count, Math.ceil((count * BLOCK_UNKNOWNS) / unknowns));
  return indices(Math.ceil(count / length)).map((k) =>
    lazily(() => blockOf(indices(Math.min(length, count - k * length)).map((i) => k * length + i))),
  );
}
