import { ignoreProgress, type OnProgress } from '../support/progress';
import { columns, DRAW_COLUMNS } from '../simd/columns';
import type { Distribution } from './distributions';
import { normalQuantile } from './normal';
import { coordinate, type PointSet } from './point-sets';
import { BLOCK_SIZE, type Block, type Sample } from './sample';
import { applyCopula, type Shocks } from './shocks';

export interface Draw extends PointSet {
  /** Half of the points are the mirror images of the other half. */
  antithetic: boolean;
}

/** 64 MB for each thread. A larger sample is drawn again for each pass. */
const MOST_RETAINED_NUMBERS = 2 ** 23;
const [UNITS, VALUES] = DRAW_COLUMNS;
const NORMAL_SCORE: Distribution['simple'] = { base: 'normal', shift: 0, scale: 1, isLog: false };

/** Streams equally weighted points in blocks, so that memory does not grow with the sample. */
export function drawSample(shocks: Shocks, draw: Draw, onProgress: OnProgress = ignoreProgress): Sample {
  const { size, antithetic } = draw;
  const copies = antithetic ? 2 : 1;
  const coordinates = shocks.used.map((_, dimension) =>
    coordinate({ ...draw, size: Math.ceil(size / copies) }, dimension),
  );
  const newColumns = (): Float64Array[] => {
    const own: Float64Array[] = [];
    for (const shock of shocks.used) own[shock] = new Float64Array(Math.min(size, BLOCK_SIZE));
    return own;
  };

  function fill(target: Float64Array[], start: number, logged: readonly number[]): Block {
    const { memory } = columns();
    const count = Math.min(BLOCK_SIZE, size - start);
    const drawn = Math.ceil(count / copies);
    shocks.used.forEach((shock, dimension) => {
      coordinates[dimension](start / copies, drawn);
      for (let i = drawn; i < count; i++) memory[UNITS + i] = 1 - memory[UNITS + i - drawn];
      const { simple, quantile } = shocks.distributions[shock];
      const form = shocks.linked.includes(shock) ? NORMAL_SCORE : simple;
      if (form) target[shock].set(simpleQuantiles(form, count, logged.includes(shock)));
      else for (let i = 0; i < count; i++) target[shock][i] = quantile(memory[UNITS + i]);
    });
    applyCopula(shocks, target, count);
    return { count, shocks: target, logged };
  }

  let retained: Map<number, Block> | undefined;
  let scratch: Float64Array[] | undefined;
  return {
    size,
    smaller: (fewer) => drawSample(shocks, { ...draw, sampler: 'sobol', size: fewer }),
    onProgress: (fraction) => {
      onProgress({ stage: 'Sampling', fraction });
    },
    retain() {
      if (size * shocks.used.length <= MOST_RETAINED_NUMBERS) retained ??= new Map();
    },
    forEachBlock(visit, first = 0, end = Infinity, wantsLogs = []) {
      // Kept blocks serve every later pass, so they hold the shocks themselves.
      const logged = retained
        ? []
        : wantsLogs.filter((shock) => shocks.distributions[shock].simple?.isLog && !shocks.linked.includes(shock));
      for (let index = first; index < end && index * BLOCK_SIZE < size; index++) {
        const block =
          retained?.get(index) ??
          fill(retained ? newColumns() : (scratch ??= newColumns()), index * BLOCK_SIZE, logged);
        retained?.set(index, block);
        visit(block);
      }
    },
  };
}

function simpleQuantiles(
  { base, shift, scale, isLog }: NonNullable<Distribution['simple']>,
  count: number,
  staysLog: boolean,
): Float64Array {
  const simd = columns();
  if (base === 'normal') simd.normalQuantile(VALUES, UNITS, count, normalQuantile);
  simd.affine(VALUES, base === 'normal' ? VALUES : UNITS, count, scale, shift);
  if (isLog && !staysLog) simd.apply('exp', VALUES, VALUES, count);
  return simd.view(VALUES, count);
}
