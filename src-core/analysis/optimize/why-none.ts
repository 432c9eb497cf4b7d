import { extent, pairs } from 'd3-array';
import { toleranceAt } from '../../optimize/line-maximum';
import { isAnswer } from '../../solve';
import { counted, inSentence } from '../../support/numerals';
import { listed } from '../../support/suggest';
import type { SweepPoint } from '../sweep/sweep';
import type { OutcomeFormula } from './outcome-formula';
import { conditionsOf, type Limit, type Question } from './question';
import type { NoOptimum } from './result';

export const RELATION_WORDS = { '<=': 'at most', '>=': 'at least', '=': 'equal to' } as const;

export function labelOf({ measure, text }: OutcomeFormula): string {
  return measure?.label ?? text;
}

export function limitInWords({ formula, relation, value }: Limit): string {
  return `"${labelOf(formula)}" ${RELATION_WORDS[relation]} ${inSentence(value)}`;
}

/** Why a search has no point to offer. `best` is the one that came nearest. */
export function whyNone(search: {
  question: Question;
  best: SweepPoint;
  scan: SweepPoint[];
  lines: SweepPoint[][];
}): Pick<NoOptimum, 'status' | 'message' | 'nearest'> {
  const { question, best, scan, lines } = search;
  const { ranges, formula } = question;
  if (!scan.some(({ result }) => isAnswer(result))) {
    const { result } = scan.find((point) => point.result.status !== 'invalid') ?? scan[0];
    const status = isAnswer(result) || result.status === 'invalid' ? 'infeasible' : result.status;
    return { status, message: `No point of the scan has an answer. ${isAnswer(result) ? '' : result.message}` };
  }
  const conditions = conditionsOf(question);
  const gaps = scan.filter(({ result }) => !isAnswer(result)).length;
  const reasons = conditions.map(({ formula: own, relation, value }) => {
    const jumps = ranges.flatMap((range, k) =>
      pairs(lines[k]).flatMap(([a, b]) => {
        const [from, to] = [a, b].map(({ at }) => at[range.input.id]);
        const isNarrow = to - from <= toleranceAt(range, from, 1e-6);
        if (relation !== '=' || !isNarrow || !((own.of(a) - value) * (own.of(b) - value) < 0)) return [];
        const where = range.isWhole
          ? `goes from ${inSentence(from)} to ${inSentence(to)}`
          : `passes ${inSentence(from)}`;
        return `jumps from ${inSentence(own.of(a), undefined, [value])} to ${inSentence(own.of(b), undefined, [value])} as "${range.input.label}" ${where}`;
      }),
    );
    const [low = NaN, high = NaN] = extent([...scan, ...lines.flat()], own.of);
    const span = `ranges from ${inSentence(low, undefined, [value])} to ${inSentence(high, undefined, [value])}`;
    return `"${labelOf(own)}" ${jumps.at(0) ?? span}.`;
  });
  const value = formula.of(best);
  return {
    status: 'infeasible',
    message: [
      `No point was found with ${listed(conditions.map(limitInWords))}.`,
      ...reasons,
      ...(gaps > 0 ? [`${counted(gaps)} of the ${counted(scan.length)} points scanned have no answer.`] : []),
    ].join(' '),
    ...(Number.isFinite(value) && { nearest: { at: best.at, value } }),
  };
}
