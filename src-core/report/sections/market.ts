import type { FirmFigure, FirmOutcome } from '../../market/result';
import type { MarketSolution } from '../../market/solve-market';
import { figure, notes, table, type ColumnSpec, type Units } from '../blocks';
import { findingsOf, leaderTotal } from './findings';
import { samplingErrorBlocks } from './sampling-error';
import { marketCharts } from '../charts/market';
import type { Block, Figure, Section } from '../model';

type Outcome = MarketSolution['market'];

export function marketKeyFigures(outcome: Outcome, units: Units, isUncertain: boolean): Figure[] {
  const expected = (label: string): string => (isUncertain ? `Expected ${label.toLowerCase()}` : label);
  const errors = outcome.standardErrors ?? {};
  return [
    ...(outcome.leader === null
      ? []
      : [
          figure('leaderQuantity', "Leader's output", leaderTotal(outcome, 'quantity'), {
            unit: units.quantity,
            error: errors.leaderQuantity,
          }),
          figure('leaderProfit', "Leader's profit", leaderTotal(outcome, 'profit'), {
            unit: units.money,
            error: errors.leaderProfit,
          }),
        ]),
    figure('price', expected('Price'), outcome.price, { unit: units.price, error: errors.price }),
    figure('quantity', 'Total output', outcome.quantity, { unit: units.quantity, error: errors.quantity }),
    figure('hhi', 'HHI', outcome.hhi, { style: 'whole', error: errors.hhi }),
  ];
}

export function equilibriumSection(solution: MarketSolution, units: Units): Section {
  const { market: outcome } = solution;
  const { firms } = outcome;
  const colours = firms.map((_, row) => row);
  const name: ColumnSpec<FirmOutcome> = { key: 'firm', label: 'Firm', value: (firm) => firm.name };
  const hasCounts = firms.some(({ count }) => count > 1);
  const hasOwners = firms.some((firm) => firm.owner !== firm.name);
  const hasEntry = firms.some(({ entered }) => entered !== undefined);
  const column = (
    key: FirmFigure,
    label: string,
    extra: Partial<ColumnSpec<FirmOutcome>>,
  ): ColumnSpec<FirmOutcome> => ({
    key,
    label,
    value: (firm) => firm[key],
    error: (firm, row) =>
      outcome.standardErrors?.firms?.[row][key] ??
      (key === 'quantity' ? solution.standardErrors?.[firm.name] : undefined),
    ...extra,
  });
  const countNote = hasEntry
    ? 'A row with a count shows one of its firms; where only some of them produce, one that does.'
    : 'A row with a count shows one of its identical firms.';
  const charts = marketCharts(outcome, outcome.curves, units);
  // Pages of firms must not bury the charts that sum them up.
  const isLong = firms.length > 12;
  const blocks: Block[] = [
    ...notes('findings', 'Findings', findingsOf(outcome, units)),
    ...(isLong ? charts : []),
    table(
      'firms',
      'Firms',
      firms,
      [
        name,
        { key: 'role', label: 'Role', value: ({ role }) => role },
        { key: 'owner', label: 'Owner', value: ({ owner }) => (hasOwners ? owner : null), isOptional: true },
        {
          key: 'count',
          label: 'Count',
          style: 'whole',
          value: ({ count }) => (hasCounts ? count : null),
          isOptional: true,
        },
        {
          key: 'entered',
          label: 'Producing',
          style: 'whole',
          value: ({ entered }) => entered,
          isOptional: true,
        },
        column('quantity', 'Output', { unit: units.quantity }),
        column('share', 'Share', { style: 'percent' }),
        column('revenue', 'Revenue', { unit: units.money }),
        column('profit', 'Expected profit', { unit: units.money }),
      ],
      { colours, note: hasCounts ? countNote : undefined },
    ),
    ...splitBlocks(outcome, units),
    ...(isLong ? [] : charts),
    table(
      'margins',
      'Margins',
      firms,
      [
        name,
        column('marginalCost', 'Marginal cost', { unit: units.price }),
        column('markup', 'Markup', { unit: units.price }),
        column('lerner', 'Lerner index', { style: 'percent' }),
        column('shadowPrice', 'Shadow price of capacity', { unit: units.price, isOptional: true }),
      ],
      {
        colours,
        note: 'The markup is the price that the firm receives less its marginal cost; the Lerner index is its share of that price.',
      },
    ),
    ...samplingErrorBlocks(solution, units),
  ];
  return { id: 'equilibrium', title: 'Equilibrium', blocks };
}

function splitBlocks({ splits }: Outcome, units: Units): Block[] {
  if (!splits) return [];
  const bound = (key: 'least' | 'most', label: string): ColumnSpec<(typeof splits)[number]> => ({
    key,
    label,
    unit: units.quantity,
    value: (split) => split[key],
  });
  return [
    table(
      'splits',
      'Other equilibria with the same price',
      splits,
      [
        { key: 'firm', label: 'Follower', value: ({ name }) => name },
        bound('least', 'Least output'),
        bound('most', 'Most output'),
      ],
      {
        note: 'Every split of the same total within these ranges is an equilibrium. The other tables show one from the middle.',
      },
    ),
  ];
}
