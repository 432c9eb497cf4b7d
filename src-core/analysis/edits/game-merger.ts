import { columnsRead } from '../../game/language/columns';
import { idOf, keyOfRow } from '../../game/language/tables';
import { cellOf } from '../../scenario/rows';
import type { GameScenario, RowSpec } from '../../scenario/schema';
import { InputError } from '../../support/errors';
import { didYouMean, listed, quoted } from '../../support/suggest';

function ownerOf(row: RowSpec): string {
  return String(idOf(cellOf(row, 'owner')));
}

/** The values of every column called `owner`. */
export function ownersOfGame({ tables = {} }: GameScenario): string[] {
  return [...new Set(Object.values(tables).flat().map(ownerOf))].filter((owner) => owner !== '');
}

/** Gives the rows of these owners to one, and sets their `saving`. As in a market, a row's name stands for its owner. */
export function mergeInGame(
  game: GameScenario,
  names: readonly string[],
  saving?: number,
): { merged: GameScenario; owners: string[]; owner: string } {
  const tables = Object.entries(game.tables ?? {});
  const owned = tables.filter(([, rows]) => rows.some((row) => ownerOf(row) !== ''));
  const read = columnsRead(game.model);
  const isRead = (table: string, column: string): boolean => read.get(table.normalize())?.has(column) ?? false;
  if (owned.length === 0)
    throw InputError.at(['firms'], 'A merger rewrites the column "owner", and no table of this game has one.');
  if (!owned.some(([table]) => isRead(table, 'owner')))
    throw InputError.at(
      ['firms'],
      `The rules never read the column "owner", so a merger would change nothing. Give each owner a player, as in: player Firm[o in ${owned[0][0]}.owner]`,
    );

  const owners = [...new Set(names.map((name) => ownerNamed(game, name)))];
  if (owners.length < 2) throw InputError.at(['firms'], 'Choose at least two firms with different owners.');
  const isMerged = (row: RowSpec): boolean => owners.includes(ownerOf(row));
  const saves = (table: string): boolean => saving !== undefined && isRead(table, 'saving');
  if (saving !== undefined && !owned.some(([table, rows]) => saves(table) && rows.some(isMerged)))
    throw InputError.at(
      ['savings'],
      `Savings are written into the column "saving" beside "owner", and the rules read no such column. Add it, and use it as in (1 - p.saving)*p.cost.`,
    );

  // An owner that the rules single out, or that is a row of another table, must still be found there.
  const listedOwners = new Set(
    tables
      .filter((table) => !owned.includes(table))
      .flatMap(([, rows]) =>
        rows.filter((row) => Object.hasOwn(row, 'name')).map((row, k) => String(keyOfRow(row, k))),
      ),
  );
  const owner =
    owners.find((name) => [game.model].flat().some((line) => line.includes(`"${name}"`))) ??
    owners.find((name) => listedOwners.has(name) || typeof idOf(name) === 'number') ??
    owners.join(' + ');
  const rewritten = tables.map(([table, rows]): [string, RowSpec[]] => [
    table,
    rows.map((row) => (isMerged(row) ? { ...row, owner: idOf(owner), ...(saves(table) && { saving }) } : row)),
  ]);
  return { merged: { ...game, tables: Object.fromEntries(rewritten) }, owners, owner };
}

function ownerNamed(game: GameScenario, written: string): string {
  const [name, owners] = [String(idOf(written)), ownersOfGame(game)];
  if (owners.includes(name)) return name;
  const row = Object.values(game.tables ?? {})
    .flat()
    .find((cells) => ownerOf(cells) !== '' && Object.hasOwn(cells, 'name') && String(idOf(cells.name)) === name);
  if (row) return ownerOf(row);
  const hint = didYouMean(name, owners) || ` The owners are ${listed(owners.map(quoted))}.`;
  throw InputError.at(['firms'], `There is no owner ${quoted(name)}.${hint}`);
}
