import { clamp, indices } from '../support/numbers';
import { columns, DRAW_COLUMNS } from '../simd/columns';
import { deriveKey, permutation, scramble, toUnit, WORD } from './random';
import { BLOCK_SIZE } from './sample';
import { sobolCoordinate } from './sobol';

export const SAMPLERS = ['monte-carlo', 'sobol', 'halton', 'hammersley', 'latin-hypercube'] as const;
export type Sampler = (typeof SAMPLERS)[number];

export function isQuasiRandom(sampler: Sampler): boolean {
  return sampler === 'sobol' || sampler === 'halton' || sampler === 'hammersley';
}

export interface PointSet {
  sampler: Sampler;
  size: number;
  seed: number;
  /** 0 is the sample behind the answer; others are its independent randomisations. */
  replicate: number;
}

export interface Draw extends PointSet {
  /** Half of the points are the mirror images of the other half. */
  antithetic: boolean;
  /** The states of discrete shocks get their exact probabilities as weights. The sample may then be a little smaller. */
  isStratified?: boolean;
  /** Unbounded shocks are followed far into their tails. The weights then add up to one only roughly. */
  stretchesTails?: boolean;
  /** Where shocks are seen: with further points, of almost no weight, near or at the ends of their ranges. */
  extremes?: 'near' | 'at';
}

/** Writes one coordinate, in (0, 1), of the points `start` to `start + count − 1` into the first of the draw columns. */
export type Coordinate = (start: number, count: number) => void;

export function coordinate({ sampler, size, seed, replicate }: PointSet, dimension: number): Coordinate {
  const key = deriveKey(seed, replicate, dimension);
  const keys = indices(16).map((word) => scramble(key + word));
  // Each block has its own generators, so blocks can be drawn in any order.
  const random: Coordinate = (start, count) => {
    const blockKey = scramble((2 * start) / BLOCK_SIZE);
    columns().random(DRAW_COLUMNS[0], count, (word) => scramble(keys[word] + scramble(blockKey + word)));
  };
  switch (sampler) {
    case 'monte-carlo':
      return random;
    case 'sobol':
      return sobolCoordinate(dimension, key);
    case 'halton': {
      const base = prime(dimension);
      return pointwise((index) => scrambledRadicalInverse(index, base, key));
    }
    case 'hammersley': {
      // The set itself has no randomness; its replicates are random rotations of it.
      const shift = replicate === 0 ? 0 : toUnit(key);
      if (dimension === 0) return pointwise((index) => ((index + 0.5) / size + shift) % 1);
      const base = prime(dimension - 1);
      const halfCell = 0.5 / base ** Math.ceil(Math.log(size) / Math.log(base) - 1e-12);
      return pointwise((index) => (radicalInverse(index, base) + halfCell + shift) % 1);
    }
    case 'latin-hypercube': {
      const stratum = permutation(size, key);
      return (start, count) => {
        random(start, count);
        const out = columns().view(DRAW_COLUMNS[0], count);
        for (let i = 0; i < count; i++) out[i] = inside((stratum(start + i) + out[i]) / size);
      };
    }
  }
}

function pointwise(at: (index: number) => number): Coordinate {
  return (start, count) => {
    const out = columns().view(DRAW_COLUMNS[0], count);
    for (let i = 0; i < count; i++) out[i] = inside(at(start + i));
  };
}

/** Keeps a coordinate, and its mirror image, off the ends of the interval. */
export function inside(unit: number): number {
  return clamp(unit, Number.EPSILON, 1 - Number.EPSILON);
}

function radicalInverse(index: number, base: number): number {
  let value = 0;
  for (let cell = 1 / base; index > 0; cell /= base, index = Math.floor(index / base)) value += (index % base) * cell;
  return value;
}

/** Each digit goes through a random affine map chosen by the digits before it: a nested scramble. */
function scrambledRadicalInverse(index: number, base: number, key: number): number {
  let value = 0;
  let cell = 1;
  for (let state = key; cell > 1 / WORD; index = Math.floor(index / base)) {
    const digit = index % base;
    const multiplier = 1 + ((scramble(state + 1) >>> 1) % (base - 1));
    cell /= base;
    value += ((multiplier * digit + (scramble(state + 2) >>> 1)) % base) * cell;
    state = scramble(state + 3 + digit);
  }
  return value + cell / 2;
}

const primes = [2];

function prime(index: number): number {
  for (let candidate = primes[primes.length - 1] + 1; primes.length <= index; candidate++) {
    if (primes.every((known) => candidate % known !== 0)) primes.push(candidate);
  }
  return primes[index];
}

export function isSampler(name: string): name is Sampler {
  return SAMPLERS.some((sampler) => sampler === name);
}
