import { nodesOf, type Expr } from '../formula/graph';
import { bestResponseChecker } from '../game/check/checker';
import { derivedProgram, isDerivedByState } from '../game/conditions/derived-program';
import { inEveryState } from '../game/conditions/every-state';
import type { Game } from '../game/model';
import { inPlainFormulas } from '../smpec/plain-formulas';
import { functionsOf, NO_BOUND, type Program, type Variable } from '../smpec/program';
import { InputError } from '../support/errors';
import { LIMITS } from '../support/limits';
import { listed } from '../support/suggest';
import { tokensIn } from './names';
import { mapEntries } from './paths';
import type { Entry, GameScenario, ProgramSpec } from './schema';
import { Symbols } from './symbols';

/** With a name and a sign for each, more operations than this would pass the limit on a file's size. */
const MOST_OPERATIONS = LIMITS.fileBytes / 25;

/** The conditions derived from a game, as a scenario of the general kind. */
export function gameAsProgram(scenario: GameScenario, stated: Game): ProgramSpec {
  const game = inEveryState(stated);
  const program = writableProgram(game);
  const { graph, sense, objective, constraints, pairs, isEquilibrium } = program;
  // Written out by state, the formulas hold the shocks' values too.
  const unused = isDerivedByState(game) && { shocks: undefined, correlations: undefined, stateNames: undefined };
  const symbols = new Symbols(withoutParameters({ ...scenario, ...unused }), 0);
  const names = legalNames(program.variables, scenario.shocks?.map(({ name }) => name.normalize()) ?? []);
  const text = (expr: Expr): Entry => symbols.text(expr, names);
  const paired = new Set(pairs.map(({ variable }) => variable));
  return {
    ...symbols.heading('Game', legendOf(game, program)),
    variables: program.variables.map(({ lower, upper, start }, j) => ({
      name: names[j],
      ...(lower > -Infinity ? { min: lower } : paired.has(j) && { min: -NO_BOUND }),
      ...(upper < Infinity && { max: upper }),
      ...(start !== 0 && { start }),
    })),
    ...(!isEquilibrium && { objective: { sense: sense === 1 ? 'minimize' : 'maximize', formula: text(objective) } }),
    ...(constraints.length > 0 && {
      constraints: constraints.map(({ expr, isEquality }) => {
        const constant = expr.op === 'sum' ? expr.value : 0;
        return `${text(graph.linear([expr], [1], -constant))} ${isEquality ? '=' : '<='} ${0 - constant}`;
      }),
    }),
    equilibrium: pairs.map(({ variable, expr }) => ({ variable: names[variable], formula: text(expr) })),
  };
}

/** The derived formulas hold the parameters' values, so a parameter that was kept would move nothing but the shocks. */
function withoutParameters({ parameters = {}, ...scenario }: GameScenario): GameScenario {
  const values = new Map(Object.entries(parameters).map(([name, value]) => [name.normalize(), value]));
  const filled = (entry: Entry): Entry =>
    typeof entry === 'number'
      ? entry
      : (values.get(entry) ??
        tokensIn(entry, 'name').reduceRight((text, { text: name, start, end }) => {
          const value = values.get(name.normalize());
          return value === undefined ? text : `${text.slice(0, start)}(${value})${text.slice(end)}`;
        }, entry));
  const { shocks, correlations, solver } = scenario;
  return { ...scenario, ...mapEntries({ shocks, correlations, solver }, filled) };
}

function writableProgram(game: Game): Program {
  const refuse = (reason: string): never => {
    throw InputError.at([], `This game cannot be written as a program. ${reason}`);
  };
  const derived = derivedProgram(game);
  if ('refusal' in derived) return refuse(derived.refusal);
  if (nodesOf(functionsOf(derived)).some(({ op }) => op === 'step'))
    refuse("A shock moves a kink (abs, min or max) in a follower's problem, and no formula states the slope there.");
  const figures = new Map(game.figures.map(({ expr, name }) => [expr, name]));
  const { program, operations } = inPlainFormulas(derived, (part) => figures.get(part));
  const { length } = program.variables;
  if (length > LIMITS.variables) refuse(`It would have ${length} variables, and the limit is ${LIMITS.variables}.`);
  if (operations > MOST_OPERATIONS) refuse(`Its formulas would pass the limit of ${MOST_OPERATIONS} operations.`);
  if (functionsOf(program).some(({ depth }) => depth > LIMITS.formulaNesting))
    refuse(`A formula would be nested more deeply than the limit of ${LIMITS.formulaNesting} levels.`);
  return program;
}

/** `q[A,3]` becomes `q_A_3`, and a name that is taken gets a number. */
function legalNames(variables: Variable[], reserved: string[]): string[] {
  const taken = new Set([...reserved, 'pi', '__proto__']);
  const counts = new Map<string, number>();
  return variables.map(({ name: given }) => {
    const words = given.normalize().match(/[\p{L}\p{M}\p{Nd}₀-₉_]+/gu) ?? [];
    const stem = words.join('_').replace(/^(?![\p{L}_])/u, '_');
    let name = stem;
    while (taken.has(name)) {
      counts.set(stem, (counts.get(stem) ?? 1) + 1);
      name = `${stem}_${counts.get(stem)}`;
    }
    taken.add(name);
    return name;
  });
}

function legendOf(game: Game, program: Program): string {
  const checker = bestResponseChecker(game);
  const unproved = game.players.filter(({ role }, player) => role === 'follower' && !checker.isConvex(player));
  const names = listed(unproved.map(({ name }) => name));
  return [
    "Derived from the game, with its parameters and cells written in as numbers. A follower's choice is paired with its marginal cost less its marginal benefit, and a shadow price with its constraint.",
    isDerivedByState(game)
      ? 'It is written out state by state. Any variables after those of the game stand for kinks or recurring parts.'
      : program.variables.length > game.variables.length &&
        'The last variables stand for kinks, means or recurring parts.',
    game.tails && 'A value at risk is the threshold below which a cvar counts the outcomes.',
    unproved.length > 0 &&
      `The problem of ${names} was not shown to be convex, so these conditions may also hold at a point that is no best response. The game checks that, and this program does not.`,
  ]
    .filter(Boolean)
    .join(' ');
}
