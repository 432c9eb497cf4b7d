import { parseFormula } from '../formula/parse';
import { unlessFaulty } from '../formula/syntax';
import { isName } from '../formula/tokens';
import { namesInEntry, usesIn } from '../scenario/coefficients';
import { tidy } from '../scenario/folding';
import { factor } from '../scenario/formulas';
import { outlineOf } from '../scenario/kinds';
import { namesIn, unusedName } from '../scenario/names';
import { valueAt, withValue } from '../scenario/paths';
import { holderOf } from '../scenario/place-words';
import type { Entry, Scenario, ShockSpec } from '../scenario/schema';
import { newShock } from '../scenario/shock-ways';
import type { Path } from '../support/errors';
import { listed } from '../support/suggest';
import { formulaFromText } from './typed-formulas';
import { entryFromText, numberFromText, textFromEntry } from './typing';

/** The start of the name of every shock that a ± adds. */
const PREFIX = 'w_';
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
    const taken = [...namesIn(start), ...outlineOf(start).decisions.map(({ name }) => name), ...names];
    names.push(spare.at(names.length) ?? unusedName(stemFor(start, path), taken));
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

export function withShocks(scenario: Scenario, shocks: Reading['shocks']): Scenario {
  return shocks === scenario.shocks ? scenario : withValue(scenario, ['shocks'], shocks);
}

/** The text with a first ± in it, and the part of that which is there to be typed over. */
export function withPlusMinus(text: string, entry: Entry | undefined): { text: string; from: number; to: number } {
  const isZero = entry === undefined || entry === '' || entry === 0;
  const [lead, spread, unit] = isZero ? ['0 ± ', '1', ''] : [`${text.trim()} ± `, '10', '%'];
  return { text: lead + spread + unit, from: lead.length, to: lead.length + spread.length + unit.length };
}

/** The shocks that a ± in this entry added, and that nothing else has touched since: nothing is lost if they go. */
function addedShocks(scenario: Scenario, entry: Entry | undefined): string[] {
  const { shocks = [], correlations = [], sweeps = [], comparisons = [] } = scenario;
  const named = namesInEntry(entry);
  const untouched = shocks.filter(
    (shock) =>
      shock.name.startsWith(PREFIX) &&
      named.has(shock.name) &&
      JSON.stringify(shock) === JSON.stringify(newShock(shock.name, 'uniform')),
  );
  if (untouched.length === 0) return [];
  const usesOf = usesIn(scenario);
  const elsewhere = JSON.stringify([correlations, sweeps, comparisons.filter(({ change }) => change !== 'baseline')]);
  return untouched.map(({ name }) => name).filter((name) => usesOf(name).length === 1 && !elsewhere.includes(name));
}

/** Such as w_demand, w_slope, w_North and w_North_capacity. */
function stemFor(scenario: Scenario, path: Path): string {
  const key = String(path.at(-1));
  const isLevel = ['intercept', 'scale', 'price', 'quantity', 'marginal', 'total', 'formula'].includes(key);
  const holder = holderOf(scenario, path)
    ?.normalize()
    .replace(/[^\p{L}\p{Nd}]/gu, '');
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
