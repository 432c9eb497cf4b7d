import { extent, group } from 'd3-array';
import { producing, type FirmOutcome, type MarketOutcome } from '../../market/result';
import type { Entry, FirmSpec } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { isOverlong, LINES_KEPT, MOST_LINES, withRows } from '../abridged';
import { table, type ColumnSpec, type Units } from '../blocks';
import { firmLabel, roleOf } from '../firms';
import type { Block, Table } from '../model';
import { formatAll } from '../number-format';
import { coloursByRow } from '../owners';

type Brief = NonNullable<Table['brief']>;

/** Some rows of a market, shown as one. */
interface Holding {
  label: string;
  rows: number[];
  isRest: boolean;
}

const outputOf = (firm: FirmOutcome): number => firm.quantity * producing(firm);

/** Leaders first, and then by size. */
function ranked<Item>(items: Iterable<Item>, plantsOf: (item: Item) => FirmOutcome[]): Item[] {
  return Array.from(items, (item) => {
    const plants = plantsOf(item);
    return { item, leads: Number(plants[0].role === 'leader'), output: sum(plants.map(outputOf)) };
  })
    .sort((a, b) => b.leads - a.leads || b.output - a.output)
    .map(({ item }) => item);
}

function holdingsOf({ firms }: MarketOutcome): Holding[] {
  const owners = ranked(
    group(firms.keys(), (row) => firms[row].owner),
    ([, rows]) => rows.map((row) => firms[row]),
  );
  const kept = owners.length > MOST_LINES ? LINES_KEPT : owners.length;
  const rest = owners.slice(kept);
  const others = sum(rest.map(([, [row]]) => firms[row].count));
  return [
    ...owners
      .slice(0, kept)
      .map(([name, rows]) => ({ label: firmLabel({ ...firms[rows[0]], name }), rows, isRest: false })),
    ...(rest.length > 0
      ? [{ label: `${counted(others)} others`, rows: rest.flatMap(([, rows]) => rows), isRest: true }]
      : []),
  ];
}

function holdingsBrief(
  { id, title }: Table,
  outcome: MarketOutcome,
  columns: ColumnSpec<Holding>[],
  note?: string,
): Brief {
  const { firms, owners } = outcome;
  const [holdings, colours] = [holdingsOf(outcome), coloursByRow(firms)];
  const hasPlants = owners.length < firms.length;
  const summed = hasPlants ? `The ${counted(firms.length)} plants are summed by owner.` : '';
  const cut = holdings.some(({ isRest }) => isRest)
    ? `Of ${counted(owners.length)} ${hasPlants ? 'owners' : 'firms'}, ${LINES_KEPT} are listed, leaders first and then by output, and the others are summed.`
    : '';
  return {
    table: table(
      id,
      title,
      holdings,
      [
        { key: 'owner', label: hasPlants ? 'Owner' : 'Firm', value: ({ label }) => label },
        { key: 'role', label: 'Role', value: ({ rows }) => alike(rows.map((row) => roleOf(firms[row]))) },
        {
          key: 'plants',
          label: 'Plants',
          style: 'whole',
          value: ({ rows }) => (hasPlants ? sum(rows.map((row) => firms[row].count)) : null),
          isOptional: true,
        },
        ...columns,
      ],
      { colours: holdings.map(({ rows, isRest }) => (isRest ? 'muted' : colours[rows[0]])), note },
    ),
    shows: `${summed} ${cut}`.trim(),
  };
}

function alike(words: string[]): string {
  return new Set(words).size === 1 ? words[0] : 'mixed';
}

function outcomeColumns({ firms, standardErrors }: MarketOutcome, units: Units): ColumnSpec<Holding>[] {
  const total = (key: 'quantity' | 'share' | 'profit', label: string, extra: Partial<ColumnSpec<Holding>>) =>
    ({
      key,
      label,
      value: ({ rows }) =>
        rows.some((row) => firms[row][key] === null) ? null : sum(rows.map((row) => totalOf(firms[row], key))),
      // Errors that move together add up, so their sum is a cautious error of the total.
      error: ({ rows }) =>
        standardErrors?.firms && sum(rows.map((row) => (standardErrors.firms?.[row][key] ?? 0) * firms[row].count)),
      ...extra,
    }) satisfies ColumnSpec<Holding>;
  return [
    total('quantity', 'Output', { unit: units.quantity }),
    total('share', 'Share', { style: 'percent' }),
    total('profit', 'Expected profit', { unit: units.money }),
  ];
}

/** Of all the firms of a row. Those that economies of scale leave idle still pay their fixed cost. */
function totalOf(firm: FirmOutcome, key: 'quantity' | 'share' | 'profit'): number {
  const active = producing(firm);
  if (key !== 'profit') return (firm[key] ?? 0) * active;
  return firm.profit * active - (firm.mayStayOut ? 0 : firm.fixedCost * (firm.count - active));
}

function inputColumns(specs: FirmSpec[], { firms }: MarketOutcome, units: Units): ColumnSpec<Holding>[] {
  const numbers = (entries: (Entry | undefined)[]): number[] | undefined =>
    entries.every((entry) => typeof entry === 'number') ? entries : undefined;
  const marginal = ({ rows }: Holding): string => {
    const costs = numbers(rows.map((row) => specs[row].cost).map((cost) => ('marginal' in cost ? cost.marginal : '')));
    if (!costs) return 'by formula';
    const [low = 0, high = 0] = extent(costs);
    return formatAll(low === high ? [low] : [low, high], 'number').join(' to ');
  };
  const capacity = ({ rows }: Holding): number | string => {
    if (rows.some((row) => specs[row].capacity === undefined)) return 'no limit';
    const limits = numbers(rows.map((row) => specs[row].capacity));
    return limits ? sum(limits.map((limit, k) => limit * firms[rows[k]].count)) : 'by formula';
  };
  return [
    { key: 'form', label: 'Form of cost', value: ({ rows }) => alike(rows.map((row) => specs[row].cost.form)) },
    { key: 'marginal', label: 'Marginal cost from zero', unit: units.price, value: marginal },
    { key: 'capacity', label: 'Capacity', unit: units.quantity, value: capacity },
  ];
}

/** The rows of the leaders and the largest producers, if the table is one of owners or plants. */
function largestBrief(whole: Table, { firms }: MarketOutcome): Brief | undefined {
  const [ofOwner, ofPlant] = [group(firms, ({ owner }) => owner), group(firms, ({ name }) => name)];
  const plants = whole.rows.map(([{ value }]) => ofOwner.get(String(value)) ?? ofPlant.get(String(value)));
  if (whole.rows.length <= MOST_LINES || plants.includes(undefined)) return undefined;
  return {
    table: withRows(whole, ranked(plants.keys(), (row) => plants[row] ?? []).slice(0, LINES_KEPT)),
    shows: `Of ${counted(plants.length)} rows, ${LINES_KEPT} are listed, leaders first and then by output.`,
  };
}

/** Gives each overlong table of a large market its form for a short report. */
export function withOwnersBrief(block: Block, specs: FirmSpec[], outcome: MarketOutcome, units: Units): Block {
  if (block.kind !== 'table' || block.isFileOnly || !isOverlong(block)) return block;
  const brief =
    block.id === 'firm-inputs'
      ? holdingsBrief(block, outcome, inputColumns(specs, outcome, units))
      : block.id === 'firms' && block.rows.length > MOST_LINES
        ? holdingsBrief(block, outcome, outcomeColumns(outcome, units))
        : largestBrief(block, outcome);
  return { ...block, brief };
}
