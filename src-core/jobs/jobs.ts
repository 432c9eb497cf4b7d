import { studyConvergence } from '../analysis/convergence/convergence';
import { withInputValues } from '../analysis/inputs/inputs';
import { losingFollowers } from '../analysis/losses';
import { InputError, messageOf, NoAnswer, type FailureStatus, type Problem } from '../support/errors';
import { withDecimalMark, type DecimalMark } from '../support/notation';
import type { OnProgress, Progress } from '../support/progress';
import { exportReport, exportStates, type ExportOptions } from '../report/export';
import type { CsvDialect } from '../report/formats/csv';
import { riskBlocks, riskChoices, type RiskChoices } from '../report/game/risk';
import type { Block, Report } from '../report/model';
import { reportOf } from '../report/report';
import { convergenceBlocks } from '../report/sections/solver';
import { studyBlocks, withSavedStudies, type Study } from '../report/studies/studies';
import { toGame } from '../scenario/as-game/to-game';
import { toProgram } from '../scenario/resolve';
import { checkShape, type GameScenario, type ProgramSpec, type Scenario } from '../scenario/schema';
import { isAnswer, solve, type Answer, type SolveOptions } from '../solve';
import { previewImport } from './imports';

/** How far a job has come; the JSON of the blocks that it has to show so far; or that of its value without the slower parts. */
export type JobUpdate = { progress: Progress } | { preview: string } | { partial: string };

export interface Listener {
  onProgress: OnProgress;
  onPreview: (build: () => Block[]) => void;
  onPartial: (build: () => unknown) => void;
}

interface WindowReport extends Report {
  /** The owners that the window offers to let stay out. */
  losing: string[];
  /** It is a first answer on a few states. */
  isCoarse?: boolean;
  /** A game's, from which the window draws the outcome that the user picks. */
  riskChoices?: RiskChoices;
}

export interface ExportRequest {
  scenario: Scenario;
  /** The format is how the file's name ends. */
  options: ExportOptions | { format: 'states.csv'; dialect: CsvDialect };
}

/** After a quicker solve the whole answer follows at once, and is not worth another drawing before it. */
const SLOW_SECONDS = 0.3;

function answerTo(scenario: Scenario, options: SolveOptions): Answer {
  const result = solve(scenario, options);
  if (isAnswer(result)) return result;
  throw new NoAnswer(result.status, result.message);
}

/** In the window the forms themselves are the assumptions. */
function forWindow(scenario: Scenario, answer: Answer): WindowReport {
  const report = reportOf(scenario, answer);
  const game = scenario.kind === 'game' ? scenario : undefined;
  const picked = new Set(game && riskBlocks(game, answer).view.map(({ id }) => id));
  const sections = report.sections.map((section) =>
    section.id === 'risk' ? { ...section, blocks: section.blocks.filter(({ id }) => !picked.has(id)) } : section,
  );
  return {
    ...report,
    sections: sections.filter(({ id }) => id !== 'assumptions'),
    riskChoices: game && riskChoices(game, answer),
    losing: answer.market ? losingFollowers(answer.market).map(({ name }) => name) : [],
  };
}

/** All the work that the window asks for. Inputs and outputs are plain data, so they cross threads. */
const JOBS = {
  solve: ({ scenario }: { scenario: Scenario }, { onProgress, onPartial }: Listener): WindowReport =>
    forWindow(
      scenario,
      answerTo(scenario, {
        onProgress,
        onCoarse: (answer) => onPartial(() => ({ ...forWindow(scenario, answer), isCoarse: true })),
        onEquilibrium: (answer) => onPartial(() => forWindow(scenario, answer)),
        onRisk: (answer) => answer.seconds > SLOW_SECONDS && onPartial(() => forWindow(scenario, answer)),
      }),
    ),
  study: (
    { scenario, study }: { scenario: Scenario; study: Study | { type: 'convergence' } },
    { onProgress, onPreview }: Listener,
  ): Block[] =>
    study.type === 'convergence'
      ? convergenceBlocks(studyConvergence(checkShape(scenario), onProgress))
      : studyBlocks(checkShape(scenario), study, study.type, onProgress, onPreview),
  import: previewImport,
  /** An observed input calibrates afresh, which takes a solve. */
  withValues: ({ scenario, values }: { scenario: Scenario; values: Record<string, number> }): Scenario =>
    withInputValues(scenario, values),
  asGame: ({ scenario }: { scenario: Scenario }): GameScenario => toGame(checkShape(scenario)),
  asProgram: ({ scenario }: { scenario: Scenario }): ProgramSpec => toProgram(checkShape(scenario)),
  /** Solved afresh from the scenario, so an export can never show an answer to an earlier edit. */
  export: ({ scenario, options }: ExportRequest, { onProgress }: Listener): Promise<Uint8Array> => {
    const answer = answerTo(scenario, { onProgress, everyState: options.format === 'states.csv' });
    if (options.format === 'states.csv') return exportStates(scenario, answer, options.dialect);
    return exportReport(withSavedStudies(reportOf(scenario, answer), scenario, onProgress), options);
  },
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobValue<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface Job<Name extends JobName = JobName> {
  name: Name;
  input: JobInput<Name>;
  /** Of the numbers in its sentences, tables and charts. A point unless stated. */
  decimalMark?: DecimalMark;
}

export type JobOutcome<Value = unknown> =
  | { kind: 'done'; value: Value }
  | { kind: 'invalid'; problems: Problem[] }
  | { kind: 'no-answer'; status: FailureStatus; message: string }
  | { kind: 'cancelled' }
  | { kind: 'crashed'; message: string };

export async function runJob({ name, input, decimalMark = 'point' }: Job, listener: Listener): Promise<JobOutcome> {
  try {
    if (!Object.hasOwn(JOBS, name)) throw new Error('There is no such job.');
    const work = JOBS[name] as (input: unknown, listener: Listener) => unknown;
    return { kind: 'done', value: await withDecimalMark(decimalMark, () => work(input, listener)) };
  } catch (error) {
    if (error instanceof InputError) return { kind: 'invalid', problems: error.problems };
    if (error instanceof NoAnswer) return { kind: 'no-answer', status: error.status, message: error.message };
    return { kind: 'crashed', message: `Firstmover met an internal error: ${messageOf(error)}` };
  }
}
