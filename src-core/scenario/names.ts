import { FormulaError } from '../formula/syntax';
import { Tokens } from '../formula/tokens';
import type { Scenario } from './schema';

const LABEL_KEYS = new Set(['name', 'form', 'distribution', 'location', 'from', 'to']);

/** The names that a scenario gives to its formulas: parameters and shocks. */
export function namesIn({ parameters = {}, shocks = [] }: Pick<Scenario, 'parameters' | 'shocks'>): string[] {
  return [...Object.keys(parameters), ...shocks.map(({ name }) => name)];
}

export function unusedName(stem: string, taken: readonly string[], joint = ''): string {
  let name = stem;
  for (let k = 2; taken.includes(name); k++) name = `${stem}${joint}${k}`;
  return name;
}

/** A formula's tokens of one kind, as far as it can be read. */
export function tokensIn(formula: string, kind: 'name' | 'number'): { text: string; start: number; end: number }[] {
  const found = [];
  try {
    for (const tokens = new Tokens(formula); !tokens.is('end'); tokens.advance()) {
      if (tokens.is(kind)) found.push({ text: tokens.text, start: tokens.start, end: tokens.end });
    }
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
  }
  return found;
}

/** Every name in the formulas of a demand, a cost or a shock, or of a list of them. */
export function namesUsedBy(part: unknown, names = new Set<string>()): Set<string> {
  if (typeof part === 'string') for (const { text } of tokensIn(part, 'name')) names.add(text);
  else if (typeof part === 'object' && part !== null)
    for (const [key, value] of Object.entries(part)) if (!LABEL_KEYS.has(key)) namesUsedBy(value, names);
  return names;
}
