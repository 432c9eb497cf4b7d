import { outlineOf } from '../../src-core/scenario/kinds';
import { Resolver } from '../../src-core/scenario/resolver';
import type { MarketScenario, Scenario } from '../../src-core/scenario/schema';
import { describeProblem, InputError, type Path } from '../../src-core/support/errors';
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
    const lines = error.problems
      .slice(0, MOST_PROBLEMS_SHOWN)
      .map((problem) => `${[source, ...[lineOf?.(problem.path) ?? []].flat()].join(':')}: ${describeProblem(problem)}`);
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

/** A number, or a formula in numbers such as 13/27. */
export function numberFlag(flag: string, text: string): Promise<number> {
  return blaming(flag, () => {
    const resolver = new Resolver({});
    const value = resolver.number(text, []);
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
