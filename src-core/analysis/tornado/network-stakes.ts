import { sort } from 'd3-array';
import type { NetworkOutcome } from '../../network/result';
import { clamp, sum } from '../../support/numbers';
import type { Input } from '../inputs/input';
import type { Measure } from '../measures/measure';

/** Each ranked input takes two solves, so their number times the network's markets, firms and routes is bounded. */
const RANKING_WORK = 40_000;
const RANKED = { fewest: 12, most: 300 };
/** What counts of money that is not in the outcome's own markets, and how much more that of its own firm or route. */
const [ELSEWHERE, OWN] = [1e-3, 1e3];

/**
 * The inputs that a tornado ranks: all of a small network's, and otherwise the parameters, the shocks and those
 * with the most money at stake, above all where the outcome is.
 */
export function worthRanking(inputs: Input[], outcome: Measure, network: NetworkOutcome): Input[] {
  const size = network.markets.length + network.firms.length + network.routes.length;
  const most = clamp(Math.floor(RANKING_WORK / size), RANKED.fewest, RANKED.most);
  const stakeOf = stakesIn(network, outcome);
  const ofNetwork = inputs.filter(({ path }) => path[0] === 'markets' || path[0] === 'firms' || path[0] === 'routes');
  const left = new Set(sort(ofNetwork, (input) => -stakeOf(input)).slice(most));
  return inputs.filter((input) => !left.has(input));
}

function stakesIn({ markets, firms, routes }: NetworkOutcome, { about = {} }: Measure): (input: Input) => number {
  const { market, rows, route } = about;
  const named = market === undefined ? route !== undefined && routes[route].to : markets[market].name;
  const isMarket = markets.some(({ name }) => name === named);
  const weights = new Map(
    markets.map(({ name, quantity }) => {
      const share = rows ? sum(rows.map((row) => firms[row].sales[name])) / quantity || 0 : 1;
      return [name, ELSEWHERE + (isMarket ? Number(name === named) : share)];
    }),
  );
  const weightOf = (place: string): number => weights.get(place) ?? 1;
  return ({ path, value }) => {
    const [list, k, key] = [path[0], Number(path[1]), path.at(-1)];
    if (list === 'markets') {
      const { name, price, quantity, taxRevenue } = markets[k];
      return weightOf(name) * Math.abs(path[2] === 'tax' ? taxRevenue : (price ?? 0) * quantity);
    }
    if (list === 'routes') {
      const { to, flow, transportCost, tariffRevenue, rentRevenue } = routes[k];
      const money = key === 'cost' ? transportCost : key === 'tariff' ? Math.abs(tariffRevenue) : rentRevenue;
      return flow > 0 ? weightOf(to) * money * (k === route ? OWN : 1) : 0;
    }
    const { sales, count, state, quantity, marginalCost } = firms[k];
    const isOwn = rows?.includes(k) ?? false;
    if (key === 'fixed') return Math.abs(value) * (isOwn ? 1 : ELSEWHERE);
    if (key === 'capacity' && (state === 'active' || state === 'idle')) return 0;
    const each = key === 'slope' ? value * quantity : key === 'marginal' ? value : (marginalCost ?? 0);
    return count * Math.abs(each) * (isOwn ? quantity : sum(markets.map(({ name }) => weightOf(name) * sales[name])));
  };
}
