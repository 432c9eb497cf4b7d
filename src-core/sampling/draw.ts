import { ignoreProgress, type OnProgress } from '../progress';
import { normalQuantile } from './normal';
import { coordinate, type PointSet } from './point-sets';
import { BLOCK_SIZE, type Block, type Sample } from './sample';
import { applyCopula, type Shocks } from './shocks';

export interface Draw extends PointSet {
  /** Half of the points are the mirror images of the other half. */
  antithetic: boolean;
}

/** 128 MB. A larger sample is drawn again for each pass. */
const MOST_RETAINED_NUMBERS = 2 ** 24;
const BLOCKS_BETWEEN_REPORTS = 512;

/** Streams equally weighted points in blocks, so that memory does not grow with the sample. */
export function drawSample(shocks: Shocks, draw: Draw, onProgress: OnProgress = ignoreProgress): Sample {
  const { size, antithetic } = draw;
  const copies = antithetic ? 2 : 1;
  const coordinates = shocks.used.map((_, dimension) =>
    coordinate({ ...draw, size: Math.ceil(size / copies) }, dimension),
  );
  const newColumns = (): Float64Array[] => {
    const columns: Float64Array[] = [];
    for (const shock of shocks.used) columns[shock] = new Float64Array(Math.min(size, BLOCK_SIZE));
    return columns;
  };

  function fill(columns: Float64Array[], start: number): Block {
    const count = Math.min(BLOCK_SIZE, size - start);
    const drawn = Math.ceil(count / copies);
    shocks.used.forEach((shock, dimension) => {
      const column = columns[shock];
      coordinates[dimension](column, start / copies, drawn);
      for (let i = drawn; i < count; i++) column[i] = 1 - column[i - drawn];
      const quantile = shocks.linked.includes(shock) ? normalQuantile : shocks.distributions[shock].quantile;
      for (let i = 0; i < count; i++) column[i] = quantile(column[i]);
    });
    applyCopula(shocks, columns, count);
    return { count, shocks: columns };
  }

  let retained: Block[] | undefined;
  return {
    size,
    smaller: (fewer) => drawSample(shocks, { ...draw, sampler: 'sobol', size: fewer }),
    retain() {
      if (size * shocks.used.length <= MOST_RETAINED_NUMBERS) retained ??= [];
    },
    forEachBlock(visit) {
      const scratch = retained ? [] : newColumns();
      for (let index = 0, start = 0; start < size; index++, start += BLOCK_SIZE) {
        visit(retained ? (retained[index] ??= fill(newColumns(), start)) : fill(scratch, start));
        if ((index + 1) % BLOCKS_BETWEEN_REPORTS === 0) onProgress({ stage: 'Sampling', fraction: start / size });
      }
    },
  };
}
