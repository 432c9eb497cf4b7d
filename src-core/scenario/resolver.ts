import { InputError, type Path, type Problem, type Span } from '../support/errors';
import { Graph, type Expr } from '../formula/graph';
import { lower, type Scope } from '../formula/lower';
import { parseComparison, parseFormula } from '../formula/parse';
import { FormulaError, type Relation } from '../formula/syntax';
import { isName } from '../formula/tokens';
import { marked } from '../support/notation';
import { brief } from '../support/numbers';
import { didYouMean, quoted } from '../support/suggest';
import type { Entry, Scenario } from './schema';

type Kind = 'parameter' | 'shock' | 'variable';

/** What a number must be, in words and as a test. */
export interface Requirement {
  words: string;
  holds: (value: number) => boolean;
}

export const POSITIVE: Requirement = { words: 'above zero', holds: (value) => value > 0 };
export const NOT_NEGATIVE: Requirement = { words: 'zero or more', holds: (value) => value >= 0 };

export function wholeNumber(least: number, most: number): Requirement {
  return {
    words: `a whole number from ${least} to the limit of ${most}`,
    holds: (value) => Number.isInteger(value) && value >= least && value <= most,
  };
}

const MOST_PROBLEMS = 100;

/** Gives meaning to a scenario's names and formulas, and collects every fault so that all are shown at once. */
export class Resolver {
  private readonly problems: Problem[] = [];
  readonly names = new Map<string, { kind: Kind; expr: Expr }>();

  constructor(
    { parameters = {} }: Pick<Scenario, 'parameters'>,
    readonly graph = new Graph(),
  ) {
    const values = Object.entries(parameters).map(
      ([name, entry]) => [name, this.number(entry, ['parameters', name])] as const,
    );
    // A faulty parameter is reported once; a stand-in value keeps its users from failing too.
    for (const [name, value] of values)
      this.declare(name, 'parameter', this.graph.constant(Number.isNaN(value) ? 1 : value), ['parameters', name]);
  }

  get hasProblems(): boolean {
    return this.problems.length > 0;
  }

  report(path: Path, message: string, span?: Span): void {
    this.problems.push({ path, message, ...(span && { span }) });
    if (this.problems.length >= MOST_PROBLEMS) this.finish();
  }

  /** Throws if anything was reported. */
  finish(): void {
    if (this.hasProblems) throw new InputError(this.problems);
  }

  requireAtMost(count: number, limit: number, path: Path): void {
    if (count <= limit) return;
    this.report(path, `There are ${count}, and the limit is ${limit}.`);
    this.finish();
  }

  declare(name: string, kind: Kind, expr: Expr, path: Path): void {
    const taken = this.names.get(name.trim().normalize());
    if (name.trim() === '') this.report(path, 'Enter a name.');
    else if (taken) this.report(path, `${quoted(name.trim())} is already the name of a ${taken.kind}.`);
    else if (!isName(name) || name === '__proto__')
      this.report(
        path,
        `${quoted(name)} cannot be a name in formulas. Start with a letter, and use only letters, digits and "_".`,
      );
    else this.names.set(name.normalize(), { kind, expr });
  }

  /** A number or a formula in parameters. NaN once a fault has been reported. */
  number(entry: Entry, path: Path, requirement?: Requirement): number {
    const value = typeof entry === 'number' ? entry : (this.tryFormula(entry, path, ['parameter'])?.value ?? NaN);
    if (Number.isNaN(value) || !requirement || requirement.holds(value)) return value;
    this.report(path, `This must be ${requirement.words.replace(/\d\.\d/g, marked)}, but it is ${brief(value, 12)}.`);
    return NaN;
  }

  numberOr<T>(fallback: T, entry: Entry | undefined, path: Path, requirement?: Requirement): number | T {
    return entry === undefined ? fallback : this.number(entry, path, requirement);
  }

  /** A formula in everything declared, and in `own`: names such as Q that only this place knows. */
  formula(
    entry: Entry,
    path: Path,
    own: readonly string[] = [],
    kinds: readonly Kind[] = ['parameter', 'shock', 'variable'],
  ): Expr {
    return (
      (typeof entry === 'number' ? this.graph.constant(entry) : this.tryFormula(entry, path, kinds, own)) ??
      this.graph.one
    );
  }

  comparison(text: string, path: Path): { left: Expr; relation: Relation; right: Expr } | undefined {
    return this.attempt(text, path, () => {
      const { left, relation, right } = parseComparison(text);
      const scope = this.scope(['parameter', 'shock', 'variable'], []);
      return { left: lower(this.graph, left, scope), relation, right: lower(this.graph, right, scope) };
    });
  }

  private tryFormula(text: string, path: Path, kinds: readonly Kind[], own: readonly string[] = []): Expr | undefined {
    const expr = this.attempt(text, path, () => lower(this.graph, parseFormula(text), this.scope(kinds, own)));
    if (expr?.op !== 'constant' || Number.isFinite(expr.value)) return expr;
    this.report(
      path,
      'This has no finite value. Look for a division by zero, or the root or log of a negative number.',
    );
    return undefined;
  }

  private attempt<T>(text: string, path: Path, read: () => T): T | undefined {
    try {
      if (text.trim() !== '') return read();
      this.report(path, 'This is empty. Enter a number or a formula.');
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      this.problems.push({ path, message: error.message, span: error.span });
    }
    return undefined;
  }

  scope(kinds: readonly Kind[], own: readonly string[] = []): Scope {
    return ({ name, start, end }) => {
      const known = this.names.get(name) ?? this.names.get(name.normalize());
      const fail = (message: string): never => {
        throw new FormulaError(message, { start, end });
      };
      if (own.includes(name))
        return known && kinds.includes(known.kind)
          ? fail(`${quoted(name)} has a meaning of its own here, so rename the ${known.kind} of that name.`)
          : this.graph.variable(own.indexOf(name));
      if (known)
        return kinds.includes(known.kind)
          ? known.expr
          : fail(`${quoted(name)} is a ${known.kind}, and only numbers and parameters can be used here.`);
      if (name === 'pi') return this.graph.constant(Math.PI);
      const usable = [
        ...own,
        ...[...this.names].filter(([, { kind }]) => kinds.includes(kind)).map(([other]) => other),
      ];
      const hint = usable.length > 0 && usable.length <= 12 ? ` Known here: ${usable.join(', ')}.` : '';
      return fail(`Unknown name ${quoted(name)}.${didYouMean(name, usable) || hint}`);
    };
  }
}
