import { expectation, marketFigures } from '../reference/figures';
import { hasFallingCost } from '../reference/firm';
import { leadersEquilibria } from '../reference/leaders';
import { above, once, sumOf } from '../reference/numerics';
import { referenceOf } from '../reference/reference';
import { judgeCurves } from './curves';
import { enteredIn, judgeEntrants, judgeEntry } from './entry';
import { judgeLeaders, judgeOtherEquilibria } from './leaders';
import { judgeBounds, judgeDispatch, judgeFollowers, ON_KINK, outcomeBehind } from './outputs';
import { judgeRisk } from './risk';
import { judgeOwners, judgeRows } from './rows';
import {
  attempted,
  compare,
  compareFigures,
  fault,
  OF_SPLIT,
  OF_TOTAL,
  scalesOf,
  shown,
  toleranceFor,
  unjudged,
} from './verdict';
import { judgeWelfare } from './welfare';

/** The limits that docs/model.md admits. */
function isAtLimit(market, scenario) {
  const falls = (stage, applies) => stage.firms().some((firm) => applies(firm) && firm.plants.some(hasFallingCost));
  const observes = ({ owner }) => scenario.timing === 'followers-observe' && !owner.isLeader;
  return falls(market.before, ({ plants }) => plants.length > 1) || market.stages.some((one) => falls(one, observes));
}

function judgeRefusal({ market, game }, scenario, { status, message }) {
  if (status === 'limit' && isAtLimit(market, scenario)) return [];
  if (market.leaders().length > 1) {
    const moves = leadersEquilibria(market, game).next().value?.moves;
    return moves
      ? fault(`refused: ${status}`, `the leaders may make ${moves.map(shown).join(', ')}: "${message}"`)
      : [];
  }
  const isUnknown = () => game.candidates.length > 0 && game.sets.some((entered) => !game.outcomeWith(entered, 0));
  if (status === 'limit' && !isUnknown()) return fault('refused: limit', message);
  if (!market.hasLeader) return game.outcomeWith(game.entryAt(0), 0) ? fault(`refused: ${status}`, message) : [];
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
  ];
}

function judgeHeadline({ market, result, rows, figures, scales, tolerance }) {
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

/** From here on, `market` has only those in it whom the result lets in. */
function judgeAnswer({ market: whole, game, benchmark }, result) {
  const rows = result.market.firms;
  const entered = enteredIn(whole, rows);
  if (!entered) return fault('entered', `${rows.map((row) => row.entered).join()} fits no set of entrants`);
  const market = whole.having(entered);
  const outOfBounds = judgeBounds({ market, rows });
  if (outOfBounds.length > 0) return outOfBounds;
  const behind = outcomeBehind(market, rows);
  if (!behind) return fault('no equilibrium behind', 'in some state the reference finds none after the reported move');
  const figures = marketFigures(market, behind.outcome);
  const [scales, tolerance] = [scalesOf(market, figures), toleranceFor(market, result)];
  const committed = sumOf(market.rows, ({ index, isLeader }) => (isLeader ? rows[index].quantity : 0));
  const hearing = { market, game, benchmark, result, rows, committed, ...behind, figures, scales, tolerance };
  const ofOutcome = behind.isTotalOpen
    ? [() => unjudged('figures of observing followers with many totals')]
    : [judgeMarket, judgeRows, judgeRisk];
  const ofChoices = [judgeDispatch, judgeFollowers, judgeEntrants, judgeLeaders, judgeOtherEquilibria];
  const steps = [...ofChoices, judgeHeadline, ...ofOutcome, judgeOwners, judgeEntry, judgeCurves, judgeWelfare];
  return steps.flatMap((step) => attempted(() => step(hearing)));
}

/** A judge of a market's full results. It returns the `faults`, and the kinds of thing that it had to leave `unjudged`. */
export function judgeOf(scenario) {
  const reference = once(() => referenceOf(scenario));
  const findingsIn = (result) =>
    attempted(() => (result.market ? judgeAnswer(reference(), result) : judgeRefusal(reference(), scenario, result)));
  return (result) => {
    const findings = findingsIn(result);
    return {
      faults: findings.filter(({ isFault }) => isFault).map(({ kind, message }) => ({ kind, message })),
      unjudged: [...new Set(findings.filter(({ isFault }) => !isFault).map(({ kind }) => kind))],
    };
  };
}
