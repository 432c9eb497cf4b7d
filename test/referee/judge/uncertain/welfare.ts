import { marketFigures } from '../../reference/figures';
import { hasFallingCost } from '../../reference/firm';
import { bestBy } from '../../reference/numerics';
import { leadersOf } from '../../reference/uncertain/game';
import { attempted, fault, shown, unjudged, unrefuted } from '../verdict';
import { judgeAgainst, judgeFirstMoverValue, judgeLoss, SEARCHED_MOVE } from '../welfare';

/** On a kink of demand, Cournot firms who move before the shocks have a range of equilibria. */
const isOnKink = (outcome) =>
  outcome.some(({ stage, total }) => stage.kinks.some((kink) => Math.abs(kink - total) < SEARCHED_MOVE * total));

function judgeBenchmark(hearing, regime) {
  const { whole, result, benchmark } = hearing;
  const given = result.market.benchmarks[regime];
  const { outcomes, hasEntry } = benchmark(regime);
  if ('unavailable' in given) {
    if (regime === 'competition' && hasEntry) return unrefuted(regime);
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
  const { whole, result, benchmark, figures, isSplitOpen } = hearing;
  if (whole.before.firms().some(({ plants }) => plants.some(hasFallingCost)))
    return unjudged('benchmarks under uncertainty with falling costs');
  const planner = marketFigures(whole, benchmark('planner').outcomes[0]);
  const withPlanner = { ...hearing, planner };
  const tolerance = Math.max(hearing.tolerance, whole.isObserved && whole.hasLeader ? SEARCHED_MOVE : 0);
  return [
    ...judgeLoss(withPlanner, 'deadweightLoss', result.market, figures, isSplitOpen),
    ...judgeFirstMoverValue(hearing),
    ...['cournot', 'competition', 'cartel'].flatMap((regime) =>
      attempted(() => judgeBenchmark({ ...withPlanner, tolerance }, regime)),
    ),
  ];
}
