import { best } from '../../../support/numbers';
import { newtonOnActiveSets, TOLERANCE } from '../active-set';
import type { Scales } from '../scales';
import { isSolved } from '../search';
import { accepted, solveSystem, type Found, type SolveOptions } from '../solution';
import type { System } from '../system';
import type { Block } from './blocks';

/** The problem at a point: it gives a block's system, its scales and its part of that point. */
export type Posed = (block: Block) => [System, Scales, Float64Array];

/**
 * The states that Newton's method leaves unsolved go on by themselves. A block that the quick methods cannot solve is
 * halved, until the states that need the slow ones stand alone.
 */
export function solveBlock(block: Block, posed: Posed, options: SolveOptions): Found {
  const [system, scales, start] = posed(block);
  if (block.count === 1) return plain(solveSystem(system, scales, start, options));
  const inParts = (parts: Block[], others: Float64Array): Found => {
    const placeOf = new Map(Array.from(block.places, (place, j) => [place, j]));
    const found: Found[] = [];
    // One state without a solution settles the matter.
    for (const part of parts) if (found.every((own) => own.isSolved)) found.push(solveBlock(part, posed, options));
    return joined(found, (k) => parts[k].places.map((place) => placeOf.get(place) ?? 0), others);
  };

  if (options.isWarm) {
    const near = newtonOnActiveSets(system, scales, start);
    if (isSolved(near)) return plain(accepted(system, scales, near, options));
    const rest = near.residual < Infinity ? block.around((j) => near.misses[j] > TOLERANCE) : block;
    if (rest.count <= block.count / 2) {
      const found = inParts([rest], near.x);
      if (found.isSolved) return plain(solveSystem(system, scales, found.x, options));
      return { ...plain(accepted(system, scales, near, { isUntidied: true })), worst: found.worst };
    }
  }
  const together = solveSystem(system, scales, start, { ...options, isLocal: true, hasTriedNewton: true });
  return together.isSolved ? plain(together) : inParts(block.halves(), together.x);
}

export function plain({ x, isSolved, residual, worst, inLimitOnly }: Found): Found {
  return { x, isSolved, residual, worst, inLimitOnly };
}

export function joined(parts: Found[], placesOf: (part: number) => Int32Array, start: Float64Array): Found {
  const x = start.slice();
  let inLimitOnly: number | undefined;
  parts.forEach((part, k) => {
    const places = placesOf(k);
    for (let j = 0; j < places.length; j++) x[places[j]] = part.x[j];
    if (part.inLimitOnly !== undefined) inLimitOnly ??= places[part.inLimitOnly];
  });
  const k = best([...parts.keys()], (own) => parts[own].residual) ?? 0;
  const { residual, worst } = parts[k];
  return {
    x,
    inLimitOnly,
    residual,
    worst: placesOf(k)[worst],
    isSolved: parts.every((part) => part.isSolved),
  };
}
