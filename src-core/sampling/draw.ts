import { group } from 'd3-array';
import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { sum } from '../support/numbers';
import { ignoreProgress, type OnProgress } from '../support/progress';
import { columns, DRAW_COLUMNS } from '../simd/columns';
import type { Distribution } from './distributions';
import { designOf } from './information/design';
import { productSample } from './information/product';
import { normalQuantile } from './normal';
import { coordinate, inside, type Draw } from './point-sets';
import { BLOCK_SIZE, type Block, type Sample } from './sample';
import { applyCopula, drawnShocks, heldShocks, type Shocks } from './shocks';
import { lookUpRows } from './state-table';
import { runFinder, stratify, type Cell, type Run, type Stratum } from './strata';
import { stretchable, stretchTails } from './stretch';

export type { Draw };

/** 64 MB for each thread. A larger sample is drawn again for each pass. */
const MOST_RETAINED_NUMBERS = 2 ** 23;
const [UNITS, VALUES] = DRAW_COLUMNS;
const NORMAL_SCORE: Distribution['simple'] = { base: 'normal', shift: 0, scale: 1, isLog: false };

export function drawSample(shocks: Shocks, draw: Draw, onProgress?: OnProgress): Sample {
  if (!shocks.seen) return scatteredSample(shocks, draw, onProgress);
  const smaller = (size: number): Sample | undefined => {
    const found = unlessNoAnswer(() => drawSample(shocks, { ...draw, size }));
    return found instanceof NoAnswer ? undefined : found;
  };
  return { ...productSample(shocks, designOf(shocks, draw), draw, scatteredSample), smaller };
}

/** Streams points in blocks, so that memory does not grow with the sample. They are dealt to any strata in turn, or else equally weighted. */
export function scatteredSample(
  given: Shocks,
  draw: Draw,
  onProgress: OnProgress = ignoreProgress,
  strata = strataOf(given, draw),
): Sample {
  const shocks = drawnShocks(given);
  const size = strata ? sum(strata.map(({ points }) => points)) : draw.size;
  const copies = draw.antithetic ? 2 : 1;
  const replicate = draw.replicate + (given.common?.replicate ?? 0);
  const coordinates = shocks.used.map((_, k) =>
    coordinate({ ...draw, replicate, size: Math.ceil(size / copies) }, shocks.dimensions?.[k] ?? k),
  );
  const runsIn = strata && runFinder(strata);
  const stretched = draw.stretchesTails ? stretchable(shocks) : [];
  const held = heldShocks(shocks);
  const newColumns = (): Float64Array[] => {
    const own: Float64Array[] = [];
    for (const shock of held) own[shock] = new Float64Array(Math.min(size, BLOCK_SIZE));
    return own;
  };

  function fill(target: Float64Array[], start: number, logged: readonly number[]): Block {
    const count = Math.min(BLOCK_SIZE, size - start);
    const units = columns().view(UNITS, count);
    const runs = runsIn?.(start, count);
    const confined = runs && cellsByShock(runs);
    const weights = runs
      ? weightsOf(runs, count)
      : stretched.length > 0
        ? new Float64Array(count).fill(1 / size)
        : undefined;
    shocks.used.forEach((shock, k) => {
      coordinates[k](start / copies, Math.ceil(count / copies));
      if (draw.antithetic) (runs ? mirrorInPairs : mirrorInHalves)(units);
      if (weights && stretched.includes(shock)) stretchTails(units, weights);
      const own = confined?.get(shock) ?? [];
      for (const { cell, from, to } of own)
        if ('from' in cell) for (let i = from; i < to; i++) units[i] = inside(cell.from + cell.probability * units[i]);
      const { simple, quantile } = shocks.distributions[shock];
      const form = shocks.linked.includes(shock) ? NORMAL_SCORE : simple;
      if (form) target[shock].set(simpleQuantiles(form, count, logged.includes(shock)));
      else for (let i = 0; i < count; i++) target[shock][i] = quantile(units[i]);
      for (const { cell, from, to } of own) if ('value' in cell) target[shock].fill(cell.value, from, to);
    });
    applyCopula(shocks, target, count);
    lookUpRows(shocks.tables, target, count);
    return { count, shocks: target, logged, weights };
  }

  let retained: Map<number, Block> | undefined;
  let scratch: Float64Array[] | undefined;
  return {
    size,
    smaller: (fewer) => drawSample(given, { ...draw, sampler: 'sobol', size: fewer }),
    onProgress: (fraction) => onProgress({ stage: 'Sampling', fraction }),
    retain() {
      if (size * held.length <= MOST_RETAINED_NUMBERS) retained ??= new Map();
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

export function strataOf(shocks: Shocks, { isStratified, size }: Draw): Stratum[] | undefined {
  return isStratified ? stratify(drawnShocks(shocks), size) : undefined;
}

function mirrorInHalves(units: Float64Array): void {
  const drawn = Math.ceil(units.length / 2);
  for (let i = drawn; i < units.length; i++) units[i] = 1 - units[i - drawn];
}

/** Each point is followed by its image, so that the two fall in one stratum. */
function mirrorInPairs(units: Float64Array): void {
  for (let i = units.length - 1; i > 0; i--) units[i] = i % 2 === 0 ? units[i >> 1] : 1 - units[i >> 1];
}

function cellsByShock(runs: Run[]): Map<number, { cell: Cell; from: number; to: number }[]> {
  return group(
    runs.flatMap(({ stratum, from, to }) => stratum.cells.map((cell) => ({ cell, from, to }))),
    ({ cell }) => cell.shock,
  );
}

function weightsOf(runs: Run[], count: number): Float64Array {
  const weights = new Float64Array(count);
  for (const { stratum, from, to } of runs) weights.fill(stratum.probability / stratum.points, from, to);
  return weights;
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
