import { FormulaError } from '../formula/syntax';
import { Tokens } from '../formula/tokens';
import type { Span } from '../support/errors';
import { mapEntries } from './paths';
import type { Scenario } from './schema';

export interface Token extends Span {
  kind: string;
  text: string;
}

/** The names that a scenario gives to its formulas: parameters and shocks. */
export function namesIn({ parameters = {}, shocks = [] }: Pick<Scenario, 'parameters' | 'shocks'>): string[] {
  return [...Object.keys(parameters), ...shocks.map(({ name }) => name)];
}

export function unusedName(stem: string, taken: readonly string[], joint = ''): string {
  const names = new Set(taken);
  let name = stem;
  for (let k = 2; names.has(name); k++) name = `${stem}${joint}${k}`;
  return name;
}

/** A formula's tokens, or those of one kind, as far as it can be read. */
export function tokensIn(formula: string, only?: 'name' | 'number'): Token[] {
  const found = [];
  try {
    for (const tokens = new Tokens(formula); !tokens.is('end'); tokens.advance()) {
      const { kind, start, end } = tokens;
      if (!only || kind === only) found.push({ kind, text: tokens.text, start, end });
    }
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
  }
  return found;
}

/** Every name in a formula, in those of a demand, a cost or a shock, or in a list of these. */
export function namesUsedBy(part: unknown, names = new Set<string>()): Set<string> {
  mapEntries(part, (entry) => {
    if (typeof entry === 'string') for (const { text } of tokensIn(entry, 'name')) names.add(text);
    return entry;
  });
  return names;
}
