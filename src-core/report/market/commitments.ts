import type { FirmErrors, FirmOutcome, OwnerOutcome } from '../../market/result';
import { sum } from '../../support/numbers';
import { amount, table, type ColumnSpec } from '../blocks';
import { isOut, leadersIn, leadersOf, ownerErrors, type Outcome } from '../firms';
import type { Table } from '../model';
import { builtPlants } from './moves';
import { formatNumber } from '../number-format';
import { coloursByOwner, coloursByRow } from '../owners';
import type { Setting } from './setting';
import { plantColumn } from '../sections/firm-tables';

/** The tables have the rest. */
const MOST_FINDINGS = 4;
/** A sale within this share of the output is all of it. */
const ALL_OF_IT = 1e-9;

/** What the leaders build or sell forward. */
export function commitmentFindings(outcome: Outcome, setting: Setting): string[] {
  const findings = [
    ...builtPlants(outcome).flatMap((plant) => (isOut(plant) ? [] : [building(plant, outcome, setting)])),
    ...leadersIn(outcome).flatMap((leader) =>
      leader.forward === undefined ? [] : [selling(leader, outcome, setting)],
    ),
  ];
  return [...(findings.length <= MOST_FINDINGS ? findings : []), ...motivesToSell(outcome, setting)];
}

function motivesToSell(outcome: Outcome, { attitudes }: Setting): string[] {
  const sellers = leadersOf(outcome).filter(({ forward }) => forward);
  if (sellers.length === 0) return [];
  const commitment = 'a firm that has sold forward minds a lower price less, and its rivals know it';
  const hedge = 'A forward sale is a hedge, since it fixes the price of what is sold.';
  return sellers.some(({ name }) => attitudes.has(name))
    ? [outcome.owners.length > 1 ? `${hedge} It is also a commitment: ${commitment}.` : hedge]
    : [`No seller minds risk, so the forward market serves only as a commitment: ${commitment}.`];
}

function errorsOf(plant: FirmOutcome, { firms, standardErrors }: Outcome): FirmErrors | undefined {
  return standardErrors?.firms?.[firms.indexOf(plant)];
}

/** An outlay is the capacity times a certain price, so it has the same relative error. */
function outlayError(plant: FirmOutcome, outcome: Outcome): number | undefined {
  const { capacity, built } = plant;
  const error = errorsOf(plant, outcome)?.capacity;
  return error && capacity && built ? (error * built.outlay) / capacity : undefined;
}

function building(plant: FirmOutcome, outcome: Outcome, { units, isUncertain, market }: Setting): string {
  const { name, owner, capacity, built = { outlay: 0, chanceFull: 0 } } = plant;
  const where = name === owner ? '' : ` at ${name}`;
  if (!capacity) return `${owner} builds no capacity${where}: none would be worth its cost.`;
  const errors = errorsOf(plant, outcome);
  const isAtLimit = capacity === market().plants[outcome.firms.indexOf(plant)].capacity;
  const size = `a capacity of ${amount(capacity, units.quantity, errors?.capacity)}${where}${isAtLimit ? ', the most that it can' : ''}`;
  const cost = amount(built.outlay, units.money, outlayError(plant, outcome));
  const share = (value: number, error?: number): string => formatNumber(value, 'percent', error);
  const used = share(plant.quantity / capacity, (errors?.quantity ?? 0) / capacity);
  const use =
    plant.state === 'at-capacity'
      ? `All of it runs${isUncertain ? ' in every state' : ''}.`
      : isUncertain
        ? `It is full ${share(built.chanceFull, errors?.chanceFull)} of the time, and ${used} of it runs on average.`
        : `Of that, ${used} runs.`;
  return `${owner} builds ${size}, for ${cost}. ${use}`;
}

/** The error allows for the sale and the output erring in opposite directions. */
export function shareSoldForward(leaders: OwnerOutcome[], outcome: Outcome): { value: number | null; error: number } {
  const [sold, output] = [sum(leaders.map(({ forward = 0 }) => forward)), sum(leaders.map(({ quantity }) => quantity))];
  if (output === 0) return { value: null, error: 0 };
  const errors = leaders.map(({ name }) => ownerErrors(outcome, name));
  const value = sold / output;
  return { value, error: sum(errors.map(({ forward = 0, quantity = 0 }) => forward + value * quantity)) / output };
}

function selling(leader: OwnerOutcome, outcome: Outcome, { units, isUncertain }: Setting): string {
  const { name, forward = 0 } = leader;
  if (forward === 0) return `${name} sells nothing forward.`;
  const size = amount(forward, units.quantity, ownerErrors(outcome, name).forward);
  const { value, error } = shareSoldForward([leader], outcome);
  const share =
    value === null
      ? 'although it makes nothing'
      : `${formatNumber(value, 'percent', error)} of its ${isUncertain ? 'expected ' : ''}output`;
  const excess = (value ?? Infinity) > 1 + ALL_OF_IT ? ' It must buy the rest at the price of the day.' : '';
  return `${name} sells ${size} forward, ${share}.${excess}`;
}

/** The tables of what is built, what is sold forward, and the capacities that the shocks decide. */
export function commitmentBlocks(outcome: Outcome, setting: Setting): Table[] {
  return [builtTable(outcome, setting), forwardTable(outcome, setting), availabilityTable(outcome, setting)].filter(
    ({ rows }) => rows.length > 0,
  );
}

function capacityColumns(label: string, outcome: Outcome, { units }: Setting): ColumnSpec<FirmOutcome>[] {
  const error = (plant: FirmOutcome): FirmErrors | undefined => errorsOf(plant, outcome);
  return [
    plantColumn(outcome),
    {
      key: 'capacity',
      label,
      unit: units.quantity,
      value: ({ capacity }) => capacity,
      error: (plant) => error(plant)?.capacity ?? error(plant)?.quantity,
    },
    {
      key: 'utilisation',
      label: 'Share that runs',
      style: 'percent',
      value: ({ capacity, quantity }) => (capacity ? quantity / capacity : null),
      error: (plant) => (plant.capacity ? (error(plant)?.quantity ?? 0) / plant.capacity : undefined),
    },
  ];
}

function builtTable(outcome: Outcome, setting: Setting): Table {
  const plants = builtPlants(outcome);
  const columns: ColumnSpec<FirmOutcome>[] = [
    ...capacityColumns('Capacity built', outcome, setting),
    {
      key: 'chanceFull',
      label: 'Chance that it is full',
      style: 'percent',
      value: ({ capacity, built }) => (capacity ? built?.chanceFull : null),
      error: (plant) => errorsOf(plant, outcome)?.chanceFull,
    },
    {
      key: 'outlay',
      label: 'Cost of building',
      unit: setting.units.money,
      value: ({ built }) => built?.outlay,
      error: (plant) => outlayError(plant, outcome),
    },
  ];
  const colourOf = coloursByOwner(outcome.firms);
  return table('built', 'Capacity built', plants, columns, {
    colours: plants.map(({ owner }) => colourOf.get(owner)),
    note: 'Profits are net of the cost of building. The share that runs is expected output over capacity.',
  });
}

function availabilityTable(outcome: Outcome, setting: Setting): Table {
  const [rows, colours] = [[...setting.uncertainCapacities], coloursByRow(outcome.firms)];
  return table(
    'availability',
    'Capacities that depend on shocks',
    rows.map((row) => outcome.firms[row]),
    capacityColumns('Expected capacity', outcome, setting),
    {
      colours: rows.map((row) => colours[row]),
      note: 'The share that runs is expected output over expected capacity.',
    },
  );
}

function forwardTable(outcome: Outcome, { units }: Setting): Table {
  const leaders = leadersOf(outcome).filter(({ forward }) => forward !== undefined);
  const colourOf = coloursByOwner(outcome.firms);
  const volume = (key: 'forward' | 'quantity', label: string): ColumnSpec<OwnerOutcome> => ({
    key,
    label,
    unit: units.quantity,
    value: (leader) => leader[key],
    error: ({ name }) => ownerErrors(outcome, name)[key],
  });
  return table(
    'forward',
    'Forward sales',
    leaders,
    [
      { key: 'leader', label: 'Leader', value: ({ name }) => name },
      volume('forward', 'Sold forward'),
      volume('quantity', 'Expected output'),
      {
        key: 'shareForward',
        label: 'Share sold forward',
        style: 'percent',
        value: (leader) => shareSoldForward([leader], outcome).value,
        error: (leader) => shareSoldForward([leader], outcome).error,
      },
    ],
    {
      colours: leaders.map(({ name }) => colourOf.get(name)),
      note: 'The forward price is the expected price net of tax, so a contract itself gains nothing on average.',
    },
  );
}
