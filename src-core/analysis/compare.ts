import { InputError } from '../support/errors';
import { sum } from '../support/numbers';
import { ignoreProgress, type OnProgress } from '../support/progress';
import { standardDeviation } from '../sampling/figures';
import { outlineOf } from '../scenario/kinds';
import { namesUsedBy } from '../scenario/names';
import type { Scenario } from '../scenario/schema';
import { isAnswer, type Answer, type Result } from '../solve';
import { differencesBetween, type Differences } from './differences';
import { compensatingSaving, mergedPlants, withSaving } from './merger';
import {
  commonDraws,
  isSampled,
  onSampleOf,
  pairingOf,
  replicationsOf,
  solveAlike,
  solveLike,
  type Pairing,
  type Side,
} from './paired';

/** From the first scenario to another. Null where the change has no finite value. */
export interface WelfareChange {
  consumerSurplus: number | null;
  producerSurplus: number;
  taxRevenue: number;
  welfare: number | null;
}

/** What agencies screen a merger on. */
export interface MergerScreen {
  /** The rise in HHI with every share held as it was before. Null if nothing was made. */
  hhiAtOldShares: number | null;
  /** The least share of the merging firms' former variable costs that they must save for the price not to rise. */
  compensatingSaving: number | null;
  /** Why that is null. */
  whyNoSaving?: string;
}

export type MarketChange = WelfareChange & Partial<MergerScreen>;

/** By the name of the figure, as in sweeps. */
export type SampledChanges = Record<string, { change: number; standardError: number }>;

export interface Comparison {
  results: Result[];
  /** One for each scenario after the first; null unless both are markets with an answer. */
  changes: (MarketChange | null)[];
  /** Likewise, where replications ran: the change in every figure, with its own error. */
  sampledChanges?: (SampledChanges | null)[];
}

/** The two sides as they were solved for their differences, and the errors of those where replications ran. */
interface Contrast {
  before: Side;
  after: Side;
  differences: Differences;
  noise?: { pairing: Pairing; beforeRuns: Runs; standardErrors: Differences };
}

type Runs = (Answer | undefined)[];

/** The sum of these changes' variances decides between two ways of estimating all of them. */
const HEADLINE_CHANGES = ['objective', 'consumerSurplus', 'producerSurplus'];
/** The step in the saving over which the price's slope is read. */
const SAVING_STEP = 1e-3;

/** Solves several scenarios on common random numbers and sets each against the first. */
export function compare(scenarios: Scenario[], onProgress: OnProgress = ignoreProgress): Comparison {
  if (scenarios.some(({ kind }) => kind !== scenarios[0].kind))
    throw InputError.at([], 'A market cannot be compared with a program.');
  const options = { details: false, common: commonDraws(scenarios) };
  const solved = solveAlike(scenarios, options, onProgress);
  const [first, ...others] = solved.map(({ scenario, result }): Side | undefined =>
    isAnswer(result) ? { scenario, options, answer: result } : undefined,
  );
  const parts = others.map((other) =>
    first && other ? describe(contrast(...withFiniteSurplus(first, other), onProgress), onProgress) : undefined,
  );
  return {
    results: solved.map(({ result }) => result),
    changes: parts.map((part) => part?.change ?? null),
    ...(parts.some((part) => part?.sampled) && { sampledChanges: parts.map((part) => part?.sampled ?? null) }),
  };
}

/** Under one demand curve the infinite area up to any reference output is the same on both sides, and cancels. */
function withFiniteSurplus(before: Side, after: Side): [Side, Side] {
  const [was, is] = [before.answer.market, after.answer.market];
  if (!was || !is || (was.consumerSurplus !== null && is.consumerSurplus !== null)) return [before, after];
  if (demandSignature(before.scenario) !== demandSignature(after.scenario)) return [before, after];
  const measured = (side: Side): Side => {
    const asked = { ...side, options: { ...side.options, surplusFrom: was.quantity } };
    const market = solveLike(asked, side.scenario)?.market;
    return market ? { ...asked, answer: { ...side.answer, market } } : side;
  };
  return [measured(before), measured(after)];
}

/**
 * Where only one side needs a sample, solving the other on it too usually cancels most of the error.
 * It adds error instead if a noisy shock matters to the exact side alone, so both ways are measured.
 */
function contrast(before: Side, after: Side, onProgress: OnProgress): Contrast {
  const sampled = [before, after].filter(({ answer }) => isSampled(answer));
  const pairing = pairingOf(sampled);
  const known = new Map<Side, Runs>();
  const runsOf = (side: Side): Runs => {
    const runs = known.get(side) ?? replicationsOf(side, pairing, onProgress);
    known.set(side, runs);
    return runs;
  };
  const between = (from: Side, to: Side): Contrast => {
    const differences = differencesBetween(from.answer, to.answer);
    if (sampled.length === 0 || pairing.replications < 2) return { before: from, after: to, differences };
    const standardErrors = errorsBetween(runsOf(from), runsOf(to), pairing);
    return { before: from, after: to, differences, noise: { pairing, beforeRuns: runsOf(from), standardErrors } };
  };

  const plain = between(before, after);
  if (sampled.length !== 1 || !plain.noise) return plain;
  const twin = onSampleOf(sampled[0] === before ? after : before, sampled[0]);
  if (!twin) return plain;
  const paired = sampled[0] === before ? between(before, twin) : between(twin, after);
  return varianceOf(paired) < varianceOf(plain) ? paired : plain;
}

function errorsBetween(before: Runs, after: Runs, { share }: Pairing): Differences {
  const runs = before.flatMap((from, run) => {
    const to = after[run];
    return from && to ? [differencesBetween(from, to)] : [];
  });
  const errorOf = (id: string): number => Math.sqrt(share) * standardDeviation(runs.map((run) => run.get(id) ?? NaN));
  return new Map([...(runs.at(0)?.keys() ?? [])].map((id) => [id, errorOf(id)]));
}

function varianceOf({ noise }: Contrast): number {
  const errors = HEADLINE_CHANGES.map((id) => noise?.standardErrors.get(id) ?? NaN).filter(Number.isFinite);
  return errors.length > 0 ? sum(errors.map((error) => error ** 2)) : Infinity;
}

function describe(contrasted: Contrast, onProgress: OnProgress): { change?: MarketChange; sampled?: SampledChanges } {
  const { before, differences, noise } = contrasted;
  const finite = (id: string): number | null => {
    const change = differences.get(id) ?? NaN;
    return Number.isFinite(change) ? change : null;
  };
  const saving = savingIn(contrasted, onProgress);
  const change = before.answer.market && {
    consumerSurplus: finite('consumerSurplus'),
    producerSurplus: differences.get('producerSurplus') ?? NaN,
    taxRevenue: differences.get('taxRevenue') ?? NaN,
    welfare: finite('welfare'),
    ...(saving && { hhiAtOldShares: finite('hhiAtOldShares'), ...saving.screen }),
  };
  if (!noise) return { change };

  const figures = [
    ...[...differences].map(([id, value]) => ({ id, value, error: noise.standardErrors.get(id) })),
    { id: 'compensatingSaving', value: saving?.screen.compensatingSaving, error: saving?.standardError },
  ];
  const sampled: SampledChanges = {};
  for (const { id, value, error = NaN } of figures)
    if (typeof value === 'number' && Number.isFinite(value + error) && (saving || id !== 'hhiAtOldShares'))
      sampled[id] = { change: value, standardError: error };
  return { change, sampled };
}

/** Nothing unless some firms merge. */
function savingIn(
  { before, after, noise }: Contrast,
  onProgress: OnProgress,
): { screen: Omit<MergerScreen, 'hhiAtOldShares'>; standardError?: number } | undefined {
  const [from, to] = [outlineOf(before.scenario).market, outlineOf(after.scenario).market];
  const [was, is] = [before.answer.market, after.answer.market];
  const merged = was && is ? mergedPlants(was, is) : [];
  if (!was || merged.length === 0 || !from || !to) return undefined;

  onProgress({ stage: 'Finding the saving that keeps the price', fraction: 0 });
  const scenarioWith = (saving: number): Scenario => withSaving(from, to, merged, saving);
  const priceWith = (saving: number): number => solveLike(after, scenarioWith(saving))?.market?.price ?? NaN;
  const found = compensatingSaving(was.price, priceWith);
  if ('unavailable' in found) return { screen: { compensatingSaving: null, whyNoSaving: found.unavailable } };
  const screen = { compensatingSaving: found.saving };
  if (!noise || found.saving === 0) return { screen };

  // The delta method: the error of the price's change at that saving, over the price's slope in the saving.
  const runs = replicationsOf({ ...after, scenario: scenarioWith(found.saving) }, noise.pairing, onProgress);
  const priceError = errorsBetween(noise.beforeRuns, runs, noise.pairing).get('price') ?? NaN;
  const slope = (priceWith(found.saving * (1 - SAVING_STEP)) - was.price) / (found.saving * SAVING_STEP);
  return { screen, standardError: priceError / Math.abs(slope) };
}

/** All that the demand curve depends on, in a form that ignores the order of keys. */
function demandSignature(scenario: Scenario): string {
  const { market } = outlineOf(scenario);
  if (!market) return '';
  const { demand, shocks = [], parameters = {}, correlations = [] } = market;
  const names = namesUsedBy(demand);
  const ownShocks = shocks.filter(({ name }) => names.has(name));
  const links = correlations.filter(({ between }) => between.every((name) => names.has(name)));
  namesUsedBy([ownShocks, links.map(({ value }) => value)], names);
  const sorted = (part: object): string =>
    JSON.stringify(
      Object.entries(part)
        .filter(([key]) => part !== parameters || names.has(key))
        .sort(),
    );
  return [demand, parameters, ...ownShocks, ...links].map(sorted).sort().join();
}
