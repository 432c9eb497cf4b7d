import { isOut } from '../../outcome/entry';
import type { PlantRow } from '../../outcome/outcome';
import { sum } from '../../support/numbers';
import { amount, table, type ColumnSpec } from '../blocks';
import { columnsOf, nameColumn } from '../columns';
import type { Table } from '../model';
import { formatNumber } from '../number-format';
import { coloursByRow } from '../owners';
import type { OwnerLine } from '../reading';
import { plantColumn } from '../sections/firm-tables';
import { builtPlants } from './moves';
import { leadersIn, type MarketReading } from './reading';

/** The tables have the rest. */
const MOST_FINDINGS = 4;
/** A sale within this share of the output is all of it. */
const ALL_OF_IT = 1e-9;

/** What the leaders build or sell forward. */
export function commitmentFindings(reading: MarketReading): string[] {
  const findings = [
    ...builtPlants(reading).flatMap((plant) => (isOut(plant) ? [] : [building(plant, reading)])),
    ...leadersIn(reading).flatMap((leader) => (leader.forward === undefined ? [] : [selling(leader, reading)])),
  ];
  return [...(findings.length <= MOST_FINDINGS ? findings : []), ...motivesToSell(reading)];
}

/** What the firms had sold already, against what they make. */
export function contractFindings({ owners, units, totals, isUncertain }: MarketReading): string[] {
  const holders = owners.filter(({ contracted }) => contracted);
  const output = `${isUncertain ? 'expected ' : ''}output`;
  if (holders.length > MOST_FINDINGS) {
    const all = sum(holders.map(({ count, contracted = 0 }) => count * contracted));
    return [
      `Firms have sold ${amount(all, units.quantity)} already, against a total ${output} of ${amount(totals.quantity, units.quantity, totals.errors.quantity)}. Each minds the price only on the rest of its own.`,
    ];
  }
  return holders.map(({ name, count, conduct, quantity, contracted = 0, errors }) => {
    const opening = `${count > 1 ? `Each firm of ${name}` : name} has sold ${amount(contracted, units.quantity)} already`;
    const rest = amount(Math.abs(quantity - contracted), units.quantity, errors.quantity);
    if (conduct === 0) return `${opening}. That changes only its risk, since it takes the price as given.`;
    return contracted > quantity
      ? `${opening}, ${rest} more than its ${output}. It buys the rest, and so gains from a lower price.`
      : `${opening}, so it minds the price only on the other ${rest} of its ${output}.`;
  });
}

function motivesToSell(reading: MarketReading): string[] {
  const { attitudes } = reading;
  const sellers = reading.leaders.filter(({ forward }) => forward);
  if (sellers.length === 0) return [];
  const commitment = 'a firm that has sold forward minds a lower price less, and its rivals know it';
  const hedge = 'A forward sale is a hedge, since it fixes the price of what is sold.';
  return sellers.some(({ name }) => attitudes.has(name))
    ? [reading.owners.length > 1 ? `${hedge} It is also a commitment: ${commitment}.` : hedge]
    : [`No seller minds risk, so the forward market serves only as a commitment: ${commitment}.`];
}

/** An outlay is the capacity times a certain price, so it has the same relative error. */
function outlayError({ capacity, built, errors }: PlantRow): number | undefined {
  return errors.capacity && capacity && built ? (errors.capacity * built.outlay) / capacity : undefined;
}

function building(plant: PlantRow, reading: MarketReading): string {
  const { units, isUncertain, market } = reading;
  const { name, owner, capacity, errors, built = { outlay: 0, chanceFull: 0 } } = plant;
  const where = name === owner ? '' : ` at ${name}`;
  if (!capacity) return `${owner} builds no capacity${where}: none would be worth its cost.`;
  const isAtLimit = capacity === market().plants[reading.plants.indexOf(plant)].capacity;
  const size = `a capacity of ${amount(capacity, units.quantity, errors.capacity)}${where}${isAtLimit ? ', the most that it can' : ''}`;
  const cost = amount(built.outlay, units.money, outlayError(plant));
  const used = formatNumber(plant.quantity / capacity, 'percent', (errors.quantity ?? 0) / capacity);
  const use =
    plant.state === 'at-capacity'
      ? `All of it runs${isUncertain ? ' in every state' : ''}.`
      : isUncertain
        ? `It is full ${formatNumber(built.chanceFull, 'percent', errors.chanceFull)} of the time, and ${used} of it runs on average.`
        : `Of that, ${used} runs.`;
  return `${owner} builds ${size}, for ${cost}. ${use}`;
}

/** The error allows for the sale and the output erring in opposite directions. */
function shareSoldForward({ forward = 0, quantity, errors }: OwnerLine): { value: number | null; error: number } {
  if (quantity === 0) return { value: null, error: 0 };
  const value = forward / quantity;
  return { value, error: ((errors.forward ?? 0) + value * (errors.quantity ?? 0)) / quantity };
}

function selling(leader: OwnerLine, { units, isUncertain }: MarketReading): string {
  const { name, forward = 0 } = leader;
  if (forward === 0) return `${name} sells nothing forward.`;
  const size = amount(forward, units.quantity, leader.errors.forward);
  const { value, error } = shareSoldForward(leader);
  const share =
    value === null
      ? 'although it makes nothing'
      : `${formatNumber(value, 'percent', error)} of its ${isUncertain ? 'expected ' : ''}output`;
  const excess = (value ?? Infinity) > 1 + ALL_OF_IT ? ' It must buy the rest at the price of the day.' : '';
  return `${name} sells ${size} forward, ${share}.${excess}`;
}

/** The tables of what is built, what is sold forward, and the capacities that the shocks decide. */
export function commitmentBlocks(reading: MarketReading): Table[] {
  return [builtTable(reading), forwardTable(reading), availabilityTable(reading)].filter(({ rows }) => rows.length > 0);
}

/** How much of each plant's capacity runs. `label` says which capacity that is. */
function capacityTable(
  { id, title, note, label }: Record<'id' | 'title' | 'note' | 'label', string>,
  plants: PlantRow[],
  reading: MarketReading,
  further: ColumnSpec<PlantRow>[] = [],
): Table {
  const columns: ColumnSpec<PlantRow>[] = [
    plantColumn(reading),
    {
      ...columnsOf('plants', reading.units)('capacity', { label }),
      error: ({ errors }) => errors.capacity ?? errors.quantity,
    },
    {
      key: 'utilisation',
      label: 'Share that runs',
      style: 'percent',
      value: ({ capacity, quantity }) => (capacity ? quantity / capacity : null),
      error: ({ capacity, errors }) => (capacity ? (errors.quantity ?? 0) / capacity : undefined),
    },
    ...further,
  ];
  return table(id, title, plants, columns, { colours: coloursByRow(reading.plants, plants), note });
}

function builtTable(reading: MarketReading): Table {
  const { units } = reading;
  const note = 'Profits are net of the cost of building. The share that runs is expected output over capacity.';
  const words = { id: 'built', title: 'Capacity built', label: 'Capacity built', note };
  return capacityTable(words, builtPlants(reading), reading, [
    {
      ...columnsOf('plants', units)('chanceFull', { label: 'Chance that it is full' }),
      value: ({ capacity, chanceFull }) => (capacity ? chanceFull : null),
    },
    {
      key: 'outlay',
      label: 'Cost of building',
      unit: units.money,
      value: ({ built }) => built?.outlay,
      error: outlayError,
    },
  ]);
}

function availabilityTable(reading: MarketReading): Table {
  const note = 'The share that runs is expected output over expected capacity.';
  const words = { id: 'availability', title: 'Capacities that depend on shocks', label: 'Expected capacity', note };
  const plants = reading.plants.filter((_, row) => reading.uncertainCapacities.has(row));
  return capacityTable(words, plants, reading);
}

function forwardTable(reading: MarketReading): Table {
  const { units } = reading;
  const leaders = reading.leaders.filter(({ forward }) => forward !== undefined);
  const column = columnsOf('owners', units);
  return table<OwnerLine>(
    'forward',
    'Forward sales',
    leaders,
    [
      nameColumn('Leader'),
      column('forward', { label: 'Sold forward' }),
      column('quantity', { label: 'Expected output' }),
      {
        key: 'shareForward',
        label: 'Share sold forward',
        style: 'percent',
        value: (leader) => shareSoldForward(leader).value,
        error: (leader) => shareSoldForward(leader).error,
      },
    ],
    {
      colours: leaders.map(({ colour }) => colour),
      note: 'The forward price is the expected price net of tax, so a contract itself gains nothing on average.',
    },
  );
}
