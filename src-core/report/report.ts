import type { Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { assumptionsSection, presentationOf } from './kinds';
import type { Report } from './model';
import { closingNote } from './sections/method';

export function titleOf({ title, kind }: Scenario): string {
  return title?.trim() ? title : `Untitled ${kind}`;
}

/** Everything that is shown about an answer, computed and formatted once. */
export function reportOf(scenario: Scenario, answer: Answer): Report {
  const { headline, keyFigures, sections } = presentationOf(scenario).body(answer);
  return {
    title: titleOf(scenario),
    warnings: answer.warnings,
    closing: closingNote(answer),
    headline,
    keyFigures,
    sections: [assumptionsSection(scenario), ...sections],
  };
}
