import type { Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { assumptionsSection } from './sections/assumptions';
import { unitsOf } from './blocks';
import { marketHeadline } from './sections/findings';
import { equilibriumSection, marketKeyFigures } from './sections/market';
import { closingNote } from './sections/method';
import type { Report } from './model';
import { programHeadline, programKeyFigures, solutionSection } from './sections/program';
import { riskSection } from './sections/risk';
import { solverSection } from './sections/solver';
import { welfareSection } from './sections/welfare';

export function titleOf({ title, kind }: Scenario): string {
  return title?.trim() ? title : `Untitled ${kind}`;
}

/** Everything that is shown about an answer, computed and formatted once. */
export function reportOf(scenario: Scenario, answer: Answer): Report {
  const common = { title: titleOf(scenario), warnings: answer.warnings, closing: closingNote(answer) };
  const { market } = answer;
  if (scenario.kind === 'program' || !market) {
    return {
      ...common,
      headline: scenario.kind === 'program' ? programHeadline(scenario, answer) : '',
      keyFigures: programKeyFigures(answer),
      sections: [assumptionsSection(scenario), solutionSection(answer), solverSection(answer)],
    };
  }
  const units = unitsOf(scenario);
  const isUncertain = answer.sampling.rule !== 'none';
  return {
    ...common,
    headline: (answer.status === 'approximate' ? 'Approximately: ' : '') + marketHeadline(market, units, isUncertain),
    keyFigures: marketKeyFigures(market, units, isUncertain),
    sections: [
      assumptionsSection(scenario),
      equilibriumSection({ ...answer, market }, units),
      welfareSection(market, units),
      ...(market.curves ? [riskSection(market, market.risk, units)] : []),
      solverSection(answer),
    ],
  };
}
