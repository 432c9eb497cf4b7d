import { sort } from 'd3-array';
import { gameMeasures } from '../../analysis/measures/game-measures';
import { keysText, quantitiesOf } from '../../analysis/measures/quantities';
import { outcomeId } from '../../game/model';
import type { GameOutcome, PlanOnMeans } from '../../game/result';
import type { GameScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { withLargest } from '../abridged';
import { amount, figure, figureList, notes, table } from '../blocks';
import { withUnit, type Block } from '../model';
import { formatNumber, readAlike } from '../number-format';
import { NOISE } from '../sections/sampling-error';
import { playerInWords, wordingIn } from './headline';
import { errorColumn } from './tables';

const MOST_NAMED = 3;
const WITHIN = ', as far as the sample can tell';
/** Below this share of a figure, a difference is the solver's rounding. */
const ROUNDING = 1e-8;

/** A choice made before the shocks, as planned on their means and as it is. */
interface Planned {
  name: string;
  label: string;
  /** For the middle of a sentence. */
  words: string;
  unit?: string;
  planned: number;
  chosen: number;
  error?: number;
}

/** A sum of money, or whatever else a player's objective is, that may be no more than noise. */
interface Stake {
  name: string;
  value: number;
  error?: number;
  objective: number;
}

function plannedIn(scenario: GameScenario, answer: Answer, { choices }: PlanOnMeans): Planned[] {
  const byId = new Map(Object.entries(choices).map((entry) => [outcomeId('variable', entry[0]), entry]));
  const wording = wordingIn(quantitiesOf(scenario));
  return gameMeasures(scenario).flatMap(({ id, label, member, ownUnit: unit, of, errorOf }) => {
    const [name, planned] = byId.get(id) ?? [];
    if (!member || name === undefined || planned === undefined) return [];
    const words = wording(member.quantity) + (member.keys.length > 0 ? ` (${keysText(member.keys)})` : '');
    return { name, label, words, unit, planned, chosen: of(answer) ?? NaN, error: errorOf(answer) };
  });
}

function lossesIn({ players }: GameOutcome, { losses, standardErrors = {} }: PlanOnMeans): Stake[] {
  const [values, errors] = [losses, standardErrors].map((record) => new Map(Object.entries(record)));
  return players.flatMap(({ name, objective }) => {
    const value = values.get(name);
    return value === undefined ? [] : { name, value, error: errors.get(name), objective };
  });
}

function differs({ planned, chosen, error = 0 }: Planned): boolean {
  return !readAlike(planned, chosen, error) && Math.abs(planned - chosen) > NOISE * error;
}

function counts({ value, error = 0, objective }: Stake): boolean {
  return Math.abs(value) > Math.max(NOISE * error, ROUNDING * Math.abs(objective));
}

/** With its share of the objective, where that is of a size to compare with. */
function stakeText({ value, error, objective }: Stake): string {
  const [size, whole] = [Math.abs(value), Math.abs(objective)];
  const share = size <= whole ? ` (${formatNumber(size / whole, 'percent', (error ?? 0) / whole)})` : '';
  return amount(size, undefined, error) + share;
}

function planSentences(choices: Planned[], losses: Stake[], { isFeasible }: PlanOnMeans): string[] {
  const gap = ({ planned, chosen }: Planned): number =>
    Math.abs(planned - chosen) / (Math.abs(planned) + Math.abs(chosen));
  const changed = choices.filter(differs);
  const real = sort(losses.filter(counts), ({ value }) => -Math.abs(value));
  const within = choices.some(({ error }) => error) ? WITHIN : '';
  const premise = "Planned on the shocks' means,";
  if (changed.length === 0 && real.length === 0 && isFeasible)
    return [`${premise} every choice made before the shocks would be the same${within}.`];

  const named = changed.length > MOST_NAMED ? sort(changed, (one) => -gap(one)).slice(0, MOST_NAMED - 1) : changed;
  const clauses = named.map(({ words, unit, planned, chosen, error }, k) => {
    const both = [planned, chosen];
    return `${words} ${k === 0 ? 'would be ' : ''}${amount(planned, unit, error, both)} instead of ${amount(chosen, undefined, error, both)}`;
  });
  const rest =
    changed.length > named.length ? [`${counted(changed.length - named.length)} more choices would differ`] : [];
  const plan = `${premise} ${listed([...clauses, ...rest]) || 'the choices would differ only slightly'}.`;
  if (!isFeasible) return [plan, 'That plan fails once the shocks vary: no outcome then meets every constraint.'];
  if (real.length === 0)
    return [
      plan,
      `That would cost ${losses.length === 1 ? `${playerInWords(losses[0].name)} nothing` : 'nobody anything'}${within}.`,
    ];
  const effects = real
    .slice(0, MOST_NAMED)
    .map((stake) => `${playerInWords(stake.name)} would ${stake.value > 0 ? 'lose' : 'gain'} ${stakeText(stake)}`);
  const largest = real.length > MOST_NAMED ? `, to name the largest of ${counted(real.length)} changes` : '';
  return [plan, `In the real, uncertain game ${listed(effects)} by that${largest}.`];
}

function informationSentence({ players, perfectInformation }: GameOutcome): string[] {
  if (!perfectInformation) return [];
  const { name, objective } = players.find(({ role }) => role === 'leader') ?? players[0];
  const stake = { name, objective, value: perfectInformation.value, error: perfectInformation.standardError };
  const worth = counts(stake) ? stakeText(stake) : 'nothing';
  const within = stake.error && !counts(stake) ? WITHIN : '';
  return [
    `Knowing every shock before it chooses would be worth ${worth} to ${playerInWords(name)}${within}: the value of perfect information.`,
  ];
}

function freshSampleSentence({ players, inSample = {}, standardErrors }: GameOutcome): string[] {
  const [own, errors] = [inSample, standardErrors?.objectives ?? {}].map((record) => new Map(Object.entries(record)));
  const clauses = players.flatMap(({ name, objective }) => {
    const flattered = own.get(name);
    if (flattered === undefined) return [];
    const text = (value: number): string => amount(value, undefined, errors.get(name), [objective, flattered]);
    const before = text(objective) === text(flattered) ? 'as' : `against ${text(flattered)}`;
    return `${playerInWords(name)} gets ${text(objective)} there, ${before} on its own sample`;
  });
  if (clauses.length === 0) return [];
  return [
    `A sample flatters the choice that was made on it, so every figure is from a fresh one. ${listed(clauses, MOST_NAMED)}.`,
  ];
}

/** The findings on what the shocks change. Most wait for the figures that take further solving. */
export function uncertaintyFindings(scenario: GameScenario, answer: Answer, game: GameOutcome): Block[] {
  const plan = game.planOnMeans;
  const planning = plan && planSentences(plannedIn(scenario, answer, plan), lossesIn(game, plan), plan).join(' ');
  return notes('uncertainty', 'What uncertainty does here', [
    ...(planning ? [planning] : []),
    ...informationSentence(game),
    ...freshSampleSentence(game),
  ]);
}

/** The figures behind the findings. */
export function onMeansBlocks(scenario: GameScenario, answer: Answer, game: GameOutcome): Block[] {
  const { planOnMeans: plan, perfectInformation: perfect } = game;
  const [choices, losses] = plan ? [plannedIn(scenario, answer, plan), lossesIn(game, plan)] : [[], []];
  const ofChoices = table('on-means', "Planning on the shocks' means", choices, [
    {
      key: 'variable',
      label: 'Chosen before the shocks',
      value: ({ name }) => name,
      text: ({ label, unit }) => withUnit(label, unit),
    },
    { key: 'planned', label: 'On the means', style: 'each', value: ({ planned }) => planned },
    {
      key: 'chosen',
      label: 'Under uncertainty',
      style: 'each',
      value: ({ chosen }) => chosen,
      error: ({ error }) => error,
    },
  ]);
  const ofLosses = table(
    'on-means-losses',
    'Loss by planning on the means',
    losses,
    [
      { key: 'name', label: 'Player', value: ({ name }) => name },
      { key: 'loss', label: 'Loss', value: ({ value }) => value, error: ({ error }) => error },
      errorColumn(losses, ({ error }) => error),
    ],
    {
      note: 'The objective that it gives up in the real game, where all else responds to those choices. Among rivals a loss may be negative.',
    },
  );
  const information = perfect && [
    figure('value', 'Value of perfect information', perfect.value, {
      error: perfect.standardError,
      hint: 'What the one decision maker would gain by seeing every shock before it chooses.',
    }),
    ...(perfect.standardError === undefined
      ? []
      : [figure('standardError', 'Its standard error', perfect.standardError, { style: 'error' })]),
  ];
  const gaps = choices.map(({ planned, chosen }) => Math.abs(planned - chosen));
  const sizes = losses.map(({ value }) => Math.abs(value));
  return [
    ...(choices.length > 0 ? [withLargest(ofChoices, gaps, 'choices', 'from those that differ most')] : []),
    ...(losses.length > 0 ? [withLargest(ofLosses, sizes, 'players', 'from the largest change down')] : []),
    ...(information ? [figureList('perfect-information', 'Perfect information', information)] : []),
  ];
}
