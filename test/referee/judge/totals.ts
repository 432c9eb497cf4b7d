import { expectation } from '../reference/figures';
import { above, sumOf } from '../reference/numerics';
import { ON_KINK } from './outputs';
import { compare, compareFigures, fault, OF_SPLIT, OF_TOTAL } from './verdict';

export function judgeMarket({ market, result, outcome, figures, scales, tolerance, isSplitOpen }) {
  const response = -expectation(outcome, ({ demand }, { total }) => total * demand.slope(above(total, ON_KINK)));
  const elasticity = response > 0 && figures.price > 0 ? figures.price / response : null;
  const keys = isSplitOpen ? OF_TOTAL : [...OF_TOTAL, ...OF_SPLIT];
  const { firms, consumerSurplus, producerSurplus, taxRevenue, carbonRevenue = 0, carbonDamage = 0 } = result.market;
  const welfare =
    consumerSurplus === null ? null : consumerSurplus + producerSurplus + taxRevenue + carbonRevenue - carbonDamage;
  const profits = sumOf(market.owners, ({ rows, count }) =>
    sumOf(rows, ({ index }) => {
      const { entered = count, profit, fixedCost } = firms[index];
      return entered * profit - (count - entered) * fixedCost;
    }),
  );
  return [
    ...compareFigures('', keys, result.market, figures, scales, tolerance),
    ...compare('elasticity', result.market.elasticity, elasticity, 2 * tolerance * Math.max(1, Math.abs(elasticity))),
    ...compare('accounts', producerSurplus, profits, tolerance * scales.money, 'producer surplus against the rows'),
    ...compareFigures('', ['welfare'], result.market, { welfare }, scales, tolerance),
  ];
}

export function judgeHeadline({ market, result, rows, figures, scales, tolerance }) {
  const leaders = market.owners.filter(({ isLeader }) => isLeader);
  const [only, profit] = leaders.length === 1 ? [leaders[0].name, figures.leaderProfit] : [null, null];
  return [
    ...compare('objective', result.objective, profit, tolerance * scales.money),
    ...(result.market.leader === only ? [] : fault('leader', `${result.market.leader}, but the scenario has ${only}`)),
    ...(only || result.optimum === 'equilibrium' ? [] : fault('optimum', result.optimum)),
    ...market.rows.flatMap(({ name, index }) =>
      compare('variables', result.variables[name], rows[index].quantity, tolerance * scales.quantity, name),
    ),
  ];
}
