import type { RiskSample } from '../../../outcome/draws';
import { spreadErrors, type Walk } from '../../../outcome/errors';
import { distributionsOf } from '../../../outcome/risk';
import { durationOf, lowerTailMean, quantileOf, sortedOutcomes, spreadOf } from '../../../outcome/spread';
import { dot, sum } from '../../../support/numbers';
import { sortOrder } from '../../../support/sorted';
import { quoted } from '../../../support/suggest';
import type { Game } from '../../model';
import type { GameRisk, GameSpread } from '../../result';
import type { GameDraws, GameSource } from './draws';
import { shocksBehind, type Tracked } from './tracked';

type Spreads = Pick<GameRisk, 'points' | 'isExact' | 'spreads'>;

/** A curve against a shock has a point in each of this many equal steps. */
const STEPS = 128;
/** The share of a sample that such a curve leaves out at each end, where a long tail would squeeze the rest. */
const ENDS = 1e-3;

/** The distribution of each outcome, in their order. One that lacks a value in some state has no finite deviation. */
export function spreadsOf(game: Game, tracked: Tracked[], source: GameSource, sample: RiskSample): Spreads | undefined {
  const read = (draws: GameDraws, withCharts: boolean): Spreads => ({
    points: draws.sample.size,
    isExact: draws.isExact,
    spreads: tracked.map((one, k) => spreadIn(game, one, draws, draws.columns[k], withCharts)),
  });
  return distributionsOf(source, sample, read, ({ spreads }) => spreads);
}

function spreadIn(game: Game, one: Tracked, draws: GameDraws, column: Float64Array, withCharts: boolean): GameSpread {
  const { outcome, name, tail, expected } = one;
  const { weights, isExact } = draws;
  if (!column.every(Number.isFinite))
    return { outcome, ...spreadOf(name, NaN, { values: Float64Array.of(NaN) }, false), sd: NaN };
  const outcomes = sortedOutcomes(column, weights, isExact);
  const mean =
    tail === undefined ? expected.value : weights ? dot(column, weights) / sum(weights) : sum(column) / column.length;
  const spread = {
    outcome,
    ...spreadOf(name, mean, outcomes, withCharts),
    ...(tail !== undefined && { cvar: { tail, value: lowerTailMean(outcomes, tail) } }),
  };
  if (!withCharts || spread.sd === 0) return spread;
  const shocks = shocksBehind(one, game).filter((shock) => shock in draws.shocks);
  if (shocks.length === 1) return { ...spread, against: curveAgainst(game, shocks[0], draws, column) };
  return isExact ? { ...spread, duration: durationOf(outcomes) } : spread;
}

function curveAgainst(
  { uncertainty }: Game,
  shock: number,
  draws: GameDraws,
  column: Float64Array,
): GameSpread['against'] {
  const along = draws.shocks[shock];
  const { isDiscrete } = uncertainty.distributions[shock];
  const outcomes = sortedOutcomes(along, draws.weights, draws.isExact);
  const [low, high] = (isDiscrete ? [0, 1] : [ENDS, 1 - ENDS]).map((level) => quantileOf(outcomes, level));
  const distinct = sortOrder(along).filter((state, k, order) => k === 0 || along[state] > along[order[k - 1]]);
  const within = distinct.filter((state) => along[state] >= low && along[state] <= high);
  const stepOf = (k: number): number => Math.floor((STEPS * (along[within[k]] - low)) / (high - low));
  const isFew = within.length <= STEPS;
  const kept = within.filter((_, k) => isFew || k === 0 || k === within.length - 1 || stepOf(k) > stepOf(k - 1));
  return {
    shock: uncertainty.names?.[shock] ?? `shock ${shock + 1}`,
    isDiscrete: isDiscrete && isFew,
    points: kept.map((state) => ({ x: along[state], y: column[state] })),
  };
}

export function spreadsWalk(tracked: Tracked[], { spreads }: Spreads): Walk<NonNullable<GameSpread['errors']>[]> {
  return (errorOf) =>
    spreads.map((spread, k) => {
      const { scale, label = '' } = tracked[k].expected;
      const phrase = `the risk of ${quoted(label)}`;
      const size = Math.max(scale, spread.sd);
      return {
        ...spreadErrors(errorOf, spread, phrase, scale),
        mean: errorOf(phrase, spread.cvar && spread.mean, size),
        cvar: errorOf(phrase, spread.cvar?.value, size),
      };
    });
}
