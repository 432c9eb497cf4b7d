import { expectation, marketFigures } from '../reference/figures';
import { hasFallingCost } from '../reference/firm';
import { above, once, sumOf } from '../reference/numerics';
import { referenceOf } from '../reference/reference';
import { BeyondReference } from '../reference/states';
import { judgeBounds, judgeDispatch, judgeFollowers, judgeSelection, ON_KINK, outcomeBehind } from './outputs';
import { judgeRisk } from './risk';
import { judgeRows } from './rows';
import { compare, compareFigures, fault, OF_SPLIT, OF_TOTAL, scalesOf, shown, toleranceFor, unjudged } from './verdict';
import { judgeWelfare } from './welfare';

/** The limits that docs/model.md admits. */
function isAtLimit(market, scenario) {
  const falls = (stage, applies) => stage.firms().some((firm) => applies(firm) && firm.plants.some(hasFallingCost));
  const observes = ({ owner }) => scenario.timing === 'followers-observe' && !owner.isLeader;
  return falls(market.before, ({ plants }) => plants.length > 1) || market.stages.some((one) => falls(one, observes));
}

function judgeRefusal({ market, game }, scenario, { status, message }) {
  if (status === 'limit') return isAtLimit(market, scenario) ? [] : fault('refused: limit', message);
  if (!market.leader())
    return game.replies(0).every((profiles) => profiles.length > 0) ? fault(`refused: ${status}`, message) : [];
  const best = game.bestMove();
  return best?.isAttained
    ? fault(`refused: ${status}`, `the leader earns ${shown(best.profit)} by making ${shown(best.move)}: "${message}"`)
    : [];
}

function judgeMarket({ market, result, outcome, figures, scales, tolerance, isSplitOpen }) {
  const response = -expectation(outcome, ({ demand }, { total }) => total * demand.slope(above(total, ON_KINK)));
  const elasticity = response > 0 ? figures.price / response : null;
  const keys = isSplitOpen ? OF_TOTAL : [...OF_TOTAL, ...OF_SPLIT];
  const { firms, producerSurplus } = result.market;
  const profits = sumOf(market.rows, ({ index, count }) => {
    const { entered = count, profit, fixedCost } = firms[index];
    return entered * profit - (count - entered) * fixedCost;
  });
  return [
    ...compareFigures('', keys, result.market, figures, scales, tolerance),
    ...compare('elasticity', result.market.elasticity, elasticity, 2 * tolerance * Math.max(1, Math.abs(elasticity))),
    ...compare('accounts', producerSurplus, profits, tolerance * scales.money, 'producer surplus against the rows'),
  ];
}

function judgeHeadline({ market, result, rows, figures, scales, tolerance }) {
  return [
    ...compare('objective', result.objective, figures.leaderProfit, tolerance * scales.money),
    ...market.rows.flatMap(({ name, index }) =>
      compare('variables', result.variables[name], rows[index].quantity, tolerance * scales.quantity, name),
    ),
  ];
}

function judgeAnswer({ market, game, benchmark }, result) {
  const rows = result.market.firms;
  const outOfBounds = judgeBounds({ market, rows });
  if (outOfBounds.length > 0) return outOfBounds;
  const behind = outcomeBehind(market, game, rows);
  if (!behind) return fault('no equilibrium behind', 'in some state the reference finds none after the reported move');
  const figures = marketFigures(market, behind.outcome);
  const [scales, tolerance] = [scalesOf(market, figures), toleranceFor(market, result)];
  const hearing = { market, game, benchmark, result, rows, ...behind, figures, scales, tolerance };
  const ofOutcome = behind.isTotalOpen
    ? [() => unjudged('figures of observing followers with many totals')]
    : [judgeMarket, judgeRows, judgeRisk];
  const steps = [judgeDispatch, judgeFollowers, judgeSelection, judgeHeadline, ...ofOutcome, judgeWelfare];
  return steps.flatMap((step) => step(hearing));
}

/** A judge of a market's full results. It returns the `faults`, and the kinds of thing that it had to leave `unjudged`. */
export function judgeOf(scenario) {
  const reference = once(() => referenceOf(scenario));
  const findingsIn = (result) => {
    try {
      return result.market ? judgeAnswer(reference(), result) : judgeRefusal(reference(), scenario, result);
    } catch (error) {
      if (error instanceof BeyondReference) return unjudged(`a market with ${error.message}`);
      throw error;
    }
  };
  return (result) => {
    const findings = findingsIn(result);
    return {
      faults: findings.filter(({ isFault }) => isFault).map(({ kind, message }) => ({ kind, message })),
      unjudged: [...new Set(findings.filter(({ isFault }) => !isFault).map(({ kind }) => kind))],
    };
  };
}
