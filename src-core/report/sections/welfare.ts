import type { Benchmark, RegimeErrors, RegimeOutcome } from '../../market/result';
import type { MarketSolution } from '../../market/solve-market';
import { amount, figure, notes, table, type ColumnSpec, type Units } from '../blocks';
import { withUnit, type Block, type Figure, type Section } from '../model';
import { formatNumber } from '../number-format';
import { leaderTotal } from './findings';

type Outcome = MarketSolution['market'];
type MarketFigure = Exclude<keyof RegimeOutcome, 'leaderProfit'> | 'elasticity' | 'firstMoverValue';
type Regime<Found = RegimeOutcome> = [label: string, found: Found, errors: RegimeErrors | undefined];

const INFINITE = 'infinite';

export function welfareSection(outcome: Outcome, units: Units): Section {
  const { consumerSurplus, deadweightLoss, firstMoverValue, leader, standardErrors, welfareNotes, benchmarks } =
    outcome;
  const shown = (key: MarketFigure, label: string, extra: Parameters<typeof figure>[3]): Figure =>
    figure(key, label, key === 'consumerSurplus' ? (consumerSurplus ?? INFINITE) : outcome[key], {
      ...extra,
      error: standardErrors?.[key],
    });
  const money = (key: MarketFigure, label: string, hint?: string): Figure =>
    shown(key, label, { unit: units.money, hint });
  const figures = [
    shown('price', 'Price', { unit: units.price, hint: 'What consumers expect to pay.' }),
    shown('quantity', 'Total output', { unit: units.quantity }),
    shown('elasticity', 'Elasticity of demand', {
      style: 'rough',
      hint: 'At the equilibrium, without its minus sign.',
    }),
    shown('hhi', 'Concentration (HHI)', { style: 'whole', hint: 'By owner, from 0 to 10,000.' }),
    money(
      'consumerSurplus',
      'Consumer surplus',
      consumerSurplus === null
        ? 'Demand is inelastic however high the price, in at least some states, so the area under it has no limit. Changes in it are still finite.'
        : undefined,
    ),
    money('producerSurplus', 'Producer surplus', "All firms' profits, after fixed costs."),
    money('taxRevenue', 'Tax revenue'),
  ];
  if (deadweightLoss !== undefined) {
    const hint =
      deadweightLoss === null
        ? (welfareNotes?.at(0) ?? 'It has no finite value.')
        : 'Against the most welfare that these plants allow, without taxes.';
    figures.push(money('deadweightLoss', 'Deadweight loss', hint));
  }
  if (firstMoverValue !== undefined && leader !== null) {
    const cournot = benchmarks?.cournot;
    const hint =
      cournot && 'unavailable' in cournot
        ? `There is no Cournot benchmark. ${cournot.unavailable}`
        : "The leader's profit less its profit under Cournot.";
    figures.push(money('firstMoverValue', 'Value of moving first', hint));
  }
  return {
    id: 'welfare',
    title: 'Welfare',
    blocks: [{ kind: 'figures', id: 'market', title: 'The market', figures }, ...benchmarkBlocks(outcome, units)],
  };
}

function benchmarkBlocks(outcome: Outcome, units: Units): Block[] {
  const {
    benchmarks,
    leader,
    firstMoverValue,
    deadweightLoss = null,
    welfareNotes = [],
    standardErrors: errors,
  } = outcome;
  if (!benchmarks) return [];
  const own: Regime = [
    'With the leader',
    { ...outcome, deadweightLoss, leaderProfit: leaderTotal(outcome, 'profit') },
    errors,
  ];
  const all: Regime<Benchmark>[] = [
    ...(leader === null ? [] : [own]),
    ['Cournot', benchmarks.cournot, errors?.benchmarks?.cournot],
    ['Perfect competition', benchmarks.competition, errors?.benchmarks?.competition],
    ['Cartel', benchmarks.cartel, errors?.benchmarks?.cartel],
  ];
  const regimes = all.filter((entry): entry is Regime => !('unavailable' in entry[1]));
  const column = (key: keyof RegimeOutcome, label: string, unit?: string): ColumnSpec<Regime> => ({
    key,
    label,
    unit,
    isOptional: true,
    value: ([, regime]) => (key === 'consumerSurplus' ? (regime[key] ?? INFINITE) : regime[key]),
    error: ([, , ownErrors]) => ownErrors?.[key],
  });
  const cournotProfit = leaderTotal(outcome, 'profit') - (firstMoverValue ?? 0);
  const gain =
    firstMoverValue && cournotProfit > 0
      ? `, ${formatNumber(firstMoverValue / cournotProfit, 'percent', (errors?.firstMoverValue ?? 0) / cournotProfit)} more than it would earn under Cournot`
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
        ? [
            `Moving first is worth ${amount(firstMoverValue, units.money, 'number', errors?.firstMoverValue)} to ${leader ?? ''}${gain}.`,
          ]
        : []),
      ...all.flatMap(([label, benchmark]) =>
        'unavailable' in benchmark ? [`The "${label}" benchmark is left out. ${benchmark.unavailable}`] : [],
      ),
      ...welfareNotes,
    ]),
    ...(regimes.length > 1 ? [bars('price', 'Price', units.price)] : []),
    ...(regimes.length > 1 && regimes.every(([, regime]) => regime.deadweightLoss !== null)
      ? [bars('deadweightLoss', 'Deadweight loss', units.money)]
      : []),
  ];
}
