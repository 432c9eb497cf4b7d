import { marketFigures } from '../../reference/figures';
import { hasFallingCost } from '../../reference/firm';
import { bestBy, grid } from '../../reference/numerics';
import { leadersOf } from '../../reference/uncertain/game';
import { judgeCap } from '../carbon';
import { attempted, fault, shown, unjudged, unrefuted } from '../verdict';
import { judgeAgainst, judgeFirstMoverValue, judgeLoss, SEARCHED_MOVE } from '../welfare';

/** A price higher by this share is clear of a tie. */
const BEYOND_TIE = 1e-6;

/** On a kink of demand, Cournot firms who move before the shocks have a range of equilibria. */
const isOnKink = (outcome) =>
  outcome.some(({ stage, total }) => stage.kinks.some((kink) => Math.abs(kink - total) < SEARCHED_MOVE * total));

/** docs/model.md admits a limit where leaders move first, contracts are held, and demand is concave anywhere. */
function isAtLimit({ contracted, timing, stages, reach }, regime) {
  const steepens = ({ demand }) =>
    grid(reach, 32).some((total, k, all) => k > 0 && demand.slope(total) < (1 + 1e-9) * demand.slope(all[k - 1]));
  const movesFirst = timing === 'capacity-first' || (timing === 'followers-observe' && regime === 'cournot');
  return contracted > 0 && regime !== 'competition' && movesFirst && stages.some(steepens);
}

/** Under a cap, a benchmark is judged at its own carbon price, and that price by the benchmark at lower ones. */
function judgeUnderPolicy(hearing, regime) {
  const { at, cap, result, scales, tolerance } = hearing;
  const given = result.market.benchmarks[regime];
  if (cap === undefined) return judgeBenchmark(hearing, regime, given);
  if ('unavailable' in given) return unrefuted(regime);
  const emittedAt = (price) => {
    const [outcome] = at(price).benchmark(regime).outcomes;
    return outcome && !outcome.some((play) => play.isSplitOpen)
      ? marketFigures(at(price).whole, outcome).emissions
      : NaN;
  };
  // On a jump, the reference reads a tie wider than the solver does.
  const findings = [1, 1 + BEYOND_TIE].map((side) => {
    const { whole, benchmark } = at(side * given.carbonPrice);
    return judgeBenchmark({ ...hearing, whole, market: whole, benchmark }, regime, given);
  });
  return [
    ...bestBy(findings, ({ length }) => -length),
    ...judgeCap(cap, given, undefined, emittedAt, 50 * tolerance * scales.quantity),
  ];
}

function judgeBenchmark(hearing, regime, given) {
  const { whole, benchmark } = hearing;
  const { outcomes, hasEntry } = benchmark(regime);
  if ('unavailable' in given) {
    if (regime === 'competition' && hasEntry) return unrefuted(regime);
    if (isAtLimit(whole, regime) && /contracts/.test(given.unavailable)) return [];
    const [found] = outcomes.map((outcome) => marketFigures(whole, outcome).quantity);
    return found === undefined
      ? unrefuted(regime)
      : fault(`${regime} refused`, `the reference has a total of ${shown(found)}: "${given.unavailable}"`);
  }
  if (outcomes.length === 0)
    return fault(`${regime} invented`, `a total of ${shown(given.quantity)}, but the reference finds none`);
  const closest = bestBy(
    outcomes.map((outcome) => judgeAgainst(hearing, regime, given, outcome)),
    (findings) => -findings.length,
  );
  const movesFirst = ['capacity-first', 'followers-observe'].includes(whole.timing) && leadersOf(whole).length > 0;
  const isRange = regime === 'cournot' && movesFirst && outcomes.some(isOnKink);
  return closest.length > 0 && isRange ? unjudged('a Cournot benchmark on a kink') : closest.slice(0, 1);
}

export function judgeWelfare(hearing) {
  const { whole, result, at, figures, isSplitOpen } = hearing;
  if (whole.before.firms().some(({ plants }) => plants.some(hasFallingCost)))
    return unjudged('benchmarks under uncertainty with falling costs');
  // The planner counts the damage as a cost.
  const paying = at(whole.carbon.damage);
  const planner = marketFigures(paying.whole, paying.benchmark('planner').outcomes[0]);
  const withPlanner = { ...hearing, planner };
  const tolerance = Math.max(hearing.tolerance, whole.isObserved && whole.hasLeader ? SEARCHED_MOVE : 0);
  return [
    ...judgeLoss(withPlanner, 'deadweightLoss', result.market, figures, isSplitOpen),
    ...judgeFirstMoverValue(hearing),
    ...['cournot', 'competition', 'cartel'].flatMap((regime) =>
      attempted(() => judgeUnderPolicy({ ...withPlanner, tolerance }, regime)),
    ),
  ];
}
