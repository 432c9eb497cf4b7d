import { outlineOf } from '../../src-core/scenario/kinds';
import { problemInWords } from '../../src-core/scenario/place-words';
import { Resolver } from '../../src-core/scenario/resolver';
import type { Entry, MarketScenario, Scenario } from '../../src-core/scenario/schema';
import { describeProblem, InputError, type Path, type Problem } from '../../src-core/support/errors';
import { plusMinusRefusal } from '../../src-core/tables/numbers';
import { entryFromText } from '../../src-core/tables/typing';
import { EXIT, Stop } from './terminal';

const MOST_PROBLEMS_SHOWN = 20;

export function repeated(value: string, earlier: string[] | undefined): string[] {
  return [...(earlier ?? []), value];
}

/** Puts `source` before any input error from the work, so that the message names its place. */
export async function blaming<T>(
  source: string,
  work: () => T | Promise<T>,
  lineOf?: (path: Path) => number | undefined,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A path helps only where the user can look it up in their file.
    const described = (problem: Problem): string =>
      problem.path.length < 2 || (lineOf && !['vary', 'subjectTo', 'capacityCosts'].includes(String(problem.path[0])))
        ? describeProblem(problem)
        : problemInWords(problem);
    const lines = error.problems
      .slice(0, MOST_PROBLEMS_SHOWN)
      .map((problem) => `${[source, ...[lineOf?.(problem.path) ?? []].flat()].join(':')}: ${described(problem)}`);
    throw new Stop(
      EXIT.badInput,
      [...lines, ...(error.problems.length > lines.length ? ['... and more.'] : [])].join('\n'),
    );
  }
}

/** Splits `NAME=VALUE` at its first or last equals sign, whichever side may hold more of them. */
export function splitPair(
  flag: string,
  text: string,
  shape: string,
  side: 'first' | 'last' = 'first',
): [string, string] {
  const at = side === 'first' ? text.indexOf('=') : text.lastIndexOf('=');
  if (at <= 0) throw new Stop(EXIT.badInput, `${flag} ${text}: This should be written ${shape}.`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

/**
 * A number or a formula for this place in a scenario. A script must mean the same in every region, so the mark is a
 * point, and a comma is left to the formula's own rules.
 */
export function entryFlag(flag: string, text: string, place: Path = []): Entry {
  const refusal = plusMinusRefusal(text);
  if (refusal) throw new Stop(EXIT.badInput, `${flag}: ${refusal}`);
  return text.includes(',') ? text : entryFromText(text, place, 'point');
}

/** An option's parser, for `entryFlag`. */
export function entryAt(flag: string, key: string): (text: string) => Entry {
  return (text) => entryFlag(flag, text, [key]);
}

/** `NAME=AMOUNT`, where the name may hold equals signs. */
export function namedAmount(flag: string, text: string, shape: string): [string, Entry] {
  const [name, amount] = splitPair(flag, text, shape, 'last');
  return [name, entryFlag(flag, amount, ['cost'])];
}

/** A number, or a formula in numbers such as 13/27. */
export function numberFlag(flag: string, text: string): Promise<number> {
  return blaming(flag, () => {
    const resolver = new Resolver({});
    const value = resolver.number(entryFlag(flag, text, [flag.replace('--', '')]), []);
    resolver.finish();
    return value;
  });
}

/** For a flag that changes a part that only a market has. */
export function marketFor(flag: string, file: string, scenario: Scenario, part: string): MarketScenario {
  const { market, network } = outlineOf(scenario);
  if (market) return market;
  if (network)
    throw new Stop(EXIT.badInput, `${flag}: ${file} is a network, and this changes the ${part} of a single market.`);
  throw new Stop(EXIT.badInput, `${flag}: ${file} is a ${scenario.kind}, which has no ${part}.`);
}
