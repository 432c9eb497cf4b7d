import type { Benchmark, FirmOutcome, RegimeOutcome } from '../../market/result';
import type { MarketSolution } from '../../market/solve-market';
import { amount, figure, notes, table, type ColumnSpec, type Units } from '../blocks';
import { findingsOf, leaderTotal } from './findings';
import { formatNumber } from '../number-format';
import { marketCharts } from '../charts/market';
import { withUnit, type Block, type Figure, type Section } from '../model';

type Outcome = MarketSolution['market'];
const INFINITE = 'infinite';

export function marketKeyFigures(outcome: Outcome, units: Units, isUncertain: boolean): Figure[] {
  const expected = (label: string): string => (isUncertain ? `Expected ${label.toLowerCase()}` : label);
  return [
    ...(outcome.leader === null
      ? []
      : [
          figure('leaderQuantity', "Leader's output", leaderTotal(outcome, 'quantity'), { unit: units.quantity }),
          figure('leaderProfit', "Leader's profit", leaderTotal(outcome, 'profit'), { unit: units.money }),
        ]),
    figure('price', expected('Price'), outcome.price, { unit: units.price }),
    figure('quantity', 'Total output', outcome.quantity, { unit: units.quantity }),
    figure('hhi', 'HHI', outcome.hhi, { style: 'whole' }),
  ];
}

export function equilibriumSection(
  { market: outcome, standardErrors, intervals }: MarketSolution,
  units: Units,
): Section {
  const { firms } = outcome;
  const colours = firms.map((_, row) => row);
  const name: ColumnSpec<FirmOutcome> = { key: 'firm', label: 'Firm', value: (firm) => firm.name };
  const hasCounts = firms.some(({ count }) => count > 1);
  const hasOwners = firms.some((firm) => firm.owner !== firm.name);
  const sampled: ColumnSpec<FirmOutcome>[] = [
    name,
    {
      key: 'standardError',
      label: 'Standard error',
      unit: units.quantity,
      style: 'error',
      value: (firm) => standardErrors?.[firm.name],
    },
    { key: 'low', label: '95% interval from', unit: units.quantity, value: (firm) => intervals?.[firm.name][0] },
    { key: 'high', label: 'to', unit: units.quantity, value: (firm) => intervals?.[firm.name][1] },
  ];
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
        { key: 'quantity', label: 'Output', unit: units.quantity, value: ({ quantity }) => quantity },
        { key: 'share', label: 'Share', style: 'percent', value: ({ share }) => share },
        { key: 'revenue', label: 'Revenue', unit: units.money, value: ({ revenue }) => revenue },
        { key: 'profit', label: 'Expected profit', unit: units.money, value: ({ profit }) => profit },
      ],
      { colours, note: hasCounts ? 'A row with a count shows one of its identical firms.' : undefined },
    ),
    ...(isLong ? [] : charts),
    table(
      'margins',
      'Margins',
      firms,
      [
        name,
        { key: 'marginalCost', label: 'Marginal cost', unit: units.price, value: ({ marginalCost }) => marginalCost },
        { key: 'markup', label: 'Markup', unit: units.price, value: ({ markup }) => markup },
        { key: 'lerner', label: 'Lerner index', style: 'percent', value: ({ lerner }) => lerner },
        {
          key: 'shadowPrice',
          label: 'Shadow price of capacity',
          unit: units.price,
          value: ({ shadowPrice }) => shadowPrice,
          isOptional: true,
        },
      ],
      {
        colours,
        note: 'The markup is the price that the firm receives less its marginal cost; the Lerner index is its share of that price.',
      },
    ),
    ...(standardErrors ? [table('sampling-error', 'Sampling error of the outputs', firms, sampled, { colours })] : []),
  ];
  return { id: 'equilibrium', title: 'Equilibrium', blocks };
}

export function welfareSection(outcome: Outcome, units: Units): Section {
  const {
    price,
    quantity,
    elasticity,
    hhi,
    consumerSurplus,
    producerSurplus,
    taxRevenue,
    deadweightLoss,
    firstMoverValue,
  } = outcome;
  const money = { unit: units.money };
  const figures = [
    figure('price', 'Price', price, { unit: units.price, hint: 'What consumers expect to pay.' }),
    figure('quantity', 'Total output', quantity, { unit: units.quantity }),
    figure('elasticity', 'Elasticity of demand', elasticity, {
      style: 'rough',
      hint: 'At the equilibrium, without its minus sign.',
    }),
    figure('hhi', 'Concentration (HHI)', hhi, { style: 'whole', hint: 'By owner, from 0 to 10,000.' }),
    figure('consumerSurplus', 'Consumer surplus', consumerSurplus ?? INFINITE, {
      ...money,
      hint:
        consumerSurplus === null
          ? 'Demand is inelastic however high the price, in at least some states, so the area under it has no limit. Changes in it are still finite.'
          : undefined,
    }),
    figure('producerSurplus', 'Producer surplus', producerSurplus, {
      ...money,
      hint: "All firms' profits, after fixed costs.",
    }),
    figure('taxRevenue', 'Tax revenue', taxRevenue, money),
    ...(deadweightLoss === undefined
      ? []
      : [
          figure('deadweightLoss', 'Deadweight loss', deadweightLoss, {
            ...money,
            hint: 'Against perfect competition without taxes.',
          }),
        ]),
    ...(firstMoverValue === undefined || outcome.leader === null
      ? []
      : [
          figure('firstMoverValue', 'Value of moving first', firstMoverValue, {
            ...money,
            hint: "The leader's profit less its profit under Cournot.",
          }),
        ]),
  ];
  return {
    id: 'welfare',
    title: 'Welfare',
    blocks: [{ kind: 'figures', id: 'market', title: 'The market', figures }, ...benchmarkBlocks(outcome, units)],
  };
}

function benchmarkBlocks(outcome: Outcome, units: Units): Block[] {
  const { benchmarks, leader, firstMoverValue, deadweightLoss = null } = outcome;
  if (!benchmarks) return [];
  const own: [string, Benchmark] = [
    'With the leader',
    { ...outcome, deadweightLoss, leaderProfit: leaderTotal(outcome, 'profit') },
  ];
  const all: [string, Benchmark][] = [
    ...(leader === null ? [] : [own]),
    ['Cournot', benchmarks.cournot],
    ['Perfect competition', benchmarks.competition],
    ['Cartel', benchmarks.cartel],
  ];
  const regimes = all.filter((entry): entry is [string, RegimeOutcome] => !('unavailable' in entry[1]));
  const column = (key: keyof RegimeOutcome, label: string, unit?: string): ColumnSpec<[string, RegimeOutcome]> => ({
    key,
    label,
    unit,
    isOptional: true,
    value: ([, regime]) => (key === 'consumerSurplus' ? (regime[key] ?? INFINITE) : regime[key]),
  });
  const cournotProfit = leaderTotal(outcome, 'profit') - (firstMoverValue ?? 0);
  const gain =
    firstMoverValue && cournotProfit > 0
      ? `, ${formatNumber(firstMoverValue / cournotProfit, 'percent')} more than it would earn under Cournot`
      : '';
  const bars = (key: 'price' | 'deadweightLoss', title: string, unit: string | undefined): Block => ({
    kind: 'bars',
    id: `benchmark-${key}`,
    title: `${title} compared`,
    x: { label: withUnit(title, unit) },
    labels: regimes.map(([label]) => label),
    series: [
      {
        colours: regimes.map((_, k) => (k === 0 ? 'accent' : 'muted')),
        ranges: regimes.map(([, regime]) => [0, regime[key] ?? 0]),
      },
    ],
  });
  return [
    table('benchmarks', 'The same market under other kinds of competition', regimes, [
      { key: 'regime', label: 'Competition', value: ([label]) => label },
      column('price', 'Price', units.price),
      column('quantity', 'Output', units.quantity),
      column('leaderProfit', "Leader's profit", units.money),
      column('consumerSurplus', 'Consumer surplus', units.money),
      column('producerSurplus', 'Producer surplus', units.money),
      ...(outcome.taxRevenue === 0 ? [] : [column('taxRevenue', 'Tax revenue', units.money)]),
      column('deadweightLoss', 'Deadweight loss', units.money),
    ]),
    ...notes('benchmark-notes', 'Reading the comparison', [
      ...(typeof firstMoverValue === 'number'
        ? [`Moving first is worth ${amount(firstMoverValue, units.money)} to ${leader ?? ''}${gain}.`]
        : []),
      ...all.flatMap(([label, benchmark]) =>
        'unavailable' in benchmark ? [`The "${label}" benchmark is left out. ${benchmark.unavailable}`] : [],
      ),
    ]),
    ...(regimes.length > 1 ? [bars('price', 'Price', units.price)] : []),
    ...(regimes.length > 1 && regimes.every(([, regime]) => regime.deadweightLoss !== null)
      ? [bars('deadweightLoss', 'Deadweight loss', units.money)]
      : []),
  ];
}
