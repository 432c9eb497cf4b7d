import { isOut } from '../../outcome/entry';
import type { OutcomeRisk, Spread, SpreadErrors } from '../../outcome/outcome';
import { counted } from '../../support/numerals';
import { withLargest } from '../abridged';
import { noteOf, notes, table, type ColumnSpec } from '../blocks';
import { profitCharts } from '../charts/spread';
import { hasCounts, markedIfOut, type Seller } from '../firms';
import type { Block, Table } from '../model';
import { coloursByRow, foldedBy, hasPlants } from '../owners';
import type { OwnerLine, Reading } from '../reading';

/** A row of a table of risk. Its mean is a figure of the outcome, and has that one's error. */
interface Row extends Spread {
  errors?: SpreadErrors;
  meanError: number | undefined;
  firm?: Seller;
}

export function noRisk(reason: string, title = 'No risk'): Block[] {
  return notes('no-risk', title, [reason]);
}

export function riskBasis({ isExact, points }: Pick<OutcomeRisk, 'isExact' | 'points'>): string {
  return `The distributions are taken over ${isExact ? `all ${counted(points)} states` : `${counted(points)} points`}.`;
}

export function profitBlocks(risk: OutcomeRisk, { plants, owners, units }: Reading): Block[] {
  const ofPlants = risk.profits.map((spread, row): Row => ({
    ...spread,
    meanError: plants[row].errors.profit,
    firm: plants[row],
  }));
  const joint = new Map(risk.owners.map((spread) => [spread.name, spread]));
  const ofOwner = (firm: OwnerLine): Row => {
    const spread = joint.get(firm.name);
    return spread
      ? { ...spread, meanError: firm.errors.profit ?? spread.errors?.quantiles['0.5'], firm }
      : { ...ofPlants[firm.rows[0]], name: firm.name };
  };
  const note = noteOf([
    `Expected shortfall is the mean of the worst 5% of outcomes. ${riskBasis(risk)}`,
    joint.size > 0 && "An owner's figures are those of its plants' joint profit, so only the means add up.",
    owners.some(({ name, contracted }) => contracted && joint.has(name)) &&
      "Contracts count in an owner's figures, and not in its plants'.",
    hasCounts(plants) && 'A row with a count shows one of its firms.',
    plants.some(isOut) && 'A firm that is out pays and earns nothing in any state.',
  ]);
  const tableOf = (rows: Row[]): Table =>
    table('profit-risk', 'Profits', rows, spreadColumns('Firm', units.money, 'Chance of a loss'), { note });
  const byName = new Map(owners.map((owner) => [owner.name, owner]));
  const totals = risk.owners.flatMap(({ name }) => byName.get(name) ?? []).map(ofOwner);
  const flat = tableOf([...ofPlants, ...totals.map((row) => ({ ...row, name: `${row.name} (all plants)` }))]);
  return [
    ...profitCharts(
      owners.map((firm) => ({ firm, spread: ofOwner(firm) })),
      units,
    ),
    hasPlants(plants)
      ? { ...foldedBy(owners, ofPlants, ofOwner, tableOf), data: flat }
      : { ...flat, colours: coloursByRow(plants) },
  ];
}

export function priceTable({ prices }: OutcomeRisk, { markets, units }: Reading): Table {
  const priced = markets.filter(({ price }) => price !== null);
  const rows = prices.map((spread, k): Row => ({ ...spread, meanError: priced[k].errors.price }));
  const [title, first] = markets.length > 1 ? ['Prices', 'Market'] : ['Price', ''];
  // A low price is no loss to all, so a page has no use for its expected shortfall.
  const specs = spreadColumns(first, units.price, 'Chance below zero').map((spec) => ({
    ...spec,
    isFileOnly: spec.key === 'expectedShortfall',
  }));
  const sizes = prices.map(({ sd }) => sd);
  return withLargest(table('price-risk', title, rows, specs), sizes, 'markets', 'those whose prices vary most');
}

export function spreadColumns<One extends Row>(
  first: string,
  unit: string | undefined,
  negative: string,
): ColumnSpec<One>[] {
  const column = (
    key: string,
    label: string,
    read: (of: Spread | SpreadErrors) => number | undefined,
  ): ColumnSpec<Row> => ({
    key,
    label,
    unit,
    style: 'rough',
    value: read,
    error: ({ errors }) => errors && read(errors),
  });
  return [
    { key: 'name', label: first, value: ({ name }) => name, text: ({ name, firm }) => firm && markedIfOut(firm, name) },
    { key: 'mean', label: 'Mean', unit, style: 'rough', value: ({ mean }) => mean, error: (row) => row.meanError },
    column('sd', 'Standard deviation', ({ sd }) => sd),
    column('quantile05', '5% quantile', ({ quantiles }) => quantiles['0.05']),
    column('median', 'Median', ({ quantiles }) => quantiles['0.5']),
    column('quantile95', '95% quantile', ({ quantiles }) => quantiles['0.95']),
    {
      ...column('chanceNegative', negative, ({ chanceNegative }) => chanceNegative),
      unit: undefined,
      style: 'percent',
    },
    column('expectedShortfall', 'Expected shortfall', ({ expectedShortfall }) => expectedShortfall),
  ];
}
