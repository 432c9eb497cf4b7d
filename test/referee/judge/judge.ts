import { marketFigures } from '../reference/figures';
import { hasFallingCost } from '../reference/firm';
import { leadersEquilibria } from '../reference/leaders';
import { once, sumOf } from '../reference/numerics';
import { referenceOf } from '../reference/reference';
import { judgeCurves } from './curves';
import { enteredIn, judgeEntrants, judgeEntry } from './entry';
import { judgeLeaders, judgeOtherEquilibria } from './leaders';
import { networkJudgeOf } from './network/judge';
import { judgeBounds, judgeDispatch, judgeFollowers, outcomeBehind } from './outputs';
import { judgeRisk } from './risk';
import { judgeOwners, judgeRows, judgeShadowPrices } from './rows';
import { judgeHeadline, judgeMarket } from './totals';
import { hasUncertainChoices, uncertainJudgeOf } from './uncertain/judge';
import { attempted, fault, scalesOf, shown, toleranceFor, unjudged, unrefuted, verdictOf } from './verdict';
import { judgeWelfare } from './welfare';

/** The limits that docs/model.md admits. */
function isAtLimit(market, scenario) {
  const falls = (stage, applies) => stage.firms().some((firm) => applies(firm) && firm.plants.some(hasFallingCost));
  const observes = ({ owner }) => scenario.timing === 'followers-observe' && !owner.isLeader;
  return falls(market.before, ({ plants }) => plants.length > 1) || market.stages.some((one) => falls(one, observes));
}

function judgeRefusal({ market, game }, scenario, { status, message }) {
  if (status === 'bad input') return fault('refused: bad input', message);
  if (status === 'limit' && isAtLimit(market, scenario)) return [];
  if (market.leaders().length > 1) {
    const moves = leadersEquilibria(market, game).next().value?.moves;
    return moves
      ? fault(`refused: ${status}`, `the leaders may make ${moves.map(shown).join(', ')}: "${message}"`)
      : unrefuted();
  }
  const isUnknown = () => game.candidates.length > 0 && game.sets.some((entered) => !game.outcomeWith(entered, 0));
  if (status === 'limit' && !isUnknown()) return fault('refused: limit', message);
  if (!market.hasLeader)
    return game.outcomeWith(game.entryAt(0), 0) ? fault(`refused: ${status}`, message) : unrefuted();
  const best = game.bestMove();
  return best?.isAttained
    ? fault(`refused: ${status}`, `the leader earns ${shown(best.profit)} by making ${shown(best.move)}: "${message}"`)
    : unrefuted();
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
  const [scales, tolerance] = [scalesOf(market, figures), toleranceFor(market)];
  const committed = sumOf(market.rows, ({ index, isLeader }) => (isLeader ? rows[index].quantity : 0));
  const hearing = { market, game, benchmark, result, rows, committed, ...behind, figures, scales, tolerance };
  const ofOutcome = behind.isTotalOpen
    ? [() => unjudged('figures of observing followers with many totals')]
    : [judgeMarket, judgeRows, judgeShadowPrices, judgeRisk];
  const ofChoices = [judgeDispatch, judgeFollowers, judgeEntrants, judgeLeaders, judgeOtherEquilibria];
  const steps = [...ofChoices, judgeHeadline, ...ofOutcome, judgeOwners, judgeEntry, judgeCurves, judgeWelfare];
  return steps.flatMap((step) => attempted(() => step(hearing)));
}

/** A judge of a market's full results. It returns the `faults`, and the kinds of thing that it had to leave `unjudged`. */
export function judgeOf(scenario) {
  if (scenario.kind === 'network') return networkJudgeOf(scenario);
  const reference = once(() => referenceOf(scenario));
  const neutral = (result) =>
    result.market ? judgeAnswer(reference(), result) : judgeRefusal(reference(), scenario, result);
  const findingsIn = hasUncertainChoices(scenario) ? uncertainJudgeOf(scenario) : neutral;
  return (result) => verdictOf(attempted(() => findingsIn(result)));
}
