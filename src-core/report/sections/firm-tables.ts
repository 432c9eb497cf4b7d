import { max } from 'd3-array';
import { isOut } from '../../outcome/entry';
import type { PlantRow } from '../../outcome/outcome';
import { finiteOrNull } from '../../support/numbers';
import { noteOf, table, type ColumnSpec } from '../blocks';
import { columnsOf, nameColumn } from '../columns';
import { CONDUCT_NOTE, hasConduct, hasCounts, markedIfOut, roleOf, type Seller } from '../firms';
import type { Table } from '../model';
import { coloursByRow, foldedBy, hasPlants, plantName } from '../owners';
import { expected, variesFor, type OwnerLine, type Reading } from '../reading';

/** A row of the scenario, or all the plants of an owner. */
export type FirmLine = PlantRow | OwnerLine;

/** The first column of a table that lists plants without their owners' rows. */
export function plantColumn({ plants }: Reading): ColumnSpec<Seller> {
  return {
    ...nameColumn('Firm'),
    label: hasPlants(plants) ? 'Plant' : 'Firm',
    text: (plant) => markedIfOut(plant, plantName(plant)),
  };
}

/** A page has a row for each owner, with its plants folded beneath. Files have a plain row for each plant. */
export function tableByOwner(
  id: string,
  title: string,
  { plants, owners }: Reading,
  columns: ColumnSpec<FirmLine>[],
  note: string | undefined,
): Table {
  const flat = table(id, title, plants, columns, { colours: coloursByRow(plants), note });
  if (!hasPlants(plants)) return flat;
  const shown = foldedBy(
    owners,
    plants,
    (owner): FirmLine => owner,
    (rows) => table(id, title, rows, columns, { note }),
  );
  return { ...shown, data: flat.data ?? flat };
}

export function meansNote(reading: Reading): string | false {
  if (variesFor('leader', reading)) return 'Outputs vary with the shocks; these are their means.';
  return variesFor('follower', reading) && "The followers' quantities vary with the shocks; these are their means.";
}

/** `further` are the kind's own last columns, and `ownNote` explains its own figures. */
export function firmsTable(reading: Reading, further: ColumnSpec<FirmLine>[] = [], ownNote?: string): Table {
  const { plants, units } = reading;
  const [hasOwners, showsConduct] = [hasPlants(plants), hasConduct(plants)];
  // The role already names a price taker, so conduct takes a column on the page only where it lies between.
  const hasConductBetween = plants.some(({ conduct = 0 }) => conduct > 0);
  const label = plants.some(({ mayStayOut }) => mayStayOut) ? 'Entered' : 'Producing';
  const columns: ColumnSpec<FirmLine>[] = [
    nameColumn('Firm'),
    ROLE,
    {
      key: 'owner',
      label: 'Owner',
      value: ({ owner }) => (hasOwners ? owner : null),
      isOptional: true,
      isFileOnly: true,
    },
    { key: 'location', label: 'Location', value: ({ location }) => location, isOptional: true },
    {
      key: 'conduct',
      label: 'Conduct',
      value: ({ role, conduct = 1 }) => (showsConduct && role === 'follower' ? conduct : null),
      isOptional: true,
      isFileOnly: !hasConductBetween,
    },
    ...countColumns(reading),
    {
      ...columnsOf('plants', units)('entered', { label, isOptional: true }),
      text: (firm) => (isOut(firm) ? 'out' : firm.mayStayOut && firm.count === 1 ? 'in' : undefined),
    },
    ...accountColumns(reading),
    ...further,
  ];
  const note = noteOf([
    ownNote,
    meansNote(reading),
    countNote(plants),
    plants.some(isOut) && 'A firm that is out pays no fixed cost.',
    hasConductBetween && CONDUCT_NOTE,
  ]);
  return tableByOwner('firms', 'Firms', reading, columns, note);
}

/** For the CSV, whose table of firms has only the plants. On a page it would repeat the owners' rows of that table. */
export function ownersTable(reading: Reading): Table {
  const columns = [
    nameColumn('Owner'),
    ROLE,
    ...countColumns(reading),
    ...accountColumns(reading),
    columnsOf('owners', reading.units)('contracted', { isOptional: true }),
  ];
  return { ...table<FirmLine>('owners', 'Owners', reading.owners, columns), isFileOnly: true };
}

const ROLE: ColumnSpec<Seller> = { key: 'role', label: 'Role', value: ({ role }) => role, text: roleOf };

function countColumns({ plants }: Reading): ColumnSpec<Seller>[] {
  return hasCounts(plants) ? [{ key: 'count', label: 'Count', style: 'whole', value: ({ count }) => count }] : [];
}

function accountColumns(reading: Reading): ColumnSpec<FirmLine>[] {
  const column = columnsOf('plants', reading.units);
  const profit = column('profit');
  const averagePrice: ColumnSpec<FirmLine> = {
    ...column('averagePrice'),
    value: ({ revenue, quantity }) => finiteOrNull(revenue / quantity),
    error: (line) =>
      max('rows' in line ? line.rows.map((row) => reading.plants[row]) : [line], ({ errors }) => errors.averagePrice),
  };
  return [
    column('quantity'),
    column('share'),
    column('revenue'),
    ...(reading.plants.some(({ averagePrice }) => averagePrice !== undefined) ? [averagePrice] : []),
    column('routeCharges', { isOptional: true }),
    { ...profit, label: expected(profit.label, reading) },
  ];
}

function countNote(plants: PlantRow[]): string | false {
  if (plants.some(({ count, entered }) => count > 1 && entered !== undefined))
    return 'A row with a count shows one of its firms; where only some of them produce, one that does.';
  return hasCounts(plants) && 'A row with a count shows one of its identical firms.';
}
