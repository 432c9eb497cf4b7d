import { sort } from 'd3-array';
import { declarationsIn } from '../game/language/declarations';
import { Declared } from '../game/language/declare';
import { expand } from '../game/language/expand';
import { notesOn } from '../game/language/notes';
import { parseRules } from '../game/language/parse';
import { memberName, outcomeId, type Declaration, type Game } from '../game/model';
import { InputError, lineOfRules, unlessInvalid } from '../support/errors';
import { latestMemoised } from '../support/memo';
import { resolveShocks } from './resolve-shocks';
import { Resolver } from './resolver';
import type { GameScenario } from './schema';

function declare(resolver: Resolver, { model, tables = {} }: GameScenario): Declared {
  const { graph, names } = resolver;
  return new Declared(parseRules(model), { graph, names, scope: resolver.scope(['parameter', 'shock']), tables });
}

export function resolveGame(
  resolver: Resolver,
  scenario: GameScenario,
): { game: Game; notes: () => string[]; outcomes: () => string[] } {
  const uncertainty = resolveShocks(resolver, scenario);
  const declared = declare(resolver, scenario);
  const game = expand(declared, uncertainty);
  const inOrder = declared.problems.sort((a, b) => (lineOfRules(a.path) ?? 0) - (lineOfRules(b.path) ?? 0));
  for (const { path, message, span } of inOrder) resolver.report(path, message, span);
  return {
    game,
    notes: () => notesOn(game, declared),
    outcomes: () => outcomesIn(declarationsIn(declared), scenario.risk?.outcome),
  };
}

/** Of a name with more members, only the first comes before the other names. */
const FEW_MEMBERS = 12;

/** Every outcome's id, the most telling first: the one that is asked for and its fellows, and then those with labels. */
function outcomesIn(declarations: Declaration[], wanted: string | undefined): string[] {
  const families = sort(
    declarations,
    ({ label }) => Number(!label),
    ({ kind }) => Number(kind === 'constraint'),
  ).map(({ kind, name, members }) => members.map((keys) => outcomeId(kind, memberName(name, keys))));
  const fellows = families.find((ids) => ids.some((id) => id === wanted)) ?? [];
  const first = [fellows, ...families].flatMap((ids) => (ids.length <= FEW_MEMBERS ? ids : ids.slice(0, 1)));
  return [...new Set([...fellows.filter((id) => id === wanted), ...first, ...fellows, ...families.flat()])];
}

/** The names that the rules declare, with their members. Of a half-typed scenario it gives those that it can. */
export const declarationsOf = latestMemoised((scenario: GameScenario): Declaration[] => {
  const declared = unlessInvalid(() => {
    const resolver = new Resolver(scenario);
    scenario.shocks?.forEach(({ name }, i) => resolver.declare(name, 'shock', resolver.graph.shock(i), []));
    return declare(resolver, scenario);
  });
  return declared instanceof InputError ? [] : declarationsIn(declared);
});

/** The members that an answer's `variables` are keyed by. */
export const variablesOf = latestMemoised((scenario: GameScenario): { name: string }[] =>
  declarationsOf(scenario)
    .filter(({ kind }) => kind === 'variable')
    .flatMap(({ name, members }) => members.map((keys) => ({ name: memberName(name, keys) }))),
);
