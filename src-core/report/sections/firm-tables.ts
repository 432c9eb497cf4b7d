import { observes } from '../../market/model';
import type { FirmFigure, FirmOutcome, OwnerOutcome } from '../../market/result';
import type { MarketSolution } from '../../market/solve-market';
import { table, type ColumnSpec, type Units } from '../blocks';
import {
  CONDUCT_NOTE,
  firstRows,
  hasConduct,
  isOut,
  markedIfOut,
  ownerErrors,
  ownersOut,
  roleOf,
  type Outcome,
} from '../firms';
import type { Block, Table } from '../model';
import { OUTPUT } from '../moves';
import type { Setting } from '../setting';

type FirmColumn = ColumnSpec<FirmOutcome>;

export const FIRM_NAME: FirmColumn = {
  key: 'firm',
  label: 'Firm',
  value: ({ name }) => name,
  text: (firm) => markedIfOut(firm.name, isOut(firm)),
};

function figureColumn(
  solution: MarketSolution,
  key: FirmFigure,
  label: string,
  extra: Partial<FirmColumn>,
): FirmColumn {
  return {
    key,
    label,
    value: (firm) => firm[key],
    error: (firm, row) =>
      solution.market.standardErrors?.firms?.[row][key] ??
      (key === 'quantity' ? solution.standardErrors?.[firm.name] : undefined),
    ...extra,
  };
}

export function firmsTable(solution: MarketSolution, { units, timing, isUncertain }: Setting): Table {
  const { firms } = solution.market;
  const hasCounts = firms.some(({ count }) => count > 1);
  const hasOwners = firms.some((firm) => firm.owner !== firm.name);
  const hasEntry = firms.some(({ mayStayOut }) => mayStayOut);
  const showsConduct = hasConduct(solution.market);
  const columns: FirmColumn[] = [
    { ...FIRM_NAME, text: undefined },
    { key: 'role', label: 'Role', value: ({ role }) => role, text: roleOf },
    { key: 'owner', label: 'Owner', value: ({ owner }) => (hasOwners ? owner : null), isOptional: true },
    {
      key: 'conduct',
      label: 'Conduct',
      value: ({ role, conduct = 1 }) => (showsConduct && role === 'follower' ? conduct : null),
      isOptional: true,
    },
    {
      key: 'count',
      label: 'Count',
      style: 'whole',
      value: ({ count }) => (hasCounts ? count : null),
      isOptional: true,
    },
    {
      key: 'entered',
      label: hasEntry ? 'Entered' : 'Producing',
      style: 'whole',
      value: ({ entered }) => entered,
      text: (firm) => (isOut(firm) ? 'out' : firm.mayStayOut && firm.count === 1 ? 'in' : undefined),
      isOptional: true,
    },
    figureColumn(solution, 'quantity', 'Output', { unit: units.quantity }),
    figureColumn(solution, 'share', 'Share', { style: 'percent' }),
    figureColumn(solution, 'revenue', 'Revenue', { unit: units.money }),
    figureColumn(solution, 'profit', 'Expected profit', { unit: units.money }),
  ];
  // The role already names a price taker, so conduct takes a column on the page only where it lies between.
  const hasConductBetween = firms.some(({ conduct = 0 }) => conduct > 0);
  const note = [
    ...(isUncertain && observes(timing, 'leader') ? ['Outputs vary with the shocks; these are their means.'] : []),
    ...countNote(firms),
    ...(firms.some(isOut) ? ['A firm that is out pays no fixed cost.'] : []),
    ...(hasConductBetween ? [CONDUCT_NOTE] : []),
  ].join(' ');
  const tableOf = (specs: FirmColumn[]): Table =>
    table('firms', 'Firms', firms, specs, { colours: firms.map((_, row) => row), note: note || undefined });
  return showsConduct && !hasConductBetween
    ? { ...tableOf(columns.filter(({ key }) => key !== 'conduct')), data: tableOf(columns) }
    : tableOf(columns);
}

function countNote(firms: FirmOutcome[]): string[] {
  const counted = firms.filter(({ count }) => count > 1);
  if (counted.length === 0) return [];
  return counted.some(({ entered }) => entered !== undefined)
    ? ['A row with a count shows one of its firms; where only some of them produce, one that does.']
    : ['A row with a count shows one of its identical firms.'];
}

export function marginsTable(solution: MarketSolution, setting: Setting): Table {
  const { firms } = solution.market;
  const { units } = setting;
  const margin = (key: FirmFigure, label: string, extra: Partial<FirmColumn>): FirmColumn =>
    figureColumn(solution, key, label, { value: (firm) => (isOut(firm) ? null : firm[key]), ...extra });
  return table(
    'margins',
    'Margins',
    firms,
    [
      FIRM_NAME,
      margin('marginalCost', 'Marginal cost', { unit: units.price }),
      margin('markup', 'Markup', { unit: units.price }),
      margin('lerner', 'Lerner index', { style: 'percent' }),
      margin('shadowPrice', 'Shadow price of capacity', { unit: units.price, isOptional: true }),
    ],
    {
      colours: firms.map((_, row) => row),
      note: [
        'The markup is the price that the firm receives less its marginal cost; the Lerner index is its share of that price.',
        ...shadowPriceNotes(firms, setting),
      ].join(' '),
    },
  );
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

/** Only where an owner has several plants; otherwise it would repeat the table of firms. */
export function ownersBlocks(outcome: Outcome, units: Units): Block[] {
  const { firms, owners } = outcome;
  if (owners.length === firms.length) return [];
  const [rowOf, out] = [firstRows(outcome), ownersOut(outcome)];
  const total = (
    key: 'quantity' | 'share' | 'profit',
    label: string,
    extra: Partial<ColumnSpec<OwnerOutcome>>,
  ): ColumnSpec<OwnerOutcome> => ({
    key,
    label,
    value: (owner) => owner[key],
    error: ({ name }) => {
      const { quantity, profit } = ownerErrors(outcome, name);
      return key === 'share' ? quantity && quantity / outcome.quantity : { quantity, profit }[key];
    },
    ...extra,
  });
  return [
    table(
      'owners',
      'Owners, with all their plants',
      owners,
      [
        {
          key: 'owner',
          label: 'Owner',
          value: ({ name }) => name,
          text: ({ name }) => markedIfOut(name, out.has(name)),
        },
        {
          key: 'role',
          label: 'Role',
          value: ({ role }) => role,
          text: ({ name }) => roleOf(firms[rowOf.get(name) ?? 0]),
        },
        total('quantity', 'Output', { unit: units.quantity }),
        total('share', 'Share', { style: 'percent' }),
        total('profit', 'Expected profit', { unit: units.money }),
      ],
      { note: countNote(firms).at(0) },
    ),
  ];
}
