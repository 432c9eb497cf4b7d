import { comparisonLatex, latex } from '../../src-core/formula/latex';
import { parseComparison, parseFormula } from '../../src-core/formula/parse';
import { unlessFaulty } from '../../src-core/formula/syntax';
import type { Entry } from '../../src-core/scenario/schema';

/** Longer formulas are generated, not read. */
const LONGEST = 400;

function attempt(text: string, typeset: () => string): string | undefined {
  return text.length > LONGEST ? undefined : unlessFaulty(typeset);
}

/** The formula in TeX, set into a frame; nothing while it cannot be read. */
export function formulaTex(entry: Entry, frame = (tex: string): string => tex): string | undefined {
  return attempt(String(entry), () => frame(latex(parseFormula(String(entry)))));
}

export function constraintTex(text: string): string | undefined {
  return attempt(text, () => comparisonLatex(parseComparison(text)));
}
