import { nodesOf, type Expr } from '../../formula/graph';
import { didYouMean, listed, quoted } from '../../support/suggest';
import type { Game, Player } from '../model';
import { columnsRead } from './columns';
import { shortfallOf } from './cvar';
import type { Declared } from './declare';
import { formulasIn } from './ranges';
import { ALL_SHOCKS, loopsOf, partsOf, termsOf, type Indexes, type Term } from './syntax';
import { idOf } from './tables';

/** What is valid, but probably not meant. */
export function notesOn(game: Game, declared: Declared): string[] {
  return [...idleChoices(game), ...choicesOutsideTails(game), ...textsNotFound(declared), ...namesNotRead(declared)];
}

function idleChoices(game: Game): string[] {
  const idle = game.players.flatMap((player) => unnamedBy(player).map((index) => quoted(game.variables[index].name)));
  if (idle.length === 0) return [];
  return [
    idle.length === 1
      ? `The variable ${idle[0]} is in neither its chooser's objective nor its constraints, so that player may have no reason to choose the value shown.`
      : `The variables ${listed(idle)} are in neither their choosers' objectives nor their constraints, so those players may have no reason to choose the values shown.`,
  ];
}

/** A leader's choice matters through the followers too, so only a follower can be indifferent in this way. */
function unnamedBy({ role, objective, constraints, variables }: Player): number[] {
  const unnamed = new Set(role === 'leader' ? [] : variables);
  // Breadth first, which meets a player's own choices before the long sums that all players share.
  const seen = new Set<Expr>([objective, ...constraints.map(({ expr }) => expr)]);
  for (const node of seen) {
    for (const next of node.op === 'variable' ? [node] : node.args) {
      if (next.op === 'variable') unnamed.delete(next.value);
      else if (next.hasVariables) seen.add(next);
    }
    if (unnamed.size === 0) break;
  }
  return [...unnamed];
}

/** Where a player's later choices count only within a cvar, the states above its tail carry no weight. */
function choicesOutsideTails({ graph, players, variables }: Game): string[] {
  const heedless = players.filter(({ objective, variables: own, tails = [] }) => {
    const later = new Set(own.filter((j) => variables[j].sees));
    if (later.size === 0 || tails.length === 0) return false;
    const shortfalls = new Set(tails.map(({ threshold, of }) => shortfallOf(graph, graph.variable(threshold), of)));
    const isCounted = (opens?: (node: Expr) => boolean): boolean =>
      nodesOf([objective], opens).some(({ op, value }) => op === 'variable' && later.has(value));
    return isCounted() && !isCounted((node) => !shortfalls.has(node));
  });
  if (heedless.length === 0) return [];
  return [
    `The choices that ${listed(heedless.map(({ name }) => quoted(name)))} ${heedless.length > 1 ? 'make' : 'makes'} after the shocks count only within cvar, so in the states above its tail many others would do as well as those shown. To settle them, add a small weight on the mean, as in 0.01*profit + 0.99*cvar(profit, 0.1).`,
  ];
}

/** A mistyped text makes a condition false without any fault. One that is like no other cell may just be a case that is absent. */
function textsNotFound({ rules, data }: Declared): string[] {
  const notes = [...columnsRead(rules.text)].flatMap(([table, columns]) =>
    [...columns].flatMap(([column, { sought }]) => {
      const cells = (sought.length > 0 && data.tables.get(table)?.column(column)) || [];
      const [present, texts] = [
        new Set(cells.map(({ id }) => String(id))),
        new Set(sought.map(({ name }) => String(idOf(name)))),
      ];
      const others = [...present].filter((text) => !texts.has(text));
      return sought.flatMap(({ name, start }) => {
        const hint = present.has(String(idOf(name))) ? '' : didYouMean(name, others);
        if (!hint) return [];
        const line = rules.lineStarts.findLastIndex((offset) => offset <= start) + 1;
        return `Line ${line} of the rules looks for ${quoted(name)}, but no row of ${quoted(table)} has that ${column}.${hint}`;
      });
    }),
  );
  return [...new Set(notes)];
}

/** The side of an `if` that is not chosen is never read, nor is an empty sum. A mistyped name there is a fault once the data change. */
function namesNotRead({ rules, names }: Declared): string[] {
  const indexesOf = (indexes?: Indexes): string[] => (indexes ? loopsOf(indexes).map(({ index }) => index.name) : []);
  const unknownIn = (term: Term, bound: string[]): string[] => {
    const { name } = term.type === 'member' || term.type === 'shadow' ? term.name : term.type === 'name' ? term : {};
    const inner = term.type === 'over' ? [...bound, ...indexesOf(term.indexes)] : bound;
    const isUnknown =
      name !== undefined && name !== ALL_SHOCKS && !bound.includes(name) && !names.given(name) && !names.describe(name);
    return [...(isUnknown ? [name] : []), ...partsOf(term).flatMap((part) => unknownIn(part, inner))];
  };
  let ofPlayer: string[] = [];
  return rules.statements.flatMap((statement) => {
    const indexes = 'head' in statement ? statement.head?.indexes : undefined;
    if (statement.type === 'player') ofPlayer = indexesOf(indexes);
    const bound = [
      ...(statement.type === 'let' || statement.type === 'equilibrium' ? [] : ofPlayer),
      ...indexesOf(indexes),
    ];
    const terms = [...(indexes ? termsOf(indexes) : []), ...formulasIn(statement)];
    return [...new Set(terms.flatMap((term) => unknownIn(term, bound)))].map(
      (name) =>
        `Line ${statement.line} of the rules has the unknown name ${quoted(name)}, in a part that is not read with these data.`,
    );
  });
}
