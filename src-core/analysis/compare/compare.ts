import { rollup } from 'd3-array';
import { InputError } from '../../support/errors';
import { memoised } from '../../support/memo';
import { best, sum } from '../../support/numbers';
import { ignoreProgress, type OnProgress } from '../../support/progress';
import { standardDeviation } from '../../sampling/figures';
import { idOf } from '../../outcome/figures';
import { oligopolyOf } from '../../scenario/kinds';
import type { FirmSpec, Scenario } from '../../scenario/schema';
import { isAnswer, type Answer } from '../../solve';
import { hasNegativeMarginal } from '../edits/savings';
import { logitMerger } from '../logit/merger';
import { isUnproved, partsOf } from '../outcome-of';
import { commonDraws, isSampled } from '../variations';
import { ROUNDING } from './change';
import { differencesBetween, type Differences, type Solved } from './differences';
import { withFurtherFigures } from './further-figures';
import { compensatingSaving, formerRows, mergedPlants, withSaving } from './merger';
import {
  hasRuleErrors,
  onCoarserRule,
  onSampleOf,
  pairingOf,
  replicationsOf,
  solveAlike,
  solveLike,
  type Pairing,
  type Side,
} from './paired';
import { releasedChange, type Comparison, type MarketChange, type MergerScreen, type SampledChanges } from './result';
import type { NamedScenario } from './sides';
import { unitCostSaved } from './variable-costs';

/** The two sides as they were solved for their differences, and the errors of those where they were measured. */
interface Contrast {
  before: Side;
  after: Side;
  differences: Differences;
  /** By the figures' ids: the errors that quadrature leaves in the changes, and those with sampling's too. */
  ruleErrors?: Map<string, number>;
  standardErrors?: Map<string, number>;
  noise?: { pairing: Pairing; beforeRuns: Runs };
}

type Runs = (Solved | undefined)[];

/** The sum of these changes' variances decides between two ways of estimating all of them. */
const HEADLINE_CHANGES = ['objective', 'consumerSurplus', 'producerSurplus'];
/** The step in the saving over which the price's slope is read. */
const SAVING_STEP = 1e-3;

function requireOneKind(scenarios: Scenario[]): void {
  const kinds = [...new Set(scenarios.map(({ kind }) => kind))].sort();
  if (kinds.length < 2) return;
  const remedy = !scenarios.every(oligopolyOf)
    ? ''
    : ' State the market as a network of one, under the name that it has in the other. "Add a market" does so for a kept baseline.';
  throw InputError.at([], `A ${kinds[0]} cannot be compared with a ${kinds[1]}.${remedy}`);
}

/** Solves several scenarios on common random numbers and sets each against the first. */
export function compare(scenarios: Scenario[], onProgress: OnProgress = ignoreProgress): Comparison {
  return compareSides(
    scenarios.map((scenario) => ({ scenario })),
    onProgress,
  );
}

/** The same, where a side may say which of its plants a compensating saving is for. */
export function compareSides(sides: Pick<NamedScenario, 'scenario' | 'savers'>[], onProgress: OnProgress): Comparison {
  const scenarios = sides.map(({ scenario }) => scenario);
  requireOneKind(scenarios);
  const options = { details: false, common: commonDraws(scenarios) };
  const solved = solveAlike(scenarios, options, onProgress);
  const [first, ...others] = solved.map(({ scenario, result }): Side | undefined =>
    isAnswer(result) ? { scenario, options, answer: result } : undefined,
  );
  const parts = others.map((other, k) =>
    first && other
      ? describe(contrast(...withFurtherFigures(first, other), onProgress), sides[k + 1].savers, onProgress)
      : undefined,
  );
  const logit = others.map((other) => (first && other && logitMerger(first, other)) ?? null);
  return {
    results: solved.map(({ result }) => result),
    changes: parts.map((part) => part?.change ?? null),
    ...(logit.some(Boolean) && { logit }),
    ...(parts.some((part) => part?.sampled) && { sampledChanges: parts.map((part) => part?.sampled ?? null) }),
  };
}

/**
 * Where only one side needs a sample, solving the other on it too usually cancels most of the error.
 * It adds error instead if a noisy shock matters to the exact side alone, so both ways are measured.
 */
function contrast(before: Side, after: Side, onProgress: OnProgress): Contrast {
  const sampled = [before, after].filter(({ answer }) => isSampled(answer));
  const pairing = pairingOf(sampled);
  const runsOf = memoised((side: Side) => replicationsOf(side, pairing, onProgress));
  const between = (from: Side, to: Side): Contrast => {
    const differences = differencesBetween(from, to);
    const ruleErrors = ruleErrorsBetween(from, to, differences);
    const contrasted = { before: from, after: to, differences, ruleErrors };
    if (sampled.length === 0) return { ...contrasted, standardErrors: ruleErrors };
    if (pairing.replications < 2) return contrasted;
    const standardErrors = errorsBetween(runsOf(from), runsOf(to), pairing, ruleErrors);
    return { ...contrasted, standardErrors, noise: { pairing, beforeRuns: runsOf(from) } };
  };

  const plain = between(before, after);
  if (sampled.length !== 1 || !plain.noise) return plain;
  const twin = onSampleOf(sampled[0] === before ? after : before, sampled[0]);
  if (!twin) return plain;
  const paired = sampled[0] === before ? between(before, twin) : between(twin, after);
  return varianceOf(paired) < varianceOf(plain) ? paired : plain;
}

/** How far each change moves under coarser rules. Nothing unless a side has error bars from adaptive quadrature. */
function ruleErrorsBetween(before: Side, after: Side, { figures }: Differences): Map<string, number> | undefined {
  if (![before, after].some(hasRuleErrors)) return undefined;
  const [from, to] = [before, after].map(onCoarserRule);
  const coarser = new Map(from && to && differencesBetween(from, to).figures.map(({ id, change }) => [id, change]));
  return new Map(figures.map(({ id, change }) => [id, Math.abs((change ?? NaN) - (coarser.get(id) ?? NaN))]));
}

/** By the figures' ids. */
function errorsBetween(
  before: Runs,
  after: Runs,
  { share }: Pairing,
  ruleErrors: Map<string, number> | undefined,
): Map<string, number> {
  const changes = before.flatMap((from, run) => {
    const to = after[run];
    return from && to ? differencesBetween(from, to).figures : [];
  });
  return rollup(
    changes,
    (runs) =>
      Math.hypot(
        Math.sqrt(share) * standardDeviation(runs.map(({ change }) => change ?? NaN)),
        ruleErrors?.get(runs[0].id) ?? 0,
      ),
    ({ id }) => id,
  );
}

function varianceOf({ standardErrors }: Contrast): number {
  const errors = HEADLINE_CHANGES.map((id) => standardErrors?.get(id) ?? NaN).filter(Number.isFinite);
  return errors.length > 0 ? sum(errors.map((error) => error ** 2)) : Infinity;
}

function describe(
  contrasted: Contrast,
  savers: string[] | undefined,
  onProgress: OnProgress,
): { change?: MarketChange; sampled?: SampledChanges } {
  const { differences, standardErrors } = contrasted;
  const saving = savingIn(contrasted, savers, onProgress);
  const change = differences.outcome && { ...releasedChange(differences.outcome), ...saving?.screen };
  if (!standardErrors) return { change };

  const figures = [
    ...differences.figures.map(({ id, change: value }) => ({ id, value, error: standardErrors.get(id) })),
    { id: 'compensatingSaving', value: saving?.screen.compensatingSaving, error: saving?.errors?.cut },
    { id: 'compensatingShare', value: saving?.screen.compensatingShare, error: saving?.errors?.share },
  ];
  const sampled: SampledChanges = {};
  for (const { id, value, error = NaN } of figures)
    if (typeof value === 'number' && Number.isFinite(value + error))
      sampled[id] = { change: value, standardError: error };
  return { change, sampled };
}

/** Nothing unless some firms merge. */
function savingIn(
  { before, after, differences: { outcome }, ruleErrors, standardErrors, noise }: Contrast,
  savers: string[] | undefined,
  onProgress: OnProgress,
): { screen: Omit<MergerScreen, 'hhiAtOldShares'>; errors?: { cut: number; share: number } } | undefined {
  const [from, to] = [oligopolyOf(before.scenario), oligopolyOf(after.scenario)];
  const joined = outcome ? mergedPlants(outcome.before.plants, outcome.after.plants) : [];
  // The buyer in a remedy joins plants too, but claims no saving.
  const merged = joined.filter((plants) => !savers || plants.some((name) => savers.includes(name)));
  if (merged.length === 0 || !from || !to) return undefined;
  const without = (whyNoSaving: string) => ({
    screen: { compensatingSaving: null, compensatingShare: null, whyNoSaving },
  });
  if (isUnproved(before.answer) || isUnproved(after.answer))
    return without("The leader's optimum is only local, so a change of price could come from the search.");

  onProgress({ stage: 'Finding the saving that keeps the price', fraction: 0 });
  const scenarioWith = (saving: number): typeof from => withSaving(from, to, merged, saving);
  const rounding = ROUNDING[from.kind];
  const old = pricesIn(before.answer);
  const answerWith = memoised((saving: number) => solveLike(after, scenarioWith(saving)));
  /** Of all prices, the one that is highest against its old level, on the scale of that level. */
  const worstWith = (saving: number): { id: string; ratio: number } => {
    const found = answerWith(saving);
    const ratios = [...(found ? pricesIn(found) : [])].flatMap(([id, price]) => {
      const level = old.get(id);
      return level === undefined ? [] : { id, ratio: 1 + (price - level) / (Math.abs(level) || 1) };
    });
    // A market that the merger does not reach would hide the others' slope from the search.
    const moving = ratios.filter(({ ratio }) => Math.abs(ratio - 1) > rounding / 2);
    return best(moving.length > 0 ? moving : ratios, ({ ratio }) => ratio) ?? { id: '', ratio: NaN };
  };
  const plants = merged.flat();
  const former = formerRows<FirmSpec>(from.firms);
  const belowZero = plants.flatMap((name) => former(name) ?? []).filter(({ cost }) => hasNegativeMarginal(from, cost));
  const found = compensatingSaving((saving) => worstWith(saving).ratio - 1, rounding, [
    ...new Set(belowZero.map(({ name }) => name)),
  ]);
  if ('unavailable' in found) return without(found.unavailable);
  const { saving: cut } = found;
  const shareBetween = (was: Answer | undefined, is: Answer | undefined): number =>
    was && is
      ? unitCostSaved({ scenario: from, answer: was }, { scenario: scenarioWith(cut), answer: is }, plants)
      : NaN;
  const share = cut === 0 ? 0 : shareBetween(before.answer, answerWith(cut));
  const screen = { compensatingSaving: cut, compensatingShare: Number.isFinite(share) ? share : null };
  if (!standardErrors || cut === 0) return { screen };

  // The delta method: each sample's own cut is the one that undoes its change of price, along the price's slope in the cut.
  const step = cut * SAVING_STEP;
  const { id, ratio } = worstWith(cut - step);
  const priceSlope = ((1 - ratio) * Math.abs(old.get(id) ?? NaN)) / step;
  const shareSlope = (share - shareBetween(before.answer, answerWith(cut - step))) / step;
  const shiftOn = (was: Solved | undefined, is: Solved | undefined): { cut: number; share: number } => {
    if (!was || !is) return { cut: NaN, share: NaN };
    const more = ((pricesIn(was.answer).get(id) ?? NaN) - (pricesIn(is.answer).get(id) ?? NaN)) / priceSlope;
    return { cut: more, share: shareBetween(was.answer, is.answer) + shareSlope * more - share };
  };
  const saved = { ...after, scenario: scenarioWith(cut) };
  const runs = noise && replicationsOf(saved, noise.pairing, onProgress);
  const shifts = runs?.map((is, run) => shiftOn(noise?.beforeRuns[run], is)) ?? [];
  const coarser = hasRuleErrors(after) ? onCoarserRule(saved) : { ...saved, answer: answerWith(cut) ?? after.answer };
  const byRule = ruleErrors && shiftOn(onCoarserRule(before), coarser);
  const errorOf = (key: 'cut' | 'share'): number =>
    Math.hypot(
      noise ? Math.sqrt(noise.pairing.share) * standardDeviation(shifts.map((shift) => shift[key])) : 0,
      byRule?.[key] ?? 0,
    );
  return { screen, errors: { cut: errorOf('cut'), share: errorOf('share') } };
}

/** By their names in sweeps. */
function pricesIn(answer: Answer): Map<string, number> {
  const { markets = [] } = partsOf(answer) ?? {};
  return new Map(
    markets.flatMap(({ name, price }) => (price === null ? [] : [[idOf('markets', name, 'price'), price]])),
  );
}
