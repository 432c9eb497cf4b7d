import { sumOf } from '../numerics';
import { sameEnds } from './network';
import { searchOf } from './search';

/**
 * The most that one follower can earn in a stage, at given rents, where it now sells `own` of each market's total.
 * With conduct θ it expects a total to move by θ times the change in its sales.
 */
export function bestDeviation({ markets }, stage, firm, { own, totals, rents }, random) {
  const charged = stage.chains
    .filter(({ row }) => row.firm === firm)
    .map((chain) => ({ ...chain, charge: chain.toll + sumOf(chain.routes, (r) => rents[r]) }))
    .sort((a, b) => a.charge - b.charge);
  const chains = charged.filter((chain) => charged.find((other) => sameEnds(other, chain)) === chain);
  const membersOf = (belongs) => [...chains.keys()].filter((k) => belongs(chains[k]));
  const inMarket = markets.map(({ index }) => membersOf(({ market }) => market === index));
  const ofPlant = firm.rows.map((plant) => membersOf(({ row }) => row === plant));
  const profitOf = (x) => {
    const sum = (members) => sumOf(members, (k) => x[k]);
    const revenue = sumOf(markets, ({ received }, m) => {
      const sold = sum(inMarket[m]);
      const total = Math.max(totals[m] + firm.conduct * (sold - own[m]), 1e-12);
      return sold > 0 ? sold * received(stage.demands[m].value(total)) : 0;
    });
    const cost = sumOf(firm.rows, ({ index }, k) => stage.costs[index].value(sum(ofPlant[k])));
    return revenue - cost - sumOf(chains, ({ charge }, k) => charge * x[k]);
  };
  const limits = firm.rows.map(({ index }, k) => ({ members: ofPlant[k], most: stage.capacities[index] }));
  // A price taker's gain from a rounding error in the price has no end, so sales are held to what a market could take.
  const sizes = markets.map(({ reach }, m) => Math.max(reach, own[m]));
  limits.push(...inMarket.map((members, m) => ({ members, most: sizes[m] })));
  const search = searchOf(profitOf, limits, random);
  const explored = search.explore(
    chains.map(({ market }) => sizes[market]),
    30,
    2,
  );
  // Profit has a peak on each side of a convex kink, and random starts can all fall on one.
  const acrossKinks = markets.flatMap((_, m) =>
    (firm.conduct > 0 && inMarket[m].length > 0 ? stage.demands[m].otherKinks : [])
      .flatMap(({ at }) => [0.9 * at, 1.1 * at])
      .map((total) => {
        const sold = own[m] + (total - totals[m]) / firm.conduct;
        const start = explored.x.map((x, k) => (inMarket[m].includes(k) ? sold / inMarket[m].length : x));
        return search.climb(search.read(start), total / 20, total * 1e-5).value;
      }),
  );
  return Math.max(explored.value, ...acrossKinks);
}

/** What one follower sells in each market, and earns, in a reply. */
function standingOf({ markets }, { chains, demands, costs }, firm, { amounts, totals, rents }) {
  const sum = (term) =>
    sumOf(chains, (chain, k) => (chain.row.firm === firm && amounts[k] > 0 ? amounts[k] * term(chain) : 0));
  const margin = ({ market, toll, routes }) =>
    markets[market].received(demands[market].value(totals[market])) - toll - sumOf(routes, (r) => rents[r]);
  return {
    own: markets.map(({ index }) => sum(({ market }) => market === index)),
    profit: sum(margin) - sumOf(firm.rows, (plant) => costs[plant.index].value(sum(({ row }) => row === plant))),
  };
}

/** The most that any follower gains by leaving a reply. */
export function largestGain(network, stage, reply, random) {
  const gains = network.owners
    .filter(({ isLeader }) => !isLeader)
    .map((firm) => {
      const { own, profit } = standingOf(network, stage, firm, reply);
      return bestDeviation(network, stage, firm, { ...reply, own }, random) - profit;
    });
  return Math.max(0, ...gains);
}
