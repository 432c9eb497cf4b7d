import { columnsRead } from '../../game/language/columns';
import { idOf, keyOfRow } from '../../game/language/tables';
import { cellOf } from '../../scenario/rows';
import type { GameScenario, RowSpec } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { didYouMean, listed, quoted } from '../../support/suggest';

export function ownerOf(row: RowSpec): string {
  return String(idOf(cellOf(row, 'owner')));
}

/** The values of every column called `owner`. */
export function ownersOfGame({ tables = {} }: GameScenario): string[] {
  return [...new Set(Object.values(tables).flat().map(ownerOf))].filter((owner) => owner !== '');
}

type Tables = [name: string, rows: RowSpec[]][];

/** The tables with a column `owner`. Refuses a change of owners that the rules would not notice. */
export function ownedTables(game: GameScenario, change: string, path: Path): Tables {
  const owned = Object.entries(game.tables ?? {}).filter(([, rows]) => rows.some((row) => ownerOf(row) !== ''));
  const read = columnsRead(game.model);
  if (owned.length === 0)
    throw InputError.at(path, `A ${change} rewrites the column "owner", and no table of this game has one.`);
  if (!owned.some(([table]) => read.get(table.normalize())?.has('owner')))
    throw InputError.at(
      path,
      `The rules never read the column "owner", so a ${change} would change nothing. Give each owner a player, as in: player Firm[o in ${owned[0][0]}.owner]`,
    );
  return owned;
}

/** The names of the rows of the other tables, of which one may list the owners. */
export function listedNames({ tables = {} }: GameScenario, owned: Tables): Set<string> {
  return new Set(
    Object.entries(tables)
      .filter(([table]) => !owned.some(([own]) => own === table))
      .flatMap(([, rows]) =>
        rows.filter((row) => Object.hasOwn(row, 'name')).map((row, k) => String(keyOfRow(row, k))),
      ),
  );
}

export function isInRules({ model }: GameScenario, owner: string): boolean {
  return [model].flat().some((line) => line.includes(`"${owner}"`));
}

/** Gives the rows of these owners to one, and sets their `saving`. As in a market, a row's name stands for its owner. */
export function mergeInGame(
  game: GameScenario,
  names: readonly string[],
  saving?: number,
): { merged: GameScenario; owners: string[]; owner: string } {
  const tables = Object.entries(game.tables ?? {});
  const owned = ownedTables(game, 'merger', ['firms']);
  const read = columnsRead(game.model);
  const owners = [...new Set(names.map((name) => ownerNamed(game, name, ['firms'])))];
  if (owners.length < 2) throw InputError.at(['firms'], 'Choose at least two firms with different owners.');
  const isMerged = (row: RowSpec): boolean => owners.includes(ownerOf(row));
  const saves = (table: string): boolean => saving !== undefined && !!read.get(table.normalize())?.has('saving');
  if (saving !== undefined && !owned.some(([table, rows]) => saves(table) && rows.some(isMerged)))
    throw InputError.at(
      ['savings'],
      `Savings are written into the column "saving" beside "owner", and the rules read no such column. Add it, and use it as in (1 - p.saving)*p.cost.`,
    );

  // An owner that the rules single out, or that is a row of another table, must still be found there.
  const listedOwners = listedNames(game, owned);
  const owner =
    owners.find((name) => isInRules(game, name)) ??
    owners.find((name) => listedOwners.has(name) || typeof idOf(name) === 'number') ??
    owners.join(' + ');
  const rewritten = tables.map(([table, rows]): [string, RowSpec[]] => [
    table,
    rows.map((row) => (isMerged(row) ? { ...row, owner: idOf(owner), ...(saves(table) && { saving }) } : row)),
  ]);
  return { merged: { ...game, tables: Object.fromEntries(rewritten) }, owners, owner };
}

export function ownerNamed(game: GameScenario, written: string, path: Path): string {
  const [name, owners] = [String(idOf(written)), ownersOfGame(game)];
  if (owners.includes(name)) return name;
  const row = Object.values(game.tables ?? {})
    .flat()
    .find((cells) => ownerOf(cells) !== '' && Object.hasOwn(cells, 'name') && String(idOf(cells.name)) === name);
  if (row) return ownerOf(row);
  const hint = didYouMean(name, owners) || ` The owners are ${listed(owners.map(quoted))}.`;
  throw InputError.at(path, `There is no owner ${quoted(name)}.${hint}`);
}
