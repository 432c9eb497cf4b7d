import { quoted } from '../../support/suggest';
import type { Declared } from './declare';
import { RuleError, fail } from './faults';
import { meaning, type Statement } from './syntax';

/** Checks that each player has something to choose and one objective, and that there is something to solve. */
export function checkPlayers(declared: Declared): void {
  const { statements } = declared.rules;
  statements.forEach((player, at) => {
    if (player.type !== 'player' || !declared.members.has(player)) return;
    const own: Statement[] = [];
    for (let i = at + 1; i < statements.length && meaning(statements[i]) !== 'player'; i++) own.push(statements[i]);
    // A line with a mistyped keyword may be the one that seems to be missing.
    if (own.some((statement) => !meaning(statement))) return;
    const { name } = player.head;
    const objectives = own.filter((statement) => meaning(statement) === 'objective');
    for (const extra of objectives.slice(1))
      declared.attempt(extra, () =>
        fail(
          `${quoted(name.name)} already has an objective, on line ${objectives[0].line}, and a player has only one.`,
        ),
      );
    const lack = !own.some((statement) => meaning(statement) === 'choose')
      ? 'chooses nothing. Add a line below it, such as: choose q >= 0'
      : objectives.length === 0
        ? 'has no objective. Add a line below it that begins with "maximize" or "minimize".'
        : undefined;
    if (lack) declared.report(player, new RuleError(`${quoted(name.name)} ${lack}`, name));
  });
  if (
    declared.problems.length === 0 &&
    declared.all('choose', 'equilibrium').every(([, members]) => members.length === 0)
  )
    declared.problems.push({
      path: ['model'],
      message:
        'The game has no variable. It needs a player who chooses one, or an "equilibrium", and rows in the tables that they run over.',
    });
}
