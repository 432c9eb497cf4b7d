import { carbonOf, withPayments } from '../carbon';
import { compile, evaluate, meanCurve } from '../formula';
import { COSTS, cutAtUpturn, ownersOf, PRICES } from '../market';
import { above, below, JUST_ABOVE_ZERO, sumOf } from '../numerics';
import { BeyondReference, statesOf } from '../states';

const MOST_CHAINS = 60;
const MOST_STATES = 30;
const FARTHEST = 1e5;
const BESIDE = 1e-12;

/**
 * A curve as a smooth part, plus a hinge `jump·max(0, x − at)` for each kink whose jump has the given sign. Nobody rests
 * on a kink of the other sign, so it stays in the smooth part.
 */
function hinged(curve, end, sign) {
  const bends = curve
    .kinks(end)
    .filter((at, k, all) => k === 0 || below(at, 4 * BESIDE) > all[k - 1])
    .map((at) => ({ at, jump: curve.slope(above(at, BESIDE)) - curve.slope(below(at, BESIDE)) }));
  const kinks = bends.filter(({ jump }) => sign * jump > 1e-9);
  const smoothSlope = (x) => {
    let [point, passed] = [Math.max(x, JUST_ABOVE_ZERO), 0];
    for (const { at, jump } of kinks) {
      if (x < below(at, BESIDE)) break;
      point = Math.max(point, above(at, BESIDE));
      passed += jump;
    }
    return curve.slope(point) - passed;
  };
  return {
    ...curve,
    kinks,
    otherKinks: bends.filter(({ jump }) => sign * jump < -1e-9),
    smoothSlope,
    smoothValue: (x) => curve.value(x) - sumOf(kinks, ({ at, jump }) => jump * Math.max(0, x - at)),
    bend: (x, step = 1e-5 * x + 1e-9) => (smoothSlope(x + step) - smoothSlope(x)) / step,
  };
}

/** Every way from a place to a market that visits no place twice. */
function chainsFrom(place, markets, routes, visited = [place], taken = []) {
  const market = markets.findIndex(({ name }) => name === place);
  return [
    ...(market < 0 ? [] : [{ market, routes: taken }]),
    ...routes
      .filter(({ from, to }) => from === place && !visited.includes(to))
      .flatMap(({ to, index }) => chainsFrom(to, markets, routes, [...visited, to], [...taken, index])),
  ];
}

/** The sales at which a market's price falls to the lowest marginal cost. */
function reachOf({ index, received }, states) {
  const pays = (Q) =>
    states.some(({ demands, costs }) =>
      costs.some((cost) => received(demands[index].value(Q)) > Math.max(cost.slope(JUST_ABOVE_ZERO), 1)),
    );
  let Q = 1;
  while (Q < FARTHEST && pays(Q)) Q *= 1.2;
  return Q;
}

/** States that those who choose cannot tell apart, with their expected curves and each row's chains of open routes. */
function stageOf({ markets, rows, routes, reach }, states) {
  const probability = sumOf(states, (state) => state.probability);
  const mean = (figure) => sumOf(states, (state) => state.probability * figure(state)) / probability;
  const curve = (sign, curveOf) => hinged(meanCurve(states, curveOf), 4 * reach, sign);
  const tolls = routes.map(({ index, tariff }) => tariff + mean((state) => state.routeCosts[index]));
  const limits = routes.map(({ index }) => Math.min(...states.map((state) => state.limits[index])));
  const open = routes.filter(({ index }) => limits[index] > 0);
  const chains = rows.flatMap((row) =>
    chainsFrom(row.location, markets, open).map((chain) => ({
      ...chain,
      row,
      toll: sumOf(chain.routes, (r) => tolls[r]),
      limited: chain.routes.filter((r) => limits[r] < Infinity),
    })),
  );
  return {
    states,
    probability,
    tolls,
    limits,
    chains,
    demands: markets.map(({ index }) => curve(-1, (state) => state.demands[index])),
    costs: rows.map(({ index }) => curve(1, (state) => state.costs[index])),
    capacities: rows.map(({ index }) => Math.min(...states.map((state) => state.capacities[index]))),
  };
}

export const sameEnds = (a, b) => a.row === b.row && a.market === b.market;

/** Followers never take a chain if a cheaper one passes no other route with a capacity. */
function followersChains({ chains, capacities }) {
  const beats = (a, b) => sameEnds(a, b) && a.toll < b.toll - 1e-9 && a.limited.every((r) => b.limited.includes(r));
  const kept = chains.filter(
    (chain) => !chain.row.isLeader && capacities[chain.row.index] > 0 && !chains.some((other) => beats(other, chain)),
  );
  if (kept.length > MOST_CHAINS) throw new BeyondReference('many chains of routes');
  return kept;
}

/** A scenario of kind "network" as plain functions. The leader chooses in `before`, and the followers in `stages`. */
export function networkOf(scenario) {
  const parameters = {};
  for (const [name, entry] of Object.entries(scenario.parameters ?? {})) parameters[name] = evaluate(entry, parameters);
  const number = (entry) => evaluate(entry, parameters);
  const listed = statesOf(scenario, parameters);
  if (!listed.isExact) throw new BeyondReference('routes and a continuous shock');
  if (listed.states.length > MOST_STATES) throw new BeyondReference('routes and many states');
  if (scenario.markets.length * scenario.firms.length > MOST_CHAINS) throw new BeyondReference('many places and firms');
  const markets = scenario.markets.map(({ name, demand, tax = {} }, index) => {
    const [kept, perUnit] = [1 - number(tax.adValorem ?? 0), number(tax.perUnit ?? 0)];
    const curveIn = compile(PRICES[demand.form](demand), 'Q');
    const demandIn = (named) => (demand.form === 'formula' ? cutAtUpturn(curveIn(named)) : curveIn(named));
    return { index, name, kept, demandIn, received: (price) => kept * price - perUnit };
  });
  const rows = scenario.firms.map((firm, index) => ({
    index,
    name: firm.name,
    location: firm.location,
    owner: firm.owner ?? firm.name,
    isLeader: firm.role === 'leader',
    count: number(firm.count ?? 1),
    conduct: firm.conduct === undefined ? undefined : number(firm.conduct),
    costIn: compile(withPayments(COSTS[firm.cost.form](firm.cost), firm, scenario), 'q'),
  }));
  const owners = ownersOf(rows);
  for (const owner of owners)
    for (const row of owner.rows) Object.assign(row, { firm: owner, isLeader: owner.isLeader });
  const given = scenario.routes ?? [];
  const routes = given.map(({ from, to, leviedBy = to, tariff = 0 }, index) => ({
    index,
    from,
    to,
    leviedBy,
    tariff: number(tariff),
  }));
  const states = listed.states.map(({ probability, named }) => ({
    probability,
    named,
    demands: markets.map((market) => market.demandIn(named)),
    costs: rows.map((row) => row.costIn(named)),
    capacities: scenario.firms.map(({ capacity = Infinity }) => evaluate(capacity, named)),
    routeCosts: given.map(({ cost = 0 }) => evaluate(cost, named)),
    limits: given.map(({ capacity = Infinity }) => evaluate(capacity, named)),
  }));
  for (const market of markets) {
    market.reach = reachOf(market, states);
    market.hasNoTop = states.some(({ demands }) => !Number.isFinite(demands[market.index].value(0)));
  }
  const setting = { markets, rows, owners, routes, states, reach: sumOf(markets, ({ reach }) => reach) };
  const groups = scenario.timing === 'followers-observe' ? states.map((state) => [state]) : [states];
  return {
    ...setting,
    carbon: carbonOf(scenario, parameters),
    leader: owners.find(({ isLeader }) => isLeader),
    /** A quantity that is modest in every market. */
    unit: Math.min(...markets.map(({ reach }) => reach), 100),
    before: stageOf(setting, states),
    stages: groups.map((group) => stageOf(setting, group)).map((one) => ({ ...one, chains: followersChains(one) })),
  };
}

/** What some amounts on chains add up to: outputs by row, sales by market and flows by route, over all of a count. */
export function totalsOf({ rows, markets, routes }, chains, amounts) {
  const [outputs, sales, flows] = [rows, markets, routes].map((list) => list.map(() => 0));
  chains.forEach(({ row, market, routes: taken }, k) => {
    outputs[row.index] += amounts[k];
    sales[market] += row.count * amounts[k];
    for (const r of taken) flows[r] += row.count * amounts[k];
  });
  return { outputs, sales, flows };
}
