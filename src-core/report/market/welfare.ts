import type { Benchmark, RegimeErrors, RegimeOutcome, Welfare } from '../../market/result';
import { counted } from '../../support/numerals';
import { amount, figureList, forFiles, notes, table, type ColumnSpec } from '../blocks';
import { barChart, type Bar } from '../charts/bars';
import { columnsOf, nameColumn, totalFigure, totalLabel } from '../columns';
import { hasConduct } from '../firms';
import { withUnit, type Block } from '../model';
import { formatNumber } from '../number-format';
import { emissionFigures } from '../sections/emissions';
import { welfareCharts, welfareFigures } from '../sections/welfare';
import { builtPlants, CAPACITY, FORWARD_SALE } from './moves';
import type { MarketReading } from './reading';

type Regime<Found = RegimeOutcome> = Found & { name: string; errors: RegimeErrors | undefined };

export function welfareBlocks(reading: MarketReading): Block[] {
  const { deadweightLoss, firstMoverValue, welfareNotes, benchmarks } = reading;
  const leaders = reading.leaders.length;
  const figures = [
    totalFigure(reading, 'price', 'What consumers expect to pay.'),
    totalFigure(reading, 'quantity'),
    totalFigure(reading, 'elasticity', 'At the equilibrium, without its minus sign.'),
    { ...totalFigure(reading, 'hhi', `By owner, from 0 to ${counted(10_000)}.`), label: 'Concentration (HHI)' },
    ...emissionFigures(reading),
    ...welfareFigures(reading, {
      producerSurplus: `All firms' profits, after fixed costs${reading.carbonRevenue ? ' and carbon payments' : ''}.`,
    }),
  ];
  if (deadweightLoss !== undefined) {
    const hint =
      deadweightLoss === null
        ? (welfareNotes?.at(0) ?? 'It has no finite value.')
        : `Against the most welfare that these plants allow${builtPlants(reading).length > 0 ? ', built to the best size' : ''}, without taxes${reading.carbonCap === undefined ? '' : ' or a cap'}${reading.carbonDamage ? ', and counting the damage' : ''}.`;
    figures.push(totalFigure(reading, 'deadweightLoss', hint));
  }
  if (firstMoverValue !== undefined && leaders > 0) {
    const cournot = benchmarks?.cournot;
    const hint =
      cournot && 'unavailable' in cournot
        ? `There is no Cournot benchmark. ${cournot.unavailable}`
        : `${leaders > 1 ? "The leaders' total profit less their total" : "The leader's profit less its profit"} under Cournot${hasConduct(reading.plants) ? ', where each follower keeps its conduct' : ''}.`;
    figures.push(totalFigure(reading, 'firstMoverValue', hint));
  }
  return [figureList('market', 'The market', figures), ...benchmarkBlocks(reading), ...welfareCharts(reading)];
}

/** The market itself, and each benchmark whether or not it exists. */
function regimesOf(reading: MarketReading, benchmarks: Welfare['benchmarks']): Regime<Benchmark>[] {
  const { totals, leaders, plants, deadweightLoss = null, standardErrors } = reading;
  const benchmark = (key: keyof typeof benchmarks, name: string): Regime<Benchmark> => ({
    ...benchmarks[key],
    name,
    errors: standardErrors?.benchmarks?.[key],
  });
  const name = leaders.length > 1 ? 'With the leaders' : 'With the leader';
  return [
    ...(leaders.length > 0 ? [{ ...totals, price: reading.price, hhi: reading.hhi, deadweightLoss, name }] : []),
    // With no lead to take away, that benchmark is the market itself, whatever its conduct.
    benchmark('cournot', leaders.length === 0 && hasConduct(plants) ? 'This market' : 'Cournot'),
    benchmark('competition', 'Perfect competition'),
    benchmark('cartel', 'Cartel'),
  ];
}

function benchmarkBlocks(reading: MarketReading): Block[] {
  const { benchmarks, welfareNotes = [], units } = reading;
  if (!benchmarks) return [];
  const all = regimesOf(reading, benchmarks);
  const regimes = all.filter((regime): regime is Regime => !('unavailable' in regime));
  const column = (key: keyof RegimeOutcome, label = totalLabel(reading, key)): ColumnSpec<Regime> =>
    columnsOf('totals', units)(key, { label, isOptional: true });
  const bars = (key: 'price' | 'deadweightLoss'): Block[] => {
    const { label, unit } = column(key);
    if (regimes.length < 2 || regimes.some((regime) => regime[key] === null)) return [];
    const heights = regimes.map((regime, k): Bar => ({
      label: regime.name,
      value: regime[key] ?? 0,
      colour: k === 0 ? 'accent' : 'muted',
    }));
    return [barChart(`benchmark-${key}`, `${label} compared`, withUnit(label, unit), heights)];
  };
  return [
    table('benchmarks', 'The same market under other kinds of competition', regimes, [
      { ...nameColumn('Competition'), key: 'regime' },
      column('price'),
      column('quantity', 'Output'),
      column('leaderProfit'),
      column('consumerSurplus'),
      column('producerSurplus'),
      ...(reading.taxRevenue === 0 ? [] : [column('taxRevenue')]),
      column('emissions'),
      ...(reading.carbonCap === undefined ? [] : [column('carbonPrice')]),
      ...forFiles([column('carbonRevenue'), column('carbonDamage')]),
      column('deadweightLoss'),
    ]),
    ...notes('benchmark-notes', 'Reading the comparison', [
      ...valueOfLeading(reading),
      ...benchmarkTerms(reading),
      ...all.flatMap((benchmark) =>
        'unavailable' in benchmark ? [`The "${benchmark.name}" benchmark is left out. ${benchmark.unavailable}`] : [],
      ),
      ...welfareNotes,
    ]).map((block) => ({ ...block, summaryTitle: 'Against other kinds of competition' })),
    ...bars('price'),
    ...bars('deadweightLoss'),
  ];
}

function valueOfLeading({ totals, leader, units }: MarketReading): string[] {
  const [value, error] = [totals.firstMoverValue, totals.errors.firstMoverValue];
  if (typeof value !== 'number') return [];
  const cournotProfit = (totals.leaderProfit ?? 0) - value;
  const [who, they] = leader === null ? ['the leaders together', 'they'] : [leader, 'it'];
  const size = amount(Math.abs(value), units.money, error);
  const against =
    value !== 0 && cournotProfit > 0
      ? `, ${formatNumber(Math.abs(value) / cournotProfit, 'percent', (error ?? 0) / cournotProfit)} ${value > 0 ? 'more than' : 'of what'} ${they} would earn under Cournot`
      : '';
  return [`Moving first ${value < 0 ? `costs ${who} ${size}` : `is worth ${size} to ${who}`}${against}.`];
}

/** What the benchmarks do with conduct, entry, the leaders' move and attitudes to risk, where the market has them. */
function benchmarkTerms({ plants, owners, leaders, move, attitudes, carbonCap }: MarketReading): string[] {
  const isLed = leaders.length > 0;
  return [
    isLed &&
      hasConduct(plants) &&
      'The "Cournot" benchmark only takes away the lead. Each follower keeps its conduct there, so a price taker still takes the price.',
    plants.some(({ mayStayOut }) => mayStayOut) &&
      'Who is in the market is settled afresh for each benchmark. The cartel chooses it, and so does the planner behind the deadweight loss.',
    isLed &&
      move === CAPACITY &&
      'Capacity is built afresh for each benchmark. Under "Cournot" a firm builds without counting on any reaction of its rivals.',
    isLed &&
      move === FORWARD_SALE &&
      'The benchmarks have no forward market, so the value of moving first is that of selling forward.',
    carbonCap !== undefined && 'Each benchmark meets the cap at a carbon price of its own. The planner has no cap.',
    owners.some(({ contracted }) => contracted) &&
      'Firms keep their contracts under "Cournot" and in the cartel. A price taker pays them no heed.',
    attitudes.size > 0 &&
      'Firms keep their attitudes to risk under "Cournot". Perfect competition, the cartel and the planner are neutral to risk. All profits here are expected ones.',
  ].filter((term) => term !== false);
}
