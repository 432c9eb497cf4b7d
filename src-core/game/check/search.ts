import { uniformStream } from '../../sampling/random';
import { clamp, indices, spaced } from '../../support/numbers';
import type { Replies } from './replies';

/** A variable is tried alone at these distances to either side, in natural sizes, and at so many even steps between its bounds. */
const DISTANCES = [1e-3, 0.03, 0.1, 0.3, 0.6, 1, 2, 4, 10, 100, 1e4];
const STEPS = 33;
/** Points in all such scans. A player of very many variables gets only some scanned. */
const MOST_SCANNED = 20_000;
/** Starts past the fewest are taken while the local searches have cost fewer operations than this. */
const STARTS = { fewest: 6, most: 40, operations: 2e6 };
/** Where a variable has no bound, starts lie within this many natural sizes, taken in turn. */
const RADII = [3, 1, 10];
/** The first and last steps in natural sizes, and the most points. */
const COMPASS = { first: 1e-2, last: 1e-5, points: 200 };

/** Each variable alone across its range, and then the whole problem from starts spread over the bounds, their ends included. */
export function searchReplies(replies: Replies, effort: number): void {
  const { start, sizes } = replies;
  const { variables } = replies.program;
  const random = uniformStream(1);
  const pointAt = (share: () => number, radius: number): Float64Array =>
    start.map((value, j) => {
      const { lower, upper } = variables[j];
      const low = Number.isFinite(lower) ? lower : value - radius * sizes[j];
      const high = Number.isFinite(upper) ? upper : value + radius * sizes[j];
      return low + share() * (high - low);
    });

  const stride = Math.ceil((start.length * (2 * DISTANCES.length + STEPS)) / MOST_SCANNED);
  for (const j of indices(start.length).filter((k) => k % stride === 0)) {
    const { lower, upper } = variables[j];
    const around = DISTANCES.flatMap((distance) => [start[j] - distance * sizes[j], start[j] + distance * sizes[j]]);
    const values = [...around, lower, upper, ...spaced(lower, upper, STEPS)].filter(Number.isFinite);
    replies.scan(j, [...new Set(values.map((value) => clamp(value, lower, upper)))]);
  }

  const nudged = start.map((value, j) =>
    clamp(value + DISTANCES[1] * sizes[j] * (random() - 0.5), variables[j].lower, variables[j].upper),
  );
  const first = [
    replies.best && replies.best !== start ? replies.best : nudged,
    ...[0, 1].map((end) => pointAt(() => end, RADII[0])),
  ];
  const isAffordable = (count: number): boolean =>
    count < Math.max(first.length, effort * STARTS.fewest) ||
    (count < effort * STARTS.most && replies.spent < effort * STARTS.operations);
  for (let count = 0; isAffordable(count); count++) {
    const corner = (): number => Math.round(random());
    const from = first.at(count) ?? pointAt(count % 3 === 2 ? corner : random, RADII[count % RADII.length]);
    replies.offer(from);
    replies.descendFrom(from);
  }
}

/** Tries each variable alone to either side of the best reply, in ever shorter steps, without any derivative. */
export function compassSearch(replies: Replies): void {
  const { sizes, program } = replies;
  let left = COMPASS.points;
  for (let step = COMPASS.first; step > COMPASS.last; step /= 2)
    for (const [j, { lower, upper }] of program.variables.entries())
      for (const sign of [1, -1]) {
        const { best } = replies;
        if (best && left-- > 0) replies.offer(best.with(j, clamp(best[j] + sign * step * sizes[j], lower, upper)));
      }
}
