import { quoted } from './suggest';

/** Where a value sits in a scenario, such as `['firms', 2, 'capacity']`. */
export type Path = readonly (string | number)[];

/** A stretch of a formula's text, in UTF-16 offsets. */
export interface Span {
  start: number;
  end: number;
}

export interface Problem {
  path: Path;
  message: string;
  span?: Span;
  /** The name of the firm, shock or variable at that place. */
  subject?: string;
}

/** The input is at fault, and the user can mend it. */
export class InputError extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems.map(describeProblem).join('\n'));
  }

  static at(path: Path, message: string): InputError {
    return new InputError([{ path, message }]);
  }
}

export type FailureStatus = 'infeasible' | 'unbounded' | 'no-equilibrium' | 'limit';

/** The input is well formed, but there is no answer that the solver can vouch for. */
export class NoAnswer extends Error {
  constructor(
    readonly status: FailureStatus,
    message: string,
  ) {
    super(message);
  }
}

/** Makes a runner of steps that returns errors of these kinds, and throws any other. */
function returning<Kinds extends (new (...parts: never[]) => Error)[]>(...kinds: Kinds) {
  return <T>(step: () => T): T | InstanceType<Kinds[number]> => {
    try {
      return step();
    } catch (error) {
      if (kinds.some((kind) => error instanceof kind)) return error as InstanceType<Kinds[number]>;
      throw error;
    }
  };
}

/** For a step whose lack of an answer, faulty input, or either, is itself an outcome. */
export const unlessNoAnswer = returning(NoAnswer);
export const unlessInvalid = returning(InputError);
export const unlessRefused = returning(NoAnswer, InputError);

export function pathText(path: Path): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i === 0 ? key : `.${key}`)).join('');
}

/** From 1, if the place is a line of a game's rules. */
export function lineOfRules(path: Path): number | undefined {
  const index = path.at(-1);
  return path.at(-2) === 'model' && typeof index === 'number' ? index + 1 : undefined;
}

export function describeProblem({ path, message, span, subject }: Problem): string {
  const line = lineOfRules(path);
  const where = line ? `${pathText(path.slice(0, -1))}, line ${line}` : pathText(path);
  const place = [where + (subject ? ` (${quoted(subject)})` : ''), span && `character ${span.start + 1}`]
    .filter(Boolean)
    .join(', ');
  return place ? `${place}: ${message}` : message;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
