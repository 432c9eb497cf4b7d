import { greatest, least } from 'd3-array';
import type { Quantity } from '../../analysis/measures/measure';
import { errorIn, isScalar, keysText, leading, memberLabel, valueIn } from '../../analysis/measures/quantities';
import { memberName, type Key } from '../../game/model';
import type { Answer } from '../../solve';
import { clamp } from '../../support/numbers';
import { listed, quoted } from '../../support/suggest';
import { amount, figure } from '../blocks';
import type { Figure } from '../model';
import { readAlike } from '../number-format';

const MOST_CLAUSES = 3;
const MOST_KEY_FIGURES = 5;
const MOST_NAMED = 3;
/** Of more members, a sentence does not say which is lowest or highest. */
const MOST_PLACED = 12;

interface Found {
  keys: Key[];
  value: number;
  error: number | undefined;
}

function foundIn(answer: Answer, quantity: Quantity): Found[] {
  return quantity.members.flatMap((keys) => {
    const value = valueIn(answer, quantity, keys);
    return typeof value === 'number' ? [{ keys, value, error: errorIn(answer, quantity, keys) }] : [];
  });
}

function extremes(found: Found[]): Found[] {
  return [least(found, ({ value }) => value), greatest(found, ({ value }) => value)].flatMap((one) => one ?? []);
}

/** Those that a sentence has room for. A range is long, so one comes only where single figures are few. */
export function inHeadline<One extends Quantity>(quantities: One[]): One[] {
  const first = leading(quantities);
  if (first.some(({ isLabelled }) => isLabelled))
    return first.slice(0, clamp(first.filter(isScalar).length, 2, MOST_CLAUSES));
  // Without labels: what is chosen, and the last figure, since the earlier ones tend to be steps towards it.
  const figures = first.filter(({ kind }) => kind === 'figure');
  const last = figures.findLast(({ indexes }) => indexes.length === figures[0].indexes.length);
  const variables = first.filter(({ kind }) => kind === 'variable');
  return [...variables.slice(0, MOST_CLAUSES - Number(last !== undefined)), ...(last ? [last] : [])];
}

/** Writes a label inside a sentence: in lower case, unless it starts with an abbreviation or a name in the game. A bare name is quoted. */
export function wordingIn(quantities: Quantity[]): (quantity: Quantity) => string {
  const isName = (word: string): boolean =>
    quantities.some(
      ({ kind, name, members }) => (kind === 'player' && name === word) || members.some((keys) => keys.includes(word)),
    );
  return ({ label, isLabelled }) => {
    if (!isLabelled) return quoted(label);
    const [word] = /^\p{Lu}\p{Ll}+(?![\p{L}\d])/u.exec(label) ?? [];
    return word && !isName(word) ? word.toLowerCase() + label.slice(word.length) : label;
  };
}

function valueInWords(found: Found[], { unit }: Quantity): string {
  const [low, high] = extremes(found);
  const text = ({ value, error }: Found): string => amount(value, unit, error, [low.value, high.value]);
  if (low.keys.length === 0) return text(low);
  if (found.length > 1 && readAlike(low.value, high.value, high.error))
    return `${amount(high.value, unit, high.error)} ${found.length > 2 ? 'for all' : 'for both'}`;
  const placed = (one: Found): string =>
    found.length > MOST_PLACED ? text(one) : `${text(one)} (${keysText(one.keys)})`;
  return found.length > 1 ? `from ${placed(low)} to ${placed(high)}` : placed(low);
}

/** The verb is "would be", since a label may be singular or plural. */
export function gameHeadline(quantities: Quantity[], answer: Answer): string {
  const wording = wordingIn(quantities);
  const clauses = inHeadline(quantities)
    .map((quantity) => ({ quantity, found: foundIn(answer, quantity) }))
    .filter(({ found }) => found.length > 0)
    .map(
      ({ quantity, found }, k) => `${wording(quantity)} ${k === 0 ? 'would be ' : ''}${valueInWords(found, quantity)}`,
    );
  const mean = answer.sampling.rule === 'none' ? '' : ', on average over the shocks';
  return `${openingOf(answer)}, ${listed(clauses) || 'the leading figures have no finite value'}${mean}.`;
}

/** "Firm A" for `Firm[A]`. */
export function playerInWords(name: string): string {
  return name.replace(/\[(.*)\]$/s, ' $1');
}

function openingOf({ status, method, game }: Answer): string {
  if (method === 'penalty') return 'By the penalty method';
  if (status === 'approximate') return 'Approximately';
  if (game?.otherEquilibria?.length) return 'In one of several equilibria';
  const leaders = (game?.players ?? []).filter(({ role }) => role === 'leader').map(({ name }) => name);
  const isFirst = leaders.length === 1 && game?.players.length !== 1;
  return isFirst ? `With ${playerInWords(leaders[0])} moving first` : 'In equilibrium';
}

/** The leading figures that have no index. Where those are few, the members of the next or their extremes. */
export function gameKeyFigures(quantities: Quantity[], answer: Answer): Figure[] {
  const first = leading(quantities);
  const shown = new Set([...inHeadline(quantities), ...first.filter(isScalar)]);
  const { objective, objectiveStandardError } = answer;
  const isPlain = objective !== null && !first.some(({ isLabelled }) => isLabelled);
  const figures = isPlain
    ? [figure('leader.objective', "Leader's objective", objective, { error: objectiveStandardError })]
    : [];
  for (const quantity of shown) {
    const { name, label, unit } = quantity;
    const found = foundIn(answer, quantity);
    const own =
      found.length <= MOST_NAMED
        ? found.map((one) => ({ ...one, key: memberName(name, one.keys), label: memberLabel(quantity, one.keys) }))
        : extremes(found).map((one, k) => {
            const end = ['lowest', 'highest'][k];
            return { ...one, key: `${name}.${end}`, label: `${label}, ${end}` };
          });
    if (figures.length + own.length > MOST_KEY_FIGURES) continue;
    figures.push(...own.map(({ key, label: text, value, error }) => figure(key, text, value, { unit, error })));
  }
  return figures;
}
