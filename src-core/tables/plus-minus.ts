import { parseFormula } from '../formula/parse';
import { unlessFaulty } from '../formula/syntax';
import { isName } from '../formula/tokens';
import { isSame } from '../scenario/aside';
import { namesInEntry, usesIn } from '../scenario/coefficients';
import { tidy } from '../scenario/folding';
import { factor } from '../scenario/formulas';
import { outlineOf } from '../scenario/kinds';
import { unusedName } from '../scenario/names';
import { valueAt, withValue } from '../scenario/paths';
import { holderOf } from '../scenario/place-words';
import { declaredIn } from '../scenario/rename';
import type { Entry, Scenario, ShockSpec } from '../scenario/schema';
import { newShock } from '../scenario/shock-ways';
import { InputError, type Path } from '../support/errors';
import { LIMITS } from '../support/limits';
import { lazily } from '../support/memo';
import { counted } from '../support/numerals';
import { listed } from '../support/suggest';
import { formulaFromText } from './typed-formulas';
import { entryFromText, numberFromText, textFromEntry } from './typing';

/** The start of the name of every shock that a ± adds. */
const PREFIX = 'w_';
const LEVELS = ['intercept', 'scale', 'price', 'quantity', 'marginal', 'total', 'formula'];
const LONGEST_STEM = 12;
const SIMPLE_SPREAD = /^([\d.]+(?:e[-+]?\d+)?|[\p{L}_][\p{L}\p{N}_]*)\s*(%?)/iu;

/** What the text of a coefficient's field comes to. */
export interface Reading {
  entry: Entry;
  /** All the scenario's shocks, with those that the text adds and without those that it no longer needs. */
  shocks: ShockSpec[] | undefined;
  /** What its ± means, if it has one. */
  meaning?: string;
}

/**
 * Reads "100 ± 20" as 100 + 20*w with a shock w that is uniform from −1 to 1. `start` is the scenario before the first
 * keystroke, so that nothing is left behind by what the text read on the way.
 */
export function readCoefficient(start: Scenario, path: Path, typed: string): Reading {
  const before = valueAt(start, path) as Entry | undefined;
  const text = formulaFromText(typed);
  const own = addedShocks(start, before);
  const mentioned = namesInEntry(text.replaceAll('±', '+').replaceAll('%', ''));
  const spare = own.filter((name) => !mentioned.has(name));
  const names: string[] = [];
  const nextName = (): string => {
    names.push(spare.at(names.length) ?? unusedName(stemFor(start, path), [...takenIn(start), ...names]));
    return names[names.length - 1];
  };

  const expanded = text.includes('±') ? expand(text, path, nextName) : undefined;
  const entry = expanded?.entry ?? entryFromText(typed, path);
  const added = expanded ? names.filter((name) => !own.includes(name)) : [];
  const gone = spare.filter((name) => !names.includes(name));
  const kept = (start.shocks ?? []).filter(({ name }) => !gone.includes(name));
  const shocks = [...kept, ...added.map((name) => newShock(name, 'uniform'))];
  return {
    entry,
    shocks: added.length + gone.length === 0 ? start.shocks : shocks.length > 0 ? shocks : undefined,
    meaning: expanded && meaningOf(expanded.range, names),
  };
}

/** Reads the ± of many places at once. Their formulas have decimal points, and one that cannot be read stays as it is. */
export function withPlusMinusAt<S extends Scenario>(scenario: S, paths: readonly Path[]): S {
  if (paths.length === 0) return scenario;
  if (paths.length > LIMITS.shocks)
    throw InputError.at(
      [],
      `Each ± makes a shock of its own, and ${counted(paths.length)} are more than the ${counted(LIMITS.shocks)} that a scenario can have. Let the cells share a shock, as in 100 + 20*w.`,
    );
  const taken = takenIn(scenario);
  return paths.reduce((so, path) => {
    const first = taken.length;
    const nextName = (): string => taken[taken.push(unusedName(stemFor(scenario, path), taken)) - 1];
    const expanded = expand(String(valueAt(so, path)), path, nextName);
    if (!expanded) return so;
    const shocks = [...(so.shocks ?? []), ...taken.slice(first).map((name) => newShock(name, 'uniform'))];
    return { ...withValue(so, path, expanded.entry), shocks };
  }, scenario);
}

/** After an edit, without the shocks that a ± added to entries that are now gone. */
export function withoutSpareShocks<S extends Scenario>(before: Scenario, after: S): S {
  const untouched = untouchedShocks(after);
  if (untouched.length === 0) return after;
  const [earlier, later] = [usesIn(before), usesIn(after)];
  const spare = new Set(untouched.filter((name) => earlier(name).length > 0 && later(name).length === 0));
  const kept = after.shocks?.filter(({ name }) => !spare.has(name));
  return spare.size === 0 ? after : withValue(after, ['shocks'], kept?.length ? kept : undefined);
}

function takenIn(scenario: Scenario): string[] {
  return [...declaredIn(scenario), ...outlineOf(scenario).firms.map(({ name }) => name)];
}

export function withShocks(scenario: Scenario, shocks: Reading['shocks']): Scenario {
  return shocks === scenario.shocks ? scenario : withValue(scenario, ['shocks'], shocks);
}

/** The text with a first ± in it, and the part of that which is there to be typed over. */
export function withPlusMinus(text: string, entry: Entry | undefined): { text: string; from: number; to: number } {
  const isZero = entry === undefined || entry === '' || entry === 0;
  const [lead, spread, unit] = isZero ? ['0 ± ', '1', ''] : [`${text.trim()} ± `, '10', '%'];
  return { text: lead + spread + unit, from: lead.length, to: lead.length + spread.length + unit.length };
}

/** The shocks that a ± added, and that are neither changed nor in a study: nothing is lost if they go. */
function untouchedShocks(scenario: Scenario, isWanted: (name: string) => boolean = () => true): string[] {
  const { shocks = [], correlations = [], sweeps, optimizations, comparisons = [] } = scenario;
  const untouched = shocks.filter(
    (shock) => shock.name.startsWith(PREFIX) && isWanted(shock.name) && isSame(shock, newShock(shock.name, 'uniform')),
  );
  if (untouched.length === 0) return [];
  const elsewhere = JSON.stringify([
    correlations,
    sweeps,
    optimizations,
    comparisons.filter(({ change }) => change !== 'baseline'),
  ]);
  return untouched.map(({ name }) => name).filter((name) => !elsewhere.includes(name));
}

/** Those of them that only this entry uses. */
function addedShocks(scenario: Scenario, entry: Entry | undefined): string[] {
  const named = namesInEntry(entry);
  const usesOf = lazily(() => usesIn(scenario));
  return untouchedShocks(scenario, (name) => named.has(name)).filter((name) => usesOf()(name).length === 1);
}

/** Such as w_demand, w_slope, w_North and w_North_capacity. */
function stemFor(scenario: Scenario, path: Path): string {
  const key = String(path.at(-1));
  const isLevel = path[0] !== 'tables' && LEVELS.includes(key);
  const numbered = path[0] === 'tables' ? `row${Number(path[2]) + 1}` : undefined;
  const holder = (holderOf(scenario, path) ?? numbered)?.normalize().replace(/[^\p{L}\p{Nd}]/gu, '');
  const owner =
    holder === undefined ? (isLevel ? [path[0]] : []) : [Array.from(holder).slice(0, LONGEST_STEM).join('')];
  const stem = PREFIX + [...owner, ...(isLevel ? [] : [key])].join('_');
  return isName(stem) ? stem : PREFIX;
}

interface Expanded {
  entry: Entry;
  /** Where the text is a number, give or take another. */
  range?: [number, number];
}

/** Nothing if the text cannot be read as a formula with its ± in it. */
function expand(text: string, path: Path, nextName: () => string): Expanded | undefined {
  const at = text.indexOf('±');
  const [left, right] = [text.slice(0, at).trim(), text.slice(at + 1).trim()];
  const level = numberFromText(left, path, 'point') ?? left;
  if (right === '') return { entry: level };
  const [base, spread] = [level === '' ? 0 : level, numberFromText(right, [], 'point')];
  const isShare = right.endsWith('%');
  if (spread !== undefined) {
    const [size, name] = [Math.abs(spread), nextName()];
    const entry = isShare ? `${factor(base)}*(1 + ${size}*${name})` : `${base} + ${size}*${name}`;
    if (typeof base !== 'number') return isReadable(entry) ? { entry } : undefined;
    const reach = isShare ? size * Math.abs(base) : size;
    return { entry, range: [base - reach, base + reach] };
  }
  let formula = `${base} ± ${right}`;
  while (formula.includes('±')) formula = expandFirst(formula, nextName());
  return isReadable(formula) ? { entry: formula } : undefined;
}

/** In a longer formula ± binds as + does, and a percentage is of all that stands before it in its bracket. */
function expandFirst(formula: string, name: string): string {
  const at = formula.indexOf('±');
  const [left, right] = [formula.slice(0, at).trimEnd(), formula.slice(at + 1).trimStart()];
  const [whole = '', spread = '', percent = ''] = SIMPLE_SPREAD.exec(right) ?? [];
  const rest = right.slice(percent ? whole.length : spread.length);
  if (percent) {
    const from = startOfBracket(left);
    const share = isName(spread) ? `${spread}/100` : tidy(Number(spread) / 100);
    return `${left.slice(0, from)}${factor(left.slice(from))}*(1 + ${share}*${name})${rest}`;
  }
  return spread === '' || /^\s*(\^|\*\*|\()/.test(rest)
    ? `${left} + ${name}*${right}`
    : `${left} + ${spread}*${name}${rest}`;
}

function startOfBracket(text: string): number {
  let depth = 0;
  for (let k = text.length - 1; k >= 0; k--) {
    if (depth === 0 && '(,'.includes(text[k])) return k + 1;
    depth += Number(text[k] === ')') - Number(text[k] === '(');
  }
  return 0;
}

function isReadable(formula: string): boolean {
  return unlessFaulty(() => parseFormula(formula)) !== undefined;
}

function meaningOf(range: Expanded['range'], names: string[]): string {
  if (names.length === 0) return 'Type how far it may go either way, such as 20 or 20%.';
  const ends = range?.map((end) => textFromEntry(tidy(end)));
  const reach = ends ? `Anywhere from ${ends[0]} to ${ends[1]}` : 'Anywhere within that much either way';
  const shocks = `${names.length > 1 ? 'shocks' : 'shock'} ${listed(names)}`;
  return `${reach}, all equally likely. For another shape, change the ${shocks} under Uncertainty.`;
}
