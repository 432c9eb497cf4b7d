import type { Expr } from '../../formula/graph';
import { didYouMean, listed, quoted } from '../../support/suggest';
import type { Game, Player } from '../model';
import { columnsRead } from './columns';
import type { Declared } from './declare';
import { idOf } from './tables';

/** What is valid, but probably not meant. */
export function notesOn(game: Game, declared: Declared): string[] {
  return [...idleChoices(game), ...textsNotFound(declared)];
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

/** A mistyped text makes a condition false without any fault. */
function textsNotFound({ rules, data }: Declared): string[] {
  return [...columnsRead(rules)].flatMap(([table, columns]) =>
    [...columns].flatMap(([column, { sought }]) => {
      const cells = (sought.length > 0 && data.tables.get(table)?.column(column)) || [];
      const ids = new Set(cells.map(({ id }) => id));
      const absent = new Map(sought.filter(({ text }) => !ids.has(idOf(text))).map(({ text, line }) => [text, line]));
      return [...absent].map(
        ([text, line]) =>
          `Line ${line} of the rules looks for ${quoted(text)}, but no row of ${quoted(table)} has that ${column}.${didYouMean(text, [...ids].map(String))}`,
      );
    }),
  );
}
