import { pricedAt, saysEmissions } from '../../reference/carbon';
import { marketFigures } from '../../reference/figures';
import { hasFallingCost } from '../../reference/firm';
import { marketOf, observes } from '../../reference/market';
import { once, remembering, sumOf } from '../../reference/numerics';
import { benchmarksOf } from '../../reference/uncertain/benchmarks';
import { confirm, ifEquilibrium } from '../../reference/uncertain/clearing';
import { gameOf, leadersOf } from '../../reference/uncertain/game';
import { builtRow, movesOutput, playIn, settled, strikeOf } from '../../reference/uncertain/play';
import { judgeCap, judgeCarbonRows } from '../carbon';
import { enteredIn } from '../entry';
import { judgeBounds, reportedGroups } from '../outputs';
import { judgeRisk } from '../risk';
import { judgeOwners, judgeRows } from '../rows';
import { judgeHeadline, judgeMarket } from '../totals';
import { attempted, fault, scalesOf, shown, toleranceFor, unjudged, unrefuted } from '../verdict';
import { judgeCommittedFollowers, judgeEntrants, judgeLeaders, judgeOtherEquilibria } from './choices';
import { judgeDuration, judgeFrontier, judgeProfitCurve, judgeReactionCurves, judgeResidualDemand } from './curves';
import { judgeEntry } from './entry';
import { judgeCaution, judgeMeans } from './effects';
import {
  judgeCapacities,
  judgeCapacityValues,
  judgeObjectives,
  judgeStates,
  judgeVarianceWarning,
  placesIn,
} from './figures';
import { namesShocks, refusalsOf } from './refusals';
import { judgeWelfare } from './welfare';

/** Whether a market needs this judge, which weighs states, and not that of neutral firms who commit or follow. */
export const hasUncertainChoices = (scenario) =>
  !['commit', 'followers-observe', undefined].includes(scenario.timing) ||
  scenario.shocks?.some(({ joint }) => joint) ||
  saysEmissions(scenario) ||
  scenario.firms.some((firm) => 'contracted' in firm) ||
  scenario.firms.some((firm, index) => firm.risk || 'capacityCost' in firm || namesShocks(scenario, { index }));

function moveOf(market, { owners, firms }, owner) {
  if (!owner.isLeader) return 0;
  if (market.timing === 'capacity-first') return firms[builtRow(owner).index].capacity ?? 0;
  return market.timing === 'forward-first' ? (owners[owner.index].forward ?? 0) : owners[owner.index].quantity;
}

/** When all commit, the reported outputs. Otherwise the reference's own outcome after the reported moves. */
function outcomeBehind({ whole, game }, plan, { firms, states }) {
  if (whole.timing === 'commit') {
    const groups = whole
      .having(plan.entered)
      .before.firms()
      .flatMap((firm) =>
        reportedGroups(firm, firms).map((group) => ({
          ...group,
          risk: firm.owner.risk,
          forward: firm.owner.contracted,
        })),
      );
    return settled(whole, [{ total: sumOf(groups, ({ copies, output }) => copies * output), groups }]);
  }
  if (whole.timing !== 'all-observe' || !states) return confirm(whole, game.outcomeOf(plan));
  const plays = whole.stages.map((stage) => {
    const [place] = placesIn(states, stage.states[0]);
    const moves = whole.owners.map(({ name }) => states.owners.find((one) => one.name === name)?.quantity[place] ?? 0);
    return playIn(whole, stage, plan.entered, moves);
  });
  return confirm(whole, settled(whole, plays));
}

/** What would be emitted at a lower price comes from the reference's own equilibrium there. */
function judgeEmissions(hearing) {
  const { at, whole, cap, result, scales, tolerance } = hearing;
  if (!saysEmissions(hearing.scenario)) return [];
  const emittedAt = (price) => {
    const { whole: market, game } = at(price);
    const outcome = game.equilibrium()?.outcome;
    const isOpen = outcome?.some((play) => play.isSplitOpen) || leadersOf(whole).length > 1;
    return outcome && !isOpen ? marketFigures(market, outcome).emissions : NaN;
  };
  return [
    ...judgeCarbonRows(whole.carbon, result.market, scales, tolerance),
    ...(cap === undefined
      ? []
      : judgeCap(cap, result.market, result.warnings, emittedAt, 50 * tolerance * scales.quantity)),
  ];
}

const STEPS = [
  ...[judgeCommittedFollowers, judgeEntrants, judgeLeaders, judgeOtherEquilibria, judgeEntry],
  ...[judgeHeadline, judgeMarket, judgeRows, judgeOwners, judgeRisk],
  ...[judgeCapacities, judgeCapacityValues, judgeObjectives, judgeVarianceWarning, judgeStates],
  ...[judgeProfitCurve, judgeFrontier, judgeDuration, judgeReactionCurves, judgeResidualDemand],
  ...[judgeEmissions, judgeWelfare],
];
/** Under a cap each of these has a carbon price that the result does not give. */
const WITHOUT_CAP = [judgeMeans, judgeCaution];

function judgeAnswer(reference, result) {
  const { whole } = reference;
  const rows = result.market.firms;
  const entered = enteredIn(whole, rows);
  if (!entered) return fault('entered', `${rows.map((row) => row.entered).join()} fits no set of entrants`);
  const market = whole.having(entered);
  const outOfBounds = judgeBounds({ market, rows });
  if (outOfBounds.length > 0) return outOfBounds;
  const plan = {
    entered,
    moves: whole.owners.map((owner) => entered[owner.index] && moveOf(whole, result.market, owner)),
  };
  const outcome = ifEquilibrium(() => outcomeBehind(reference, plan, result.market));
  if (!outcome)
    return fault('no equilibrium behind', 'in some state the reference finds none after the reported moves');
  whole.contractPrice = strikeOf(outcome);
  const figures = marketFigures(market, outcome);
  const [scales, tolerance] = [scalesOf(market, figures), toleranceFor(market)];
  const isSplitOpen = outcome.some((play) => play.isSplitOpen);
  const hearing = { ...reference, market, result, rows, plan, outcome, isSplitOpen, figures, scales, tolerance };
  return [...STEPS, ...(reference.cap === undefined ? WITHOUT_CAP : [])].flatMap((step) =>
    attempted(() => step(hearing)),
  );
}

/** A refusal that the manual does not admit is refuted by an equilibrium. Best replies that circle show nothing. */
function judgeRefusal({ whole, game, cap }, { status, message }) {
  if (status === 'bad input') return fault('refused: bad input', message);
  // The manual admits a limit where a firm that observes has falling marginal cost.
  const falls = ({ owner, plants }) => observes(whole, owner) && plants.some(hasFallingCost);
  if (status === 'limit' && whole.before.firms().some(falls)) return [];
  const found = game.equilibrium();
  if (!found || marketFigures(whole, found.outcome).emissions > cap) return unrefuted();
  const moves = leadersOf(whole).map(({ index }) => shown(found.moves[index]));
  return fault(
    `refused: ${status}`,
    `the reference has moves of ${moves.join(', ')} with ${found.entered} in: "${message}"`,
  );
}

/** The reference needs convex costs in all but a leader that sets one plant's output. */
const hasConvexCosts = (market) =>
  market.before
    .firms()
    .every(
      ({ owner, plants }) =>
        (owner.isLeader && movesOutput(market) && plants.length === 1) || !plants.some(hasFallingCost),
    );

export function uncertainJudgeOf(stated) {
  const referenceOf = (scenario) => {
    const whole = marketOf(scenario);
    return { scenario, whole, game: gameOf(whole), benchmark: benchmarksOf(whole) };
  };
  const asStated = once(() => referenceOf(stated));
  const at = remembering((price) => (saysEmissions(stated) ? referenceOf(pricedAt(stated, price)) : asStated()));
  return (result) => {
    const { cap } = asStated().whole.carbon;
    const reference = once(() => ({
      ...(cap === undefined ? asStated() : at(result.market?.carbonPrice ?? 0)),
      at,
      cap,
    }));
    const { whole, scenario } = reference();
    const refusals = refusalsOf(whole, scenario);
    if (refusals.length > 0 && result.market)
      return fault('not refused', `the manual refuses it for ${refusals.join(' ')}`);
    if (refusals.length > 0)
      return refusals.some((word) => word.test(result.message))
        ? []
        : fault('refused for another reason', result.message);
    if (!hasConvexCosts(whole)) return unjudged('outputs under uncertainty with falling costs');
    return result.market ? judgeAnswer(reference(), result) : judgeRefusal(reference(), result);
  };
}
