import { plantsChangingHands } from '../../../analysis/compare/merger';
import type { OutcomeChanges } from '../../../analysis/compare/outcome-changes';
import { counted } from '../../../support/numerals';
import { LINES_KEPT, MOST_LINES } from '../../abridged';
import { noteOf } from '../../blocks';
import { withUnit, type BarChart, type Block, type Table } from '../../model';
import { coloursByOwner, foldedBy, hasPlants, holdingsOf, type Holding } from '../../owners';
import { bySizeOfChange, changeBars, changeList } from './change-lists';
import { changeTable, type Line, type Writing } from './change-table';

type Key = 'quantity' | 'profit';

const ONE_OF_A_COUNT = 'A row with a count shows one of its firms.';
const CHANGE_OF_HANDS = 'On both sides, a firm has the plants that it owns after the change.';
const PARTIES = 'These owners gain or lose a plant. What was paid for it is not counted.';

/** Marks an owner whose "Before" is that of plants which it did not have then. That of a merged firm is its members' own. */
export function ownerLabels({ before, after, asOwned }: OutcomeChanges): (owner: string) => string {
  const passed = asOwned.length > 0 ? plantsChangingHands(before.plants, after.plants) : [];
  const remaining = new Set(asOwned.flatMap(({ name, only }) => (only ? [] : name)));
  const marked = new Set([
    ...remaining,
    ...passed.flatMap(({ owner, formerOwner }) => (remaining.has(formerOwner) ? owner : [])),
  ]);
  return (owner) => (marked.has(owner) ? `${owner} (plants held after)` : owner);
}

/** The changes in output and profit, by who owns each plant after the change. */
export function ownerChangeBlocks(changes: OutcomeChanges, writing: Writing): Block[] {
  const { before, after, plants, owners, asOwned } = changes;
  const labelOf = ownerLabels(changes);
  const { id, units, lineOf } = writing;
  const both = [...before.plants, ...after.plants];
  // An owner keeps the colour that it has in the rest of the report.
  const colourOf = coloursByOwner(both);
  const holdingsWith = (key: Key) =>
    holdingsOf(plants).map((holding, k) => ({
      ...holding,
      colour: colourOf.get(holding.name) ?? 0,
      line: lineOf(owners[k].figures[key], labelOf(holding.name)),
    }));
  const formerOwner = new Map(before.plants.map(({ name, owner }) => [name, owner]));
  const changeHands = after.plants.some(({ name, owner }) => (formerOwner.get(name) ?? owner) !== owner);
  const takenNames = new Set([...formerOwner.values(), ...after.plants.map(({ name }) => name)]);
  const isMerged = ({ name, rows }: Holding): boolean =>
    !takenNames.has(name) && rows.every((row) => !plants[row].only);
  const countNote = both.some(({ count }) => count > 1) ? ONE_OF_A_COUNT : undefined;
  const note = noteOf([changeHands && CHANGE_OF_HANDS, countNote]);

  const chartOf = (key: Key, title: string, unit: string | undefined): BarChart[] => {
    const lines = holdingsWith(key).map(({ line, colour }) => ({ ...line, colour }));
    const chart = changeBars(`${id}-${key}-chart`, title, withUnit(title, unit), lines);
    return lines.some(({ change }) => change) ? [{ ...chart, note }] : [];
  };
  const tablesOf = (key: Key, name: string, title: string, unit: string | undefined): Table[] => {
    const listing = (lines: Line[]): Table => ({ ...changeTable(`${id}-${name}`, title, 'Firm', lines, unit), note });
    const [holdings, ofPlants] = [holdingsWith(key), plants.map((plant) => lineOf(plant.figures[key], plant.name))];
    const ofOwners = holdings.map(({ line }) => line);
    const byName = holdings.map(({ line, name: label }) => ({ ...line, label }));
    const merged = byName
      .filter((_, k) => isMerged(holdings[k]))
      .map((line) => ({ ...line, label: `${line.label}, together` }));
    const whole = foldedBy(holdings, ofPlants, ({ line }) => line, listing);
    const brief = holdings.length > MOST_LINES && {
      table: listing(bySizeOfChange(ofOwners).slice(0, LINES_KEPT)),
      shows: `Of ${counted(holdings.length)}, the ${LINES_KEPT} that change most are listed.`,
    };
    // In files the owners have a table of their own, so that the plants' rows can be summed.
    const forFiles = { ...changeTable(`${id}-${name}-by-owner`, title, 'Owner', byName, unit), isFileOnly: true };
    const parties = asOwned.map((owner) => lineOf(owner.figures[`${key}AsOwned`], owner.name));
    return [
      { ...whole, data: listing([...ofPlants, ...merged]), ...(brief && { brief }) },
      ...(hasPlants(plants) ? [forFiles] : []),
      ...changeList(
        `${id}-${name}-as-owned`,
        `${title}, with the plants owned at the time`,
        'Owner',
        parties,
        unit,
        PARTIES,
      ),
    ];
  };
  return [
    ...chartOf('quantity', 'Change in output', units.quantity),
    ...chartOf('profit', 'Change in profit', units.money),
    ...tablesOf('quantity', 'outputs', 'Outputs', units.quantity),
    ...tablesOf('profit', 'profits', 'Expected profits', units.money),
  ];
}
