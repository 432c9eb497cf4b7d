import { Graph, shocksIn } from '../formula/graph';
import type { Settings } from '../smpec/settings';
import { InputError, type Problem as Fault } from '../support/errors';
import { didYouMean, listed, quoted } from '../support/suggest';
import { outlineOf, type Problem, type Resolved } from './kinds';
import { valueAt } from './paths';
import { resolveSettings } from './resolve-settings';
import { Resolver } from './resolver';
import type { GameScenario, ProgramScenario, ProgramSpec, Scenario } from './schema';

export type Model = Problem & {
  settings: Settings;
  /** What is valid, but probably not meant. */
  notes: string[];
  asProgram: Resolved['asProgram'];
};

/** Checks every value of a scenario and turns it into the problem to be solved. */
export function resolve(scenario: Scenario): Model {
  const outline = outlineOf(scenario);
  const resolver = new Resolver(scenario, new Graph(outline.longestOpenedSum));
  const { problem, formulas, asProgram, notes } = outline.resolve(resolver);
  const settings = resolveSettings(resolver, scenario);
  resolver.finish();
  return { ...problem, settings, asProgram, notes: [...(notes?.() ?? []), ...unusedShockNotes(scenario, formulas)] };
}

/** A shock that is named only with a factor of zero counts too, so the note says what is true of both. */
function unusedShockNotes({ shocks = [] }: Scenario, formulas: Resolved['formulas']): string[] {
  if (shocks.length === 0) return [];
  const used = new Set(shocksIn(formulas()));
  const unused = shocks.filter((_, shock) => !used.has(shock)).map(({ name }) => quoted(name));
  if (unused.length === 0) return [];
  const [subject, pronoun] =
    unused.length === 1 ? [`The shock ${unused[0]} is`, 'it'] : [`The shocks ${listed(unused, 6)} are`, 'them'];
  return [
    `${subject} unused: no formula depends on ${pronoun}, so nothing in this answer does. Write a shock's name in a coefficient or a formula to use it.`,
  ];
}

/** A game's derived conditions as a scenario of the general kind, which has an objective only if the game has a leader. */
export function toProgram(scenario: GameScenario): ProgramSpec;
/** A market or a network as a scenario of the general kind. */
export function toProgram(scenario: Scenario): ProgramScenario;
export function toProgram(scenario: Scenario): ProgramSpec {
  return resolve(scenario).asProgram();
}

/** A copy of the scenario with other values for some of its parameters. */
export function withParameters<S extends Scenario>(scenario: S, values: Record<string, number>): S {
  const known = Object.keys(scenario.parameters ?? {});
  const unknown = Object.keys(values).find((name) => !known.includes(name));
  if (unknown === undefined)
    return known.length === 0 ? scenario : { ...scenario, parameters: { ...scenario.parameters, ...values } };
  const hint =
    didYouMean(unknown, known) ||
    (known.length > 0
      ? ` Its parameters are ${known.join(', ')}.`
      : ' It has none; add one under "parameters" and use it in a formula.');
  throw InputError.at(['parameters'], `The scenario has no parameter ${quoted(unknown)}.${hint}`);
}

/** Adds to each problem the name of the list item that it is in, which a reader finds faster than an index. */
export function named(scenario: unknown, problems: Fault[]): Fault[] {
  return problems.map((problem) => {
    const item = problem.path.slice(0, problem.path[0] === 'tables' ? 3 : 2);
    const isNamed = typeof item.at(-1) === 'number' && problem.path[item.length] !== 'name';
    const subject = isNamed ? valueAt(scenario, [...item, 'name']) : undefined;
    return typeof subject === 'string' ? { ...problem, subject } : problem;
  });
}
