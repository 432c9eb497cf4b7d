import { jointOptimum, moneyIn, rivalry } from './benchmarks';
import { deviationGain } from './deviation';
import { chosenSet, earningsIn, entrySets, totalOf } from './entry';
import { marketFigures, overStages } from './figures';
import { firmOf } from './firm';
import { bestBy, remembering, sumOf } from './numerics';
import { costOver } from './stage';
import { FIRST_ORDER } from './stationary';

/** Values of two sets within this share of the market's revenue tie. */
const SAME_VALUE = 1e-7;

/** Several searches as one. With `mayBeNone`, the benchmark is too near to not existing to tell. */
const anyOf = (searches, mayBeNone = false) => ({
  outcomes: searches.flatMap(({ outcomes }) => outcomes),
  isOpen: searches.some(({ isOpen }) => isOpen),
  isPartial: searches.some(({ isPartial }) => isPartial),
  mayBeNone,
});

const moneyOf = (outcome) => overStages(outcome, ({ stage, total }) => total && Math.abs(total * stage.net(total)));

/** Entry comes first, by the rule of the game. If it hangs on a profit within the tolerance, either set will do. */
function cournot({ market, candidates, sets, searchWith, tolerance }, claimed) {
  const largestWith = (entered) => bestBy(searchWith(entered).outcomes, totalOf);
  const money = Math.max(0, ...sets.map(largestWith).filter(Boolean).map(moneyOf));
  const isRough = !market.isExact || (market.isObserved && market.hasLeader);
  const hurdles = isRough ? [0, tolerance * money, -tolerance * money] : [0];
  const chosen = hurdles.map((hurdle) => chosenSet(candidates, sets, largestWith, hurdle));
  const searches = [...new Set(chosen)].filter(Boolean).map((entered) => {
    const search = searchWith(entered, claimed);
    const least = market.isObserved ? 0 : Math.max(...search.outcomes.map(totalOf)) * (1 - tolerance);
    return { ...search, outcomes: search.outcomes.filter((outcome) => totalOf(outcome) >= least) };
  });
  const found = anyOf(searches, chosen.includes(undefined));
  // Where a set has many equilibria in each state, who enters depends on which of them is meant.
  const hasChoice = sets.some((entered) => searchWith(entered).isPartial || searchWith(entered).isOpen);
  return { ...found, isPartial: found.isPartial || (hasChoice && (sets.length > 1 || chosen.includes(undefined))) };
}

/** The most that a price taker that is out could earn at an outcome's prices, at which each plant stands alone. */
function lureOf(market, outcome, { rows, isLeader }) {
  const best = (stage, sales) =>
    sumOf(rows, (row) => {
      const plant = firmOf({ rows: [row] }, [costOver(stage.states, row)], stage.reach);
      return deviationGain(plant, 0, sales, 0, 2 * FIRST_ORDER * stage.priceScale) - plant.cost(0);
    });
  const sales = outcome.map(({ total }, k) => ({ stage: market.stages[k], total }));
  return isLeader
    ? best(
        market.before,
        sales.map((sale) => ({ ...sale, weight: sale.stage.probability })),
      )
    : sumOf(sales, (sale) => sale.stage.probability * best(sale.stage, [{ ...sale, weight: 1 }]));
}

/** Price takers' equilibria in which none that is in would leave, and none that is out would come. All maximise surplus. */
function competition({ market, candidates, sets, searchWith, tolerance }, claimed) {
  const regretIn = (entered, outcome) => {
    const regrets = candidates.flatMap((owner) => [
      entered[owner.index] > 0 ? -earningsIn(outcome, owner) : -Infinity,
      entered[owner.index] < owner.count ? lureOf(market, outcome, owner) : -Infinity,
    ]);
    return Math.max(...regrets) / (moneyOf(outcome) || 1);
  };
  const searches = sets.map((entered) => {
    const search = searchWith(entered, claimed);
    const regrets = search.outcomes.map((outcome) => regretIn(entered, outcome));
    const outcomes = search.outcomes.filter((_, k) => regrets[k] <= tolerance);
    const isSure = regrets.some((regret) => regret <= (market.isExact ? 10 * FIRST_ORDER : -tolerance));
    return { ...search, outcomes, isOpen: search.isOpen && outcomes.length > 0, isSure };
  });
  return anyOf(searches, !searches.some(({ isSure }) => isSure));
}

/** The cartel and the planner take the set that is worth most. If one has no best output, neither has the whole. */
const jointly =
  (aim) =>
  ({ market, sets, searchWith, tolerance }, claimed) => {
    const isEmpty = (entered) => entered.every((count) => count === 0);
    const searches = sets
      .filter((entered) => !isEmpty(entered) || Number.isFinite(market.before.net(0)))
      .map((entered) => searchWith(entered, claimed));
    if (searches.some(({ outcomes }) => outcomes.length === 0)) return anyOf([]);
    const values = searches.map(({ outcomes }) => marketFigures(market, outcomes[0])[aim]);
    const tie = market.isExact
      ? SAME_VALUE * sumOf(market.stages, (stage) => stage.probability * moneyIn(stage))
      : tolerance * Math.max(...searches.map(({ outcomes }) => moneyOf(outcomes[0])));
    const best = searches
      .map((search, k) => ({ ...search, value: values[k] }))
      .filter(({ value }) => value >= Math.max(...values) - tie);
    return anyOf(best.sort((a, b) => b.value - a.value));
  };

const REGIMES = {
  cournot: [rivalry, cournot],
  competition: [rivalry, competition],
  cartel: [jointOptimum, jointly('producerSurplus')],
  planner: [jointOptimum, jointly('welfare')],
};

/** A market's benchmarks. Each is worked out for every set of entrants, leaders among them, and then chooses a set. */
export function benchmarksOf(market) {
  const candidates = market.owners.filter((owner) => owner.mayStayOut);
  const search = remembering((regime, entered, claimed) => REGIMES[regime][0](market.having(entered), regime, claimed));
  return (regime, tolerance, claimed?) => {
    const searchWith = (entered, total?) => search(regime, entered, market.isObserved ? undefined : total);
    const sets = entrySets(market, candidates);
    return REGIMES[regime][1]({ market, candidates, sets, searchWith, tolerance }, claimed);
  };
}
