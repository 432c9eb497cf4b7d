import { marketFigures } from '../reference/figures';
import { hasFallingCost } from '../reference/firm';
import { bestBy } from '../reference/numerics';
import {
  allowance,
  attempted,
  compare,
  compareFigures,
  fault,
  OF_SPLIT,
  OF_TOTAL,
  scalesOf,
  shown,
  unjudged,
  unrefuted,
} from './verdict';

/** A move found from the values around a smooth peak has half the digits of those values. */
export const SEARCHED_MOVE = 5e-5;

const REGIMES = ['cournot', 'competition', 'cartel'];

/** Where the split is open, the reported profits are taken on trust, and the loss must agree with them. */
export function judgeLoss({ planner, market, tolerance }, kind, given, figures, isSplitOpen) {
  if (!planner) return unjudged('deadweight loss without a planner');
  // A planner who goes to the end of the range has no best output, so no loss is finite.
  if (planner.quantity > 0.999 * market.reach) return compare(kind, given.deadweightLoss, null, 0);
  const bySplit = ({ producerSurplus, carbonRevenue = 0, carbonDamage = 0 }) =>
    producerSurplus + carbonRevenue - carbonDamage;
  const welfare = figures.welfare + (isSplitOpen ? bySplit(given) - bySplit(figures) : 0);
  const loss = planner.welfare - welfare;
  const money = Math.max(scalesOf(market, figures).money, scalesOf(market, planner).money, loss);
  return compare(kind, given.deadweightLoss, loss, tolerance * money);
}

export function judgeAgainst(hearing, regime, given, outcome) {
  const { market, tolerance } = hearing;
  const figures = marketFigures(market, outcome);
  const isSplitOpen = outcome.some((play) => play.isSplitOpen);
  const ofCarbon = 'emissions' in hearing.result.market ? ['emissions', 'carbonRevenue', 'carbonDamage'] : [];
  // However a cartel or price takers share a total, it costs the same.
  const ofSplit = isSplitOpen
    ? regime === 'cournot'
      ? []
      : ['producerSurplus']
    : [...OF_SPLIT, 'leaderProfit', ...ofCarbon];
  return [
    ...compareFigures(`${regime} `, [...OF_TOTAL, ...ofSplit], given, figures, scalesOf(market, figures), tolerance),
    ...judgeLoss(hearing, `${regime} deadweightLoss`, given, figures, isSplitOpen),
  ];
}

/** What can still be said of a benchmark whose right answers form a range. */
function judgeLoosely({ market, tolerance }, regime, given, { outcomes, isPartial }) {
  const all = outcomes.map((outcome) => marketFigures(market, outcome));
  const keys = regime === 'cartel' ? ['producerSurplus'] : isPartial ? [] : ['price', 'quantity'];
  const misses = keys.flatMap((key) => {
    const values = all.map((figures) => figures[key]);
    const nearest = Math.min(Math.max(given[key], Math.min(...values)), Math.max(...values));
    return compare(
      `${regime} ${key}`,
      given[key],
      nearest,
      allowance(key, nearest, scalesOf(market, all[0]), tolerance),
    );
  });
  return [...misses, ...unjudged(`part of a ${regime} benchmark with many answers`)];
}

/** docs/model.md admits a limit where one of several leaders, who commit before the shocks, has falling marginal cost. */
const isAtLimit = ({ isObserved, leaders }) =>
  isObserved && leaders().length > 1 && leaders().some(({ plants }) => plants.some(hasFallingCost));

function judgeBenchmark(hearing, regime) {
  const { market, result } = hearing;
  const given = result.market.benchmarks[regime];
  if ('unavailable' in given && isAtLimit(market.whole())) return [];
  const search = hearing.benchmark(regime, hearing.tolerance, given.quantity);
  const totals = search.outcomes.map((outcome) => marketFigures(market, outcome).quantity);
  if ('unavailable' in given)
    return totals.length > 0 && !search.mayBeNone
      ? fault(`${regime} refused`, `the reference has one with a total of ${shown(totals[0])}: "${given.unavailable}"`)
      : unrefuted(regime);
  if (totals.length === 0)
    return search.isPartial
      ? unjudged(`a ${regime} benchmark among many equilibria in each state`)
      : fault(`${regime} invented`, `a total of ${shown(given.quantity)}, but the reference finds none`);

  const verdicts = search.outcomes.map((outcome) => judgeAgainst(hearing, regime, given, outcome));
  const closest = bestBy(verdicts, (findings) => -findings.length);
  const isRange = search.isOpen || search.isPartial;
  if (closest.length > 0 && isRange) return judgeLoosely(hearing, regime, given, search);
  // One wrong outcome spoils every figure, and the first says enough.
  return closest.slice(0, 1);
}

export function judgeFirstMoverValue({ result, figures, scales, tolerance }) {
  const { firstMoverValue, benchmarks } = result.market;
  const under = benchmarks.cournot.leaderProfit ?? null;
  const expected = figures.leaderProfit === null || under === null ? null : figures.leaderProfit - under;
  return compare('firstMoverValue', firstMoverValue, expected, tolerance * scales.money);
}

function plannerOf({ market, benchmark, tolerance }) {
  const [figures] = attempted(() =>
    benchmark('planner', tolerance)
      .outcomes.slice(0, 1)
      .map((best) => marketFigures(market, best)),
  );
  return figures && 'welfare' in figures ? figures : undefined;
}

export function judgeWelfare(hearing) {
  const { market, result, figures, isSplitOpen, isTotalOpen } = hearing;
  const withPlanner = { ...hearing, planner: plannerOf(hearing) };
  const tolerance = Math.max(hearing.tolerance, market.isObserved && market.hasLeader ? SEARCHED_MOVE : 0);
  return [
    ...(isTotalOpen ? [] : judgeLoss(withPlanner, 'deadweightLoss', result.market, figures, isSplitOpen)),
    ...judgeFirstMoverValue(hearing),
    ...REGIMES.flatMap((regime) => attempted(() => judgeBenchmark({ ...withPlanner, tolerance }, regime))),
  ];
}
