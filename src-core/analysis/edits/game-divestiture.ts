import { idOf, keyOfRow } from '../../game/language/tables';
import type { GameScenario, RowSpec, SaleSpec } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { didYouMean, listed, quoted } from '../../support/suggest';
import { isInRules, listedNames, ownedTables, ownerNamed, ownerOf, ownersOfGame } from './game-merger';

/** Every row that has an owner. Rows of one name in several tables are one plant. */
export function holdingsOfGame({ tables = {} }: GameScenario): { plant: string; owner: string }[] {
  const owners = Object.values(tables).flatMap((rows) =>
    rows.flatMap((row, k) => (ownerOf(row) === '' ? [] : [[String(keyOfRow(row, k)), ownerOf(row)] as const])),
  );
  return Array.from(new Map(owners), ([plant, owner]) => ({ plant, owner }));
}

/** `buyers` are by plant. A row goes only from its seller, as tables without names number their rows alike. */
function withBuyers(game: GameScenario, buyers: Map<string, string>): GameScenario {
  const sellers = new Map(holdingsOfGame(game).map(({ plant, owner }) => [plant, owner]));
  const sold = (row: RowSpec, k: number): RowSpec => {
    const plant = String(keyOfRow(row, k));
    const buyer = buyers.get(plant);
    return buyer !== undefined && ownerOf(row) === sellers.get(plant) ? { ...row, owner: idOf(buyer) } : row;
  };
  const tables = Object.entries(game.tables ?? {}).map(([table, rows]) => [table, rows.map(sold)] as const);
  return { ...game, tables: Object.fromEntries(tables) };
}

/** Rewrites the `owner` of some rows. The rules decide all that follows from it. */
export function divestInGame(
  game: GameScenario,
  written: SaleSpec[],
  path: Path,
  merging: string[] = [],
): { after: GameScenario; sales: SaleSpec[]; newFirms: Set<string> } {
  const listedOwners = listedNames(game, ownedTables(game, 'divestiture', path));
  const [owners, sellers] = [ownersOfGame(game), new Map(holdingsOfGame(game).map((one) => [one.plant, one.owner]))];
  const sales = written.map((sale, k): SaleSpec => {
    const [plant, named] = [sale.plant, sale.buyer].map((name) => String(idOf(name)));
    const seller = sellers.get(plant);
    if (seller === undefined) {
      const plants = [...sellers.keys()];
      const hint = didYouMean(plant, plants) || ` Those with an owner are ${listed(plants.map(quoted), 8)}.`;
      throw InputError.at([...path, k, 'plant'], `There is no row ${quoted(plant)} with an owner.${hint}`);
    }
    const refusal = (reason: string): InputError => InputError.at([...path, k, 'buyer'], reason);
    // As in a market, another row's name stands for its owner.
    const buyer = owners.includes(named) || named === plant ? named : (sellers.get(named) ?? named);
    if (buyer === seller) throw refusal(`${quoted(plant)} already belongs to ${quoted(buyer)}.`);
    if (merging.includes(seller) && (merging.includes(buyer) || buyer === merging.join(' + ')))
      throw refusal(`${quoted(buyer)} is one of the firms that merge. Name a buyer outside the merger.`);
    if (listedOwners.has(seller) && !listedOwners.has(buyer))
      throw refusal(`This game lists its owners in a table, and ${quoted(buyer)} is not there. Give it a row first.`);
    return { plant, buyer };
  });
  return {
    after: withBuyers(game, new Map(sales.map(({ plant, buyer }) => [plant, buyer]))),
    sales,
    newFirms: new Set(sales.flatMap(({ buyer }) => (owners.includes(buyer) ? [] : buyer))),
  };
}

/** Each of an owner's rows comes to own itself. */
export function breakUpInGame(
  game: GameScenario,
  name: string,
): { after: GameScenario; owner: string; plants: number } {
  const refusal = (reason: string): InputError => InputError.at(['owner'], reason);
  const owned = ownedTables(game, 'break-up', ['owner']);
  const owner = ownerNamed(game, name, ['owner']);
  const plants = holdingsOfGame(game).flatMap((one) => (one.owner === owner ? one.plant : []));
  const tables = owned.filter(([, rows]) => rows.some((row) => ownerOf(row) === owner));
  if (tables.some(([, rows]) => rows.filter((row) => ownerOf(row) === owner).length !== plants.length))
    throw refusal(
      `${quoted(owner)} has other rows in each of ${listed(tables.map(([table]) => quoted(table)))}, and nothing says which go together. Keep a baseline, and edit the owners.`,
    );
  if (plants.length < 2) throw refusal(`${quoted(owner)} has only one row, so there is nothing to break up.`);
  if (isInRules(game, owner) || listedNames(game, owned).has(owner))
    throw refusal(
      `The rules or another table name ${quoted(owner)}, and say nothing of the firms that would replace it. Keep a baseline, and edit the game.`,
    );
  const namesake = plants.find((plant) => plant !== owner && ownersOfGame(game).includes(plant));
  if (namesake !== undefined) throw refusal(`The row ${quoted(namesake)} has the name of another owner. Rename it.`);
  return { after: withBuyers(game, new Map(plants.map((plant) => [plant, plant]))), owner, plants: plants.length };
}
