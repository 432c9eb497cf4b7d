import type { MarketSolution } from '../../market/solve-market';
import { figure, notes } from '../blocks';
import { marketCharts } from './charts/demand';
import { leadersOf, leaderTotal, ofLeader, type Outcome } from '../firms';
import type { Block, Figure, Section } from '../model';
import { OUTPUT, totalMove } from './moves';
import type { Setting } from './setting';
import { commitmentBlocks } from './commitments';
import { entryBlocks } from './entry';
import { findingsOf } from './findings';
import { firmsTable, marginsTable, ownersBlocks } from '../sections/firm-tables';
import { uncertaintyFinding } from './on-means';
import { otherEquilibriaBlocks } from './other-equilibria';
import { samplingErrorBlocks } from '../sections/sampling-error';

/** As many as fit one line of the window. Those left out are under Welfare too. */
const MOST_KEY_FIGURES = 5;
const MANY_ROWS = 12;

export function marketKeyFigures(outcome: Outcome, { units, isUncertain, move }: Setting): Figure[] {
  const expected = (label: string): string => (isUncertain ? `Expected ${label.toLowerCase()}` : label);
  const errors = outcome.standardErrors ?? {};
  return [
    ...(leadersOf(outcome).length === 0
      ? []
      : [
          ...(move === OUTPUT
            ? []
            : [
                figure(move.keys.ofLeaders, ofLeader(outcome, move.noun), totalMove(outcome, move), {
                  unit: units.quantity,
                  error: move.errorIn(outcome),
                }),
              ]),
          figure('leaderQuantity', ofLeader(outcome, 'output'), leaderTotal(outcome, 'quantity'), {
            unit: units.quantity,
            error: errors.leaderQuantity,
          }),
          figure('leaderProfit', ofLeader(outcome, 'profit'), leaderTotal(outcome, 'profit'), {
            unit: units.money,
            error: errors.leaderProfit,
          }),
        ]),
    figure('price', expected('Price'), outcome.price, { unit: units.price, error: errors.price }),
    figure('quantity', 'Total output', outcome.quantity, { unit: units.quantity, error: errors.quantity }),
    figure('hhi', 'HHI', outcome.hhi, { style: 'whole', error: errors.hhi }),
  ].slice(0, MOST_KEY_FIGURES);
}

export function equilibriumSection(solution: MarketSolution, setting: Setting): Section {
  const { units } = setting;
  const { market: outcome } = solution;
  const charts = marketCharts(outcome, outcome.curves, setting);
  const [firms, owners] = [firmsTable(solution, setting), ownersBlocks(outcome, units)];
  const [others, entry] = [otherEquilibriaBlocks(outcome, setting), entryBlocks(outcome, setting)];
  const commitments = commitmentBlocks(outcome, setting);
  // The order of the tables is that of the CSV's rows, which scripts may rely on.
  const [before, after] =
    outcome.firms.length > MANY_ROWS
      ? [[...commitments, ...entry, ...owners, firms, ...others], []]
      : [[firms, ...owners, ...commitments, ...others], entry];
  const blocks: Block[] = [
    ...notes('findings', 'Findings', findingsOf(outcome, setting)),
    ...uncertaintyFinding(outcome, setting),
    // Pages of firms must not bury the charts that sum them up.
    ...(firms.rows.length > MANY_ROWS ? [...charts, ...before] : [...before, ...charts]),
    ...after,
    marginsTable(solution, setting),
    ...samplingErrorBlocks(solution, setting),
  ];
  return { id: 'equilibrium', title: 'Equilibrium', blocks };
}
