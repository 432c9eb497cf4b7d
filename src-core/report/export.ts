import { outcomeOf } from '../analysis/outcome-of';
import type { Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { InputError } from '../support/errors';
import type { CsvDialect } from './formats/csv';
import type { Report } from './model';
import type { PdfOptions } from './formats/pdf';

export type ExportOptions = { format: 'csv'; dialect?: CsvDialect } | ({ format: 'pdf' } & PdfOptions);

/** The writers load only when asked for, so that the command line starts at once. */
export async function exportReport(report: Report, options: ExportOptions): Promise<Uint8Array> {
  if (options.format === 'pdf') return (await import('./formats/pdf')).toPdf(report, options);
  return new TextEncoder().encode((await import('./formats/csv')).toCsv(report, options.dialect));
}

/** A CSV with a row for each state of an answer that was solved with its details. A game's has the most with `everyState`. */
export async function exportStates(scenario: Scenario, answer: Answer, dialect?: CsvDialect): Promise<Uint8Array> {
  const states = outcomeOf(answer)?.states ?? answer.game?.states;
  if (!states)
    throw InputError.at(
      ['shocks'],
      'This answer has no list of states. That takes a game with shocks, solved by the exact method. Or it takes a market or a network whose shocks are all discrete or empirical, solved by the exact method with the sampler "auto", and few enough states to go through them all.',
    );
  return new TextEncoder().encode((await import('./formats/states-csv')).toStatesCsv(states, scenario, dialect));
}
