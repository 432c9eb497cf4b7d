import type { Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { assumptionsSection, presentationOf } from './kinds';
import type { Report } from './model';
import { caveatsOf, closingNote } from './sections/method';
import { questionInNotes } from './sections/question';
import { markedForSummary } from './summary';

export function titleOf({ title, kind }: Scenario): string {
  return title?.trim() ? title : `Untitled ${kind}`;
}

/** Everything that is shown about an answer, computed and formatted once. */
export function reportOf(scenario: Scenario, answer: Answer): Report {
  const { body, question, summary, withBrief, caveats = caveatsOf } = presentationOf(scenario);
  const { headline, keyFigures, sections: results } = body(answer);
  const sections = [assumptionsSection(scenario), ...results].map((section) => ({
    ...section,
    blocks: section.blocks.map((block) => withBrief?.(block, answer) ?? block),
  }));
  return {
    title: titleOf(scenario),
    question: questionInNotes(scenario) ?? question(),
    warnings: answer.warnings,
    caveats: caveats(answer),
    closing: closingNote(answer),
    headline,
    keyFigures,
    sections: markedForSummary(sections, summary),
  };
}
