import type { Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { assumptionsSection, presentationOf } from './kinds';
import type { Report } from './model';
import { caveatsOf, closingNote } from './sections/method';
import { dataSections } from './studies/data';
import { markedForSummary } from './summary';

export function titleOf({ title, kind }: Scenario): string {
  return title?.trim() ? title : `Untitled ${kind}`;
}

/** Everything that is shown about an answer, computed and formatted once. */
export function reportOf(scenario: Scenario, answer: Answer): Report {
  const { body, question, summary } = presentationOf(scenario);
  const { headline, keyFigures, sections: results, caveats = caveatsOf(answer), withBrief } = body(answer);
  const sections = [assumptionsSection(scenario), ...dataSections(scenario, answer), ...results].map((section) => ({
    ...section,
    blocks: section.blocks.map((block) => withBrief?.(block) ?? block),
  }));
  return {
    title: titleOf(scenario),
    question: questionInNotes(scenario) ?? question(),
    warnings: answer.warnings,
    caveats,
    closing: closingNote(answer),
    headline,
    keyFigures,
    sections: markedForSummary(sections, summary),
  };
}

/** The first paragraph of the notes, if it is a question. */
export function questionInNotes({ notes = '' }: Scenario): string | undefined {
  const [first] = notes.trim().split(/\n\s*\n/);
  return /[?？]$/.test(first.trim()) ? first.trim() : undefined;
}
