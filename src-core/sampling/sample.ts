export const BLOCK_SIZE = 1024;

/** Some consecutive points of a sample. Its arrays may be longer than `count`, and are reused. */
export interface Block {
  count: number;
  /** A column for each shock, by the shock's index; shocks that nothing uses have none. */
  shocks: Float64Array[];
  /** A column for each variable that is set after the shocks, by the variable's index. */
  recourse?: Float64Array[];
  /** Probabilities; absent where every point weighs 1/size. */
  weights?: Float64Array;
  /** The shocks whose columns hold logarithms. */
  logged?: readonly number[];
}

/** Weighted points in the space of shocks: what every sampler and quadrature rule gives. */
export interface Sample {
  readonly size: number;
  /** All blocks, or those from `first` up to but not including `end`. `wantsLogs` names shocks that may come as logarithms. */
  forEachBlock(visit: (block: Block) => void, first?: number, end?: number, wantsLogs?: readonly number[]): void;
  /** To be told how far a long pass has come. */
  onProgress?: (fraction: number) => void;
  /** Announces many passes, so that the points are kept if they fit in memory. */
  retain(): void;
  /** Fewer points from the same distribution, evenly spread. */
  smaller?: (size: number) => Sample | undefined;
}

export function storedSample(shocks: Float64Array[], weights: Float64Array, recourse?: Float64Array[]): Sample {
  const blocks: Block[] = [];
  for (let start = 0; start < weights.length; start += BLOCK_SIZE) {
    const end = Math.min(start + BLOCK_SIZE, weights.length);
    blocks.push({
      count: end - start,
      shocks: shocks.map((column) => column.subarray(start, end)),
      recourse: recourse?.map((column) => column.subarray(start, end)),
      weights: weights.subarray(start, end),
    });
  }
  return {
    size: weights.length,
    forEachBlock: (visit, first, end) => blocks.slice(first, end).forEach(visit),
    retain: () => undefined,
  };
}

/** Visits the points one by one. The array of shocks is the visitor's to keep. */
export function forEachPoint(sample: Sample, visit: (shocks: Float64Array, weight: number) => void): void {
  sample.forEachBlock(({ count, shocks, weights }) => {
    for (let i = 0; i < count; i++) {
      const point = new Float64Array(shocks.length);
      shocks.forEach((column, shock) => (point[shock] = column[i]));
      visit(point, weights ? weights[i] : 1 / sample.size);
    }
  });
}

/** A small stand-in for a large sample, on which a search is cheap; otherwise the sample itself. */
export function pilotOf(sample: Sample, size = BLOCK_SIZE): Sample {
  return (sample.size > 2 * size ? sample.smaller?.(size) : undefined) ?? sample;
}

/** The shocks at one point of a sample. */
export function pointAt(sample: Sample, index: number): number[] {
  const block = Math.floor(index / BLOCK_SIZE);
  let point: number[] = [];
  sample.forEachBlock(({ shocks }) => (point = shocks.map((column) => column[index % BLOCK_SIZE])), block, block + 1);
  return point;
}

/** The sample's points and then one more, all equally likely. */
export function withPoint(sample: Sample, point: number[]): Sample {
  const size = sample.size + 1;
  const columns = point.map((value) => new Float64Array(size).fill(value));
  let start = 0;
  sample.forEachBlock(({ count, shocks }) => {
    columns.forEach((column, shock) => column.set(shocks[shock].subarray(0, count), start));
    start += count;
  });
  return storedSample(columns, new Float64Array(size).fill(1 / size));
}
