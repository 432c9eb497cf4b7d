import { extent, max } from 'd3-array';
import { observes } from '../../market/model';
import type { FirmFigure, FirmOutcome, MarketOutcome, OwnerOutcome } from '../../market/result';
import type { MarketSolution } from '../../market/solve-market';
import { sum } from '../../support/numbers';
import { table, type ColumnSpec, type Units } from '../blocks';
import { measured, sellerColumns } from '../columns';
import { CONDUCT_NOTE, hasConduct, isOut, markedIfOut, ownerErrors, type Outcome } from '../firms';
import type { Block, Table } from '../model';
import { OUTPUT } from '../market/moves';
import { formatNumber, type Style } from '../number-format';
import { coloursByRow, foldedBy, hasPlants, holdingsOf, plantName, type Holding } from '../owners';
import type { Setting } from '../market/setting';

/** A row of the scenario, or all of an owner's `plants`, with the errors of its figures. */
interface Line extends FirmOutcome {
  errors: Partial<Record<FirmFigure, number>>;
  plants?: Line[];
}

const FIRM_NAME: ColumnSpec<FirmOutcome> = {
  key: 'firm',
  label: 'Firm',
  value: ({ name }) => name,
  text: (firm) => markedIfOut(firm.name, isOut(firm)),
};

/** The first column of a table that lists plants without their owners' rows. */
export function plantColumn({ firms }: MarketOutcome): ColumnSpec<FirmOutcome> {
  return {
    ...FIRM_NAME,
    label: hasPlants(firms) ? 'Plant' : 'Firm',
    text: (firm) => markedIfOut(plantName(firm), isOut(firm)),
  };
}

function plantLines({ market, standardErrors }: MarketSolution): Line[] {
  return market.firms.map((firm, row) => {
    const errors = market.standardErrors?.firms?.[row];
    return { ...firm, errors: { ...errors, quantity: errors?.quantity ?? standardErrors?.[firm.name] } };
  });
}

/** An owner's role, conduct and entry are those of any of its plants. Its margins are read from `plants`. */
function ownerLine({ name, rows, colour: place }: Holding, lines: Line[], outcome: Outcome): Line {
  const plants = rows.map((row) => lines[row]);
  const { quantity, share, profit } = outcome.owners[place];
  // Errors that move together add up, so their sum is a cautious error of the total.
  const added = (key: FirmFigure): number => sum(plants.map(({ errors }) => errors[key] ?? 0));
  const own = ownerErrors(outcome, name);
  return {
    ...plants[0],
    name,
    quantity,
    share,
    profit,
    plants,
    revenue: sum(plants.map(({ revenue }) => revenue)),
    errors: {
      quantity: own.quantity ?? added('quantity'),
      share: added('share'),
      revenue: added('revenue'),
      profit: own.profit,
    },
  };
}

/** What a page shows where owners have plants. Files keep `flat`, with a plain row for each plant. */
function byOwner(flat: Table, lines: Line[], outcome: Outcome, columns: ColumnSpec<Line>[], note?: string): Table {
  const shown = foldedBy(
    holdingsOf(outcome.firms),
    lines,
    (holding) => ownerLine(holding, lines, outcome),
    (rows) => table(flat.id, flat.title, rows, columns, { note }),
  );
  return { ...shown, data: flat };
}

export function firmsTable(solution: MarketSolution, { units, timing, isUncertain }: Setting): Table {
  const { firms } = solution.market;
  const who = sellerColumns(firms);
  const hasOwners = hasPlants(firms);
  const hasEntry = firms.some(({ mayStayOut }) => mayStayOut);
  const showsConduct = hasConduct(solution.market);
  const columns: ColumnSpec<Line>[] = [
    { ...FIRM_NAME, text: undefined },
    who.role,
    who.owner,
    who.conduct,
    who.count,
    {
      key: 'entered',
      label: hasEntry ? 'Entered' : 'Producing',
      style: 'whole',
      value: ({ entered }) => entered,
      text: (firm) => (isOut(firm) ? 'out' : firm.mayStayOut && firm.count === 1 ? 'in' : undefined),
      isOptional: true,
    },
    measured('quantity', 'Output', { unit: units.quantity }),
    measured('share', 'Share', { style: 'percent' }),
    measured('revenue', 'Revenue', { unit: units.money }),
    measured('profit', 'Expected profit', { unit: units.money }),
  ];
  // The role already names a price taker, so conduct takes a column on the page only where it lies between.
  const hasConductBetween = firms.some(({ conduct = 0 }) => conduct > 0);
  const note = [
    ...(isUncertain && observes(timing, 'leader') ? ['Outputs vary with the shocks; these are their means.'] : []),
    ...countNote(firms),
    ...(firms.some(isOut) ? ['A firm that is out pays no fixed cost.'] : []),
    ...(hasConductBetween ? [CONDUCT_NOTE] : []),
  ].join(' ');
  const lines = plantLines(solution);
  const extra = { colours: coloursByRow(firms), note: note || undefined };
  const flat = table('firms', 'Firms', lines, columns, extra);
  const shown = columns.filter(({ key }) => key !== 'owner' && (key !== 'conduct' || hasConductBetween));
  if (hasOwners) return byOwner(flat, lines, solution.market, shown, extra.note);
  return showsConduct && !hasConductBetween ? { ...table('firms', 'Firms', lines, shown, extra), data: flat } : flat;
}

function countNote(firms: FirmOutcome[]): string[] {
  const counted = firms.filter(({ count }) => count > 1);
  if (counted.length === 0) return [];
  return counted.some(({ entered }) => entered !== undefined)
    ? ['A row with a count shows one of its firms; where only some of them produce, one that does.']
    : ['A row with a count shows one of its identical firms.'];
}

/** Margins do not add up, so an owner has the least and the most of its plants'. */
function rangeOf(plants: Line[], key: FirmFigure, style: Style): string | undefined {
  const [least, most] = extent(plants, (plant) => (isOut(plant) ? null : plant[key]));
  if (least === undefined) return undefined;
  const error = max(plants, ({ errors }) => errors[key]);
  const [from, to] = [least, most].map((value) => formatNumber(value, style, error));
  // A plant whose capacity never binds has no shadow price, so their range has no lower end.
  if (key === 'shadowPrice' && plants.length > 1) return `up to ${to}`;
  return from === to ? from : `${from} to ${to}`;
}

export function marginsTable(solution: MarketSolution, setting: Setting): Table {
  const { firms } = solution.market;
  const { units } = setting;
  const margin = (key: FirmFigure, label: string, extra: Partial<ColumnSpec<Line>>): ColumnSpec<Line> => ({
    ...measured(key, label),
    value: (line) => (isOut(line) || line.plants ? null : line[key]),
    text: ({ plants }) => plants && rangeOf(plants, key, extra.style ?? 'rough'),
    ...extra,
  });
  const columns = [
    FIRM_NAME,
    margin('marginalCost', 'Marginal cost', { unit: units.price }),
    margin('markup', 'Markup', { unit: units.price }),
    margin('lerner', 'Lerner index', { style: 'percent' }),
    margin('shadowPrice', 'Shadow price of capacity', { unit: units.price, isOptional: true }),
  ];
  const note = [
    'The markup is the price that the firm receives less its marginal cost; the Lerner index is its share of that price.',
    ...shadowPriceNotes(firms, setting),
  ].join(' ');
  const lines = plantLines(solution);
  const flat = table('margins', 'Margins', lines, columns, { colours: coloursByRow(firms), note });
  return hasPlants(firms)
    ? byOwner(flat, lines, solution.market, columns, `${note} An owner has the range of its plants.`)
    : flat;
}

function shadowPriceNotes(firms: FirmOutcome[], { move, attitudes }: Setting): string[] {
  const valued = firms.filter(({ shadowPrice }) => shadowPrice !== null);
  return [
    ...(firms.some(({ built }) => built) ? ['Marginal cost leaves out the cost of building.'] : []),
    ...(valued.length > 0 && move !== OUTPUT ? ["A shadow price takes the rivals' outputs as given."] : []),
    ...(valued.some(({ owner }) => attitudes.has(owner))
      ? ['That of a firm that commits with an attitude to risk is in risk-adjusted profit.']
      : []),
  ];
}

/** For the CSV, whose table of firms has only the plants. */
export function ownersBlocks({ firms, owners }: Outcome, units: Units): Block[] {
  if (owners.length === firms.length) return [];
  const columns: ColumnSpec<OwnerOutcome>[] = [
    { key: 'owner', label: 'Owner', value: ({ name }) => name },
    { key: 'role', label: 'Role', value: ({ role }) => role },
    { key: 'quantity', label: 'Output', unit: units.quantity, value: ({ quantity }) => quantity },
    { key: 'share', label: 'Share', style: 'percent', value: ({ share }) => share },
    { key: 'profit', label: 'Expected profit', unit: units.money, value: ({ profit }) => profit },
  ];
  return [{ ...table('owners', 'Owners', owners, columns), isFileOnly: true }];
}
