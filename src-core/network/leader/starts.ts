import type { LeaderVariables } from './variables';

export const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * A start that ships these multiples of a point's flows, by market. Peaks mostly differ in whether the leader presses
 * a region's rivals below their capacities, so an ascent from far above or below finds the outermost in every region.
 */
export function scaledStart(
  variables: LeaderVariables,
  point: Float64Array,
  factorOf: (market: number) => number,
): Float64Array {
  const { paths, firstPath, variableScales } = variables;
  return variables.interior((path) => {
    const j = firstPath + path;
    return (point[j] / variableScales[j]) * factorOf(paths[path].market) + 0.01;
  });
}

/**
 * Starts of all sizes and mixes, from Weyl sequences so that they repeat. Every other is the best point known, with its
 * sales in each market scaled by a factor between 2^−1.5 and 2^1.5.
 */
export function scatteredStart(variables: LeaderVariables, known: Float64Array | undefined, k: number): Float64Array {
  const noise = (j: number): number => (k * GOLDEN + (j + 1) * k * Math.SQRT2 + j * j * Math.PI) % 1;
  if (known && k % 2 === 0) return scaledStart(variables, known, (market) => 2 ** (3 * noise(market) - 1.5));
  const level = [1, 0.03, 0.5, 0.15][(k >> 1) % 4];
  return variables.interior((path) => 3 * level * (1e-3 + noise(variables.paths.length + path) ** 2));
}

export function centreOf(variables: LeaderVariables): Float64Array {
  return variables.interior(() => 0.3);
}

/** The central path keeps about τ² from the bounds, so a start is moved that far inside. */
export function inside(variables: LeaderVariables, point: Float64Array, smoothing: number): Float64Array {
  const [centre, share] = [centreOf(variables), 30 * smoothing * smoothing];
  return point.map((value, j) => value + share * (centre[j] - value));
}
