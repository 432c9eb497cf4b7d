import type { Benchmark, RegimeErrors, RegimeOutcome } from '../../market/result';
import { counted } from '../../support/numerals';
import { amount, figure, notes, table, type ColumnSpec, type Units } from '../blocks';
import { hasConduct, leadersOf, leaderTotal, ofLeader, withoutRounding, type Outcome } from '../firms';
import { withUnit, type Block, type Figure, type Section } from '../model';
import { builtPlants, CAPACITY, FORWARD_SALE } from './moves';
import { formatNumber, INFINITE } from '../number-format';
import type { Setting } from './setting';

type MarketFigure = Exclude<keyof RegimeOutcome, 'leaderProfit'> | 'elasticity' | 'firstMoverValue';
type Regime<Found = RegimeOutcome> = [label: string, found: Found, errors: RegimeErrors | undefined];

export function welfareSection(found: Outcome, setting: Setting): Section {
  const { units } = setting;
  const outcome = { ...found, firstMoverValue: found.firstMoverValue && withoutRounding(found.firstMoverValue, found) };
  const { consumerSurplus, deadweightLoss, firstMoverValue, standardErrors, welfareNotes, benchmarks } = outcome;
  const leaders = leadersOf(outcome).length;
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
    shown('hhi', 'Concentration (HHI)', { style: 'whole', hint: `By owner, from 0 to ${counted(10_000)}.` }),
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
        : `Against the most welfare that these plants allow${builtPlants(outcome).length > 0 ? ', built to the best size' : ''}, without taxes.`;
    figures.push(money('deadweightLoss', 'Deadweight loss', hint));
  }
  if (firstMoverValue !== undefined && leaders > 0) {
    const cournot = benchmarks?.cournot;
    const hint =
      cournot && 'unavailable' in cournot
        ? `There is no Cournot benchmark. ${cournot.unavailable}`
        : `${leaders > 1 ? "The leaders' total profit less their total" : "The leader's profit less its profit"} under Cournot${hasConduct(outcome) ? ', where each follower keeps its conduct' : ''}.`;
    figures.push(money('firstMoverValue', 'Value of moving first', hint));
  }
  return {
    id: 'welfare',
    title: 'Welfare',
    blocks: [{ kind: 'figures', id: 'market', title: 'The market', figures }, ...benchmarkBlocks(outcome, setting)],
  };
}

function benchmarkBlocks(outcome: Outcome, setting: Setting): Block[] {
  const { units } = setting;
  const { benchmarks, deadweightLoss = null, welfareNotes = [], standardErrors: errors } = outcome;
  if (!benchmarks) return [];
  const leaders = leadersOf(outcome).length;
  const own: Regime = [
    leaders > 1 ? 'With the leaders' : 'With the leader',
    { ...outcome, deadweightLoss, leaderProfit: leaderTotal(outcome, 'profit') },
    errors,
  ];
  const all: Regime<Benchmark>[] = [
    ...(leaders > 0 ? [own] : []),
    // With no lead to take away, that benchmark is the market itself, whatever its conduct.
    [leaders === 0 && hasConduct(outcome) ? 'This market' : 'Cournot', benchmarks.cournot, errors?.benchmarks?.cournot],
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
      column('leaderProfit', ofLeader(outcome, 'profit'), units.money),
      column('consumerSurplus', 'Consumer surplus', units.money),
      column('producerSurplus', 'Producer surplus', units.money),
      ...(outcome.taxRevenue === 0 ? [] : [column('taxRevenue', 'Tax revenue', units.money)]),
      column('deadweightLoss', 'Deadweight loss', units.money),
    ]),
    ...notes('benchmark-notes', 'Reading the comparison', [
      ...valueOfLeading(outcome, units),
      ...benchmarkTerms(outcome, setting),
      ...all.flatMap(([label, benchmark]) =>
        'unavailable' in benchmark ? [`The "${label}" benchmark is left out. ${benchmark.unavailable}`] : [],
      ),
      ...welfareNotes,
    ]).map((block) => ({ ...block, summaryTitle: 'Against other kinds of competition' })),
    ...(regimes.length > 1 ? [bars('price', 'Price', units.price)] : []),
    ...(regimes.length > 1 && regimes.every(([, regime]) => regime.deadweightLoss !== null)
      ? [bars('deadweightLoss', 'Deadweight loss', units.money)]
      : []),
  ];
}

function valueOfLeading(outcome: Outcome, units: Units): string[] {
  const { firstMoverValue: value, leader, standardErrors } = outcome;
  if (typeof value !== 'number') return [];
  const error = standardErrors?.firstMoverValue;
  const cournotProfit = leaderTotal(outcome, 'profit') - value;
  const [who, they] = leader === null ? ['the leaders together', 'they'] : [leader, 'it'];
  const size = amount(Math.abs(value), units.money, error);
  const against =
    value !== 0 && cournotProfit > 0
      ? `, ${formatNumber(Math.abs(value) / cournotProfit, 'percent', (error ?? 0) / cournotProfit)} ${value > 0 ? 'more than' : 'of what'} ${they} would earn under Cournot`
      : '';
  return [`Moving first ${value < 0 ? `costs ${who} ${size}` : `is worth ${size} to ${who}`}${against}.`];
}

/** What the benchmarks do with conduct, entry, the leaders' move and attitudes to risk, where the market has them. */
function benchmarkTerms(outcome: Outcome, { move, attitudes }: Setting): string[] {
  const terms: string[] = [];
  if (hasConduct(outcome) && leadersOf(outcome).length > 0)
    terms.push(
      'The "Cournot" benchmark only takes away the lead. Each follower keeps its conduct there, so a price taker still takes the price.',
    );
  if (outcome.firms.some(({ mayStayOut }) => mayStayOut))
    terms.push(
      'Who is in the market is settled afresh for each benchmark. The cartel chooses it, and so does the planner behind the deadweight loss.',
    );
  if (move === CAPACITY && leadersOf(outcome).length > 0)
    terms.push(
      'Capacity is built afresh for each benchmark. Under "Cournot" a firm builds without counting on any reaction of its rivals.',
    );
  if (move === FORWARD_SALE && leadersOf(outcome).length > 0)
    terms.push('The benchmarks have no forward market, so the value of moving first is that of selling forward.');
  if (attitudes.size > 0)
    terms.push(
      'Firms keep their attitudes to risk under "Cournot". Perfect competition, the cartel and the planner are neutral to risk. All profits here are expected ones.',
    );
  return terms;
}
