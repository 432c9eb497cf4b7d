import { extent } from 'd3-array';
import { addedErrors } from '../../outcome/assemble';
import { producing, type PlantRow } from '../../outcome/outcome';
import type { Entry, FirmSpec } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { isOverlong, LINES_KEPT, MOST_LINES, withRows } from '../abridged';
import { noteOf, table, type ColumnSpec } from '../blocks';
import { columnsOf } from '../columns';
import { firmLabel, foremost, roleOf, type Seller } from '../firms';
import type { Block, Colour, Table } from '../model';
import { formatAll } from '../number-format';
import { expected, type Reading } from '../reading';

type Brief = NonNullable<Table['brief']>;

/** An owner's plants, or those of all the owners that are too small to list. */
interface Group {
  label: string;
  rows: number[];
  colour: Colour;
}

/** Gives each overlong table of firms its form for a short report. */
export function withOwnersBrief(block: Block, reading: Reading): Block {
  if (block.kind !== 'table' || block.isFileOnly || block.brief || !isOverlong(block)) return block;
  const brief =
    block.id === 'firm-inputs'
      ? summedBrief(block, reading, inputColumns(reading))
      : block.id === 'firms' && block.rows.length > MOST_LINES
        ? summedBrief(block, reading, outcomeColumns(reading))
        : largestBrief(block, reading);
  return { ...block, brief };
}

function summedBrief({ id, title }: Table, { plants, owners }: Reading, columns: ColumnSpec<Group>[]): Brief {
  const ranked = foremost(owners, (owner) => owner);
  const kept = ranked.length > MOST_LINES ? LINES_KEPT : ranked.length;
  const rest = ranked.slice(kept);
  const groups = ranked.slice(0, kept).map((owner): Group => ({ ...owner, label: firmLabel(owner) }));
  if (rest.length > 0) {
    const label = `${counted(sum(rest.map(({ count }) => count)))} others`;
    groups.push({ label, rows: rest.flatMap(({ rows }) => rows), colour: 'muted' });
  }
  const hasPlants = owners.length < plants.length;
  const who: ColumnSpec<Group>[] = [
    { key: 'owner', label: hasPlants ? 'Owner' : 'Firm', value: ({ label }) => label },
    { key: 'role', label: 'Role', value: ({ rows }) => alike(rows.map((row) => roleOf(plants[row]))) },
    {
      key: 'plants',
      label: 'Plants',
      style: 'whole',
      value: ({ rows }) => (hasPlants ? sum(rows.map((row) => plants[row].count)) : null),
      isOptional: true,
    },
  ];
  const shows = noteOf([
    hasPlants && `The ${counted(plants.length)} plants are summed by owner.`,
    rest.length > 0 &&
      `Of ${counted(owners.length)} ${hasPlants ? 'owners' : 'firms'}, ${LINES_KEPT} are listed, leaders first and then by output, and the others are summed.`,
  ]);
  const colours = groups.map(({ colour }) => colour);
  return { table: table(id, title, groups, [...who, ...columns], { colours }), shows: shows ?? '' };
}

function alike(words: string[]): string {
  return new Set(words).size === 1 ? words[0] : 'mixed';
}

function outcomeColumns(reading: Reading): ColumnSpec<Group>[] {
  const { plants, units } = reading;
  return (['quantity', 'share', 'profit'] as const).map((key) => {
    const { label, unit, style } = columnsOf('plants', units)(key);
    return {
      key,
      label: key === 'profit' ? expected(label, reading) : label,
      unit,
      style,
      value: ({ rows }) =>
        rows.some((row) => plants[row][key] === null) ? null : sum(rows.map((row) => totalOf(plants[row], key))),
      error: ({ rows }) => addedErrors(rows.map((row) => (plants[row].errors[key] ?? 0) * plants[row].count)),
    };
  });
}

/** Of all the firms of a row. Those that economies of scale leave idle still pay their fixed cost. */
function totalOf(plant: PlantRow, key: 'quantity' | 'share' | 'profit'): number {
  const { profit, mayStayOut, fixedCost = 0, count } = plant;
  const active = producing(plant);
  if (key !== 'profit') return (plant[key] ?? 0) * active;
  return profit * active - (mayStayOut ? 0 : fixedCost * (count - active));
}

function inputColumns({ scenario, plants, units }: Reading): ColumnSpec<Group>[] {
  const specs: FirmSpec[] = scenario.firms;
  const numbers = (entries: (Entry | undefined)[]): number[] | undefined =>
    entries.every((entry) => typeof entry === 'number') ? entries : undefined;
  const marginal = ({ rows }: Group): string => {
    const costs = numbers(rows.map((row) => specs[row].cost).map((cost) => ('marginal' in cost ? cost.marginal : '')));
    if (!costs) return 'by formula';
    const [low = 0, high = 0] = extent(costs);
    return formatAll(low === high ? [low] : [low, high], 'number').join(' to ');
  };
  const capacity = ({ rows }: Group): number | string => {
    if (rows.some((row) => specs[row].capacity === undefined)) return 'no limit';
    const limits = numbers(rows.map((row) => specs[row].capacity));
    return limits ? sum(limits.map((limit, k) => limit * plants[rows[k]].count)) : 'by formula';
  };
  return [
    { key: 'form', label: 'Form of cost', value: ({ rows }) => alike(rows.map((row) => specs[row].cost.form)) },
    { key: 'marginal', label: 'Marginal cost from zero', unit: units.price, value: marginal },
    { key: 'capacity', label: 'Capacity', unit: units.quantity, value: capacity },
  ];
}

/** The rows of the leaders and the largest producers, if the table has one row for each of some owners or plants. */
function largestBrief(whole: Table, { plants, owners }: Reading): Brief | undefined {
  const byName = new Map<unknown, Seller>([...plants, ...owners].map((firm) => [firm.name, firm]));
  const firms = whole.rows.flatMap(([{ value }]) => byName.get(value) ?? []);
  if (whole.rows.length <= MOST_LINES || new Set(firms).size < whole.rows.length) return undefined;
  return {
    table: withRows(whole, foremost(firms.keys(), (row) => firms[row]).slice(0, LINES_KEPT)),
    shows: `Of ${counted(firms.length)} rows, ${LINES_KEPT} are listed, leaders first and then by output.`,
  };
}
