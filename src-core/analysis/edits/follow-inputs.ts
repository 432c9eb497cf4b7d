import { group } from 'd3-array';
import { factor } from '../../scenario/formulas';
import { valueAt } from '../../scenario/paths';
import { rangedStudiesOf, withRanges, type RangedStudy } from '../../scenario/saved-studies';
import { isRecord, type Entry, type Scenario } from '../../scenario/schema';
import { pathText, type Path } from '../../support/errors';
import type { Input } from '../inputs/input';
import { inputsOf } from '../inputs/inputs';
import { numberRoles } from '../inputs/number-words';

type Range = RangedStudy['vary'][number];

/** A range in a scenario in which it was known what it varies. */
interface Origin {
  scenario: Scenario;
  range: Range;
  /** The numbers of the entry that it is in, and its own among them. Neither if it named none. */
  numbers: Input[];
  input: Input | undefined;
}

/**
 * On the way to its new text a formula may lack the number, or have another that looks like it. So each keystroke of a
 * run, and any edit while the number is missing, starts again from the origin.
 */
const trails = new WeakMap<Range, { origin: Origin; run: string | undefined; isLost: boolean }>();

/**
 * After an edit, each saved study varies the number that it did, though that may now stand elsewhere in its formula or
 * list. One whose number is gone never comes to vary another. Keystrokes with the same `run` are one edit.
 */
export function withInputsFollowed<S extends Scenario>(before: Scenario, after: S, run?: string): S {
  const untouched = new Set(rangedStudiesOf(before).flatMap(({ vary }) => vary));
  let [earlier, later]: (Input[] | undefined)[] = [];
  const follow = (range: Range): Range => {
    if (!untouched.has(range)) return range;
    const trail = trails.get(range);
    const part = trail?.origin.input?.path.slice(0, 1);
    if (part && valueAt(before, part) === valueAt(after, part)) return range;
    const goesOn = trail && (trail.isLost || (run !== undefined && run === trail.run));
    const origin = goesOn ? trail.origin : originOf(before, range, (earlier ??= inputsOf(before)));
    const { found, isLost } = followed(origin, after, (later ??= inputsOf(after)));
    const next = found.input === range.input && found.from === range.from && found.to === range.to ? range : found;
    trails.set(next, { origin, run, isLost });
    return next;
  };
  return withRanges(after, (range) => [follow(range)]);
}

const entryId = (id: string): string => id.replace(/#\d+$/, '');

function originOf(scenario: Scenario, range: Range, inputs: Input[]): Origin {
  const numbers = inputs.filter(({ id }) => entryId(id) === entryId(range.input));
  return { scenario, range, numbers, input: numbers.find(({ id }) => id === range.input) };
}

function followed(origin: Origin, after: Scenario, inputs: Input[]): { found: Range; isLost: boolean } {
  const { scenario, range, numbers, input } = origin;
  // A parameter is varied whole, whatever its value is written as, and so is a table's column.
  if (!input || input.column !== undefined || (input.path[0] === 'parameters' && !input.span))
    return { found: range, isLost: false };
  const path = movedPath(scenario, after, input.path);
  const place = path && pathText(path);
  const atPlace = inputs.filter((other) => other.path[1] === path?.[1] && pathText(other.path) === place);
  const candidates =
    atPlace.length > 0 || !path ? atPlace : inputs.filter(({ id }) => entryId(id) === entryId(input.id));
  const match = counterpart(described(scenario, numbers), described(after, candidates), input);
  if (!match) {
    const couldMislead = inputs.some(({ id }) => id === input.id) || (input.span && candidates.length > 0);
    return { found: couldMislead ? { ...range, input: '' } : range, isLost: true };
  }
  // In a formula the minus of −5 is no part of the number.
  const isTurned = input.span ? !match.span && followsMinus(scenario, input) : followsMinus(after, match);
  const [from, to] = [range.from, range.to].map((end) => (isTurned ? negated(end) : end));
  return { found: { ...range, input: match.id, from, to }, isLost: false };
}

function followsMinus(scenario: Scenario, { path, span }: Input): boolean {
  return span !== undefined && /[-−]\s*$/.test(String(valueAt(scenario, path)).slice(0, span.start));
}

function negated(entry: Entry): Entry {
  return typeof entry === 'number' ? 0 - entry : `-${factor(entry)}`;
}

/** Where a place is once the lists around it have gained or lost items. Nothing if its own item was removed or replaced. */
function movedPath(before: unknown, after: unknown, [key, ...rest]: Path): Path | undefined {
  const moved = Array.isArray(before) && Array.isArray(after) ? movedIndex(before, after, Number(key)) : key;
  if (moved === undefined) return undefined;
  const within = rest.length > 0 ? movedPath(valueAt(before, [key]), valueAt(after, [moved]), rest) : [];
  return within && [moved, ...within];
}

function movedIndex(before: unknown[], after: unknown[], index: number): number | undefined {
  const item = before[index];
  const isIt = (other: unknown): boolean =>
    other === item ||
    (isRecord(item) && isRecord(other) && nameOf(item) !== undefined && nameOf(item) === nameOf(other));
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (tail < most - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  if (index < head) return index;
  if (index >= before.length - tail) return index + after.length - before.length;
  const changed = after.slice(head, after.length - tail);
  const isRetyped = before.length === after.length && (changed.length === 1 || !isRecord(item));
  const found = changed.findIndex(isIt);
  return found >= 0 ? head + found : isRetyped ? index : undefined;
}

/** A route is known by its ends. */
function nameOf({ name, from, to }: Record<string, unknown>): unknown {
  return name ?? (from === undefined ? undefined : JSON.stringify([from, to]));
}

interface Described {
  input: Input;
  role: string;
}

/** A number that stands alone is the level, as is the 100 of 100 + 20*w and of 100*(1 + 0.2*w). */
function described(scenario: Scenario, numbers: Input[]): Described[] {
  const roles = numbers.at(0)?.span ? numberRoles(String(valueAt(scenario, numbers[0].path))) : ['level'];
  return numbers.map((input, k) => ({ input, role: roles[k] === 'constant part' ? 'level' : roles[k] }));
}

/** Numbers pair off by what they do and their size, then by either alone, wherever both sides have equally many. */
function counterpart(before: Described[], after: Described[], wanted: Input): Input | undefined {
  const size = ({ input }: Described): string => String(Math.abs(input.value));
  const paired = new Map<Input, Input>();
  for (const keyOf of [(one: Described) => `${one.role} ${size(one)}`, ({ role }: Described) => role, size]) {
    const taken = new Set(paired.values());
    const free = group(
      after.filter(({ input }) => !taken.has(input)),
      keyOf,
    );
    for (const [key, own] of group(
      before.filter(({ input }) => !paired.has(input)),
      keyOf,
    )) {
      const others = free.get(key);
      if (others?.length === own.length) own.forEach(({ input }, k) => paired.set(input, others[k].input));
    }
  }
  return paired.get(wanted);
}
