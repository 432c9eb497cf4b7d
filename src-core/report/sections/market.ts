import type { MarketSolution } from '../../market/solve-market';
import { figure, notes, type Units } from '../blocks';
import { marketCharts } from '../charts/market';
import { leadersOf, leaderTotal, ofLeader, type Outcome } from '../firms';
import type { Block, Figure, Section } from '../model';
import { entryBlocks } from './entry';
import { findingsOf } from './findings';
import { firmsTable, marginsTable, ownersBlocks } from './firm-tables';
import { otherEquilibriaBlocks } from './other-equilibria';
import { samplingErrorBlocks } from './sampling-error';

export function marketKeyFigures(outcome: Outcome, units: Units, isUncertain: boolean): Figure[] {
  const expected = (label: string): string => (isUncertain ? `Expected ${label.toLowerCase()}` : label);
  const errors = outcome.standardErrors ?? {};
  return [
    ...(leadersOf(outcome).length === 0
      ? []
      : [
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
  ];
}

export function equilibriumSection(solution: MarketSolution, units: Units): Section {
  const { market: outcome } = solution;
  const charts = marketCharts(outcome, outcome.curves, units);
  const [firms, owners] = [firmsTable(solution, units), ownersBlocks(outcome, units)];
  const [others, entry] = [otherEquilibriaBlocks(outcome, units), entryBlocks(outcome, units)];
  // Pages of firms must not bury the charts and tables that sum them up.
  const isLong = outcome.firms.length > 12;
  const blocks: Block[] = [
    ...notes('findings', 'Findings', findingsOf(outcome, units)),
    ...(isLong
      ? [...charts, ...entry, ...owners, firms, ...others]
      : [firms, ...owners, ...others, ...charts, ...entry]),
    marginsTable(solution, units),
    ...samplingErrorBlocks(solution, units),
  ];
  return { id: 'equilibrium', title: 'Equilibrium', blocks };
}
