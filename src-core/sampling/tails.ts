import { brief, indices, sum } from '../support/numbers';
import { counted } from '../support/numerals';
import { ignoreProgress } from '../support/progress';
import { quoted } from '../support/suggest';
import { scatteredSample, strataOf, type Draw } from './draw';
import type { Sample } from './sample';
import { FAR_TAIL, type Shocks } from './shocks';
import { tableOf } from './state-table';
import { hasFewValues, type Cell, type Stratum } from './strata';

/** Each slice of a tail holds this many times less probability than the one before. */
const SLICE_RATIO = 16;
const MOST_POINTS_PER_SLICE = 4;
const MOST_NAMED = 4;

function describeState({ names, tables }: Shocks, shock: number, value: number): string {
  const table = tableOf(tables, shock);
  if (!table) return `The shock ${names ? quoted(names[shock]) : `number ${shock + 1}`} is ${brief(value)}`;
  const row = table.rowNames ? `The state ${quoted(table.rowNames[value])}` : `Row ${value + 1}`;
  return `${row} of the table ${quoted(table.label)} occurs`;
}

/** For each discrete shock with a value so rare that the sample probably has no point on it, a sentence that says so. */
export function unseenStates(shocks: Shocks, draw: Draw): string[] {
  const listed = listedIn(strataOf(shocks, draw));
  return shocks.used
    .flatMap((shock) => {
      const distribution = shocks.distributions[shock];
      if (!hasFewValues(distribution) || listed.has(shock)) return [];
      const { nodes, weights } = distribution.rule(0);
      const rarest = Math.min(...weights);
      if (rarest * draw.size >= 1) return [];
      return [
        `${describeState(shocks, shock, nodes[weights.indexOf(rarest)])} with a chance of ${brief(rarest, 2)}, which is too rare for ${counted(draw.size)} points to see.`,
      ];
    })
    .slice(0, MOST_NAMED);
}

export function unseenStateNotes(shocks: Shocks, draw: Draw): string[] {
  const remedy = draw.isStratified
    ? 'Use more samples.'
    : 'Use more samples, or the auto sampler, which lists such values.';
  return unseenStates(shocks, draw).map(
    (unseen) => `${unseen} The figures and their error bars may leave it out. ${remedy}`,
  );
}

function listedIn(strata: Stratum[] = []): Set<number> {
  return new Set(strata.flatMap(({ cells }) => cells.map(({ shock }) => shock)));
}

/**
 * Two samples of about `size` points that differ only beyond the reach of `draw`. In `reaching`, the last
 * 1/draw.size of each tail is followed far out; in `clipped` it stays where the outermost point typically lies.
 * Replications cannot show the difference, as they all miss the same tails.
 */
export function tailProbes(
  shocks: Shocks,
  draw: Draw,
  size: number,
): Record<'reaching' | 'clipped', Sample> | undefined {
  const edge = 1 / draw.size;
  const body: Draw = { ...draw, sampler: 'sobol', antithetic: false, size };
  const listed = listedIn(strataOf(shocks, draw));
  const probed = shocks.used.filter((shock) => !hasFewValues(shocks.distributions[shock]) && !listed.has(shock));
  const depth = Math.ceil(Math.log(edge / FAR_TAIL) / Math.log(SLICE_RATIO));
  if (probed.length === 0 || depth < 1) return undefined;

  const points = 2 * probed.length * depth * MOST_POINTS_PER_SLICE <= size ? MOST_POINTS_PER_SLICE : 1;
  const slices = indices(depth).map((k) => ({
    near: edge / SLICE_RATIO ** k,
    far: Math.max(FAR_TAIL, edge / SLICE_RATIO ** (k + 1)),
  }));
  const sampleWith = (isClipped: boolean): Sample => {
    const tails = probed.flatMap((shock) =>
      slices.flatMap(({ near, far }) => {
        const [from, width] = isClipped ? [edge / 2, 0] : [far, near - far];
        const ends: Cell[] = [from, 1 - from - width].map((start) => ({ shock, from: start, probability: width }));
        return ends.map((cell): Stratum => ({ cells: [cell], probability: near - far, points }));
      }),
    );
    const strata = [...(strataOf(shocks, body) ?? [{ cells: [], probability: 1, points: size }]), ...tails];
    const total = sum(strata.map(({ probability }) => probability));
    const normalised = strata.map((stratum) => ({ ...stratum, probability: stratum.probability / total }));
    return scatteredSample(shocks, body, ignoreProgress, normalised);
  };
  return { reaching: sampleWith(false), clipped: sampleWith(true) };
}
