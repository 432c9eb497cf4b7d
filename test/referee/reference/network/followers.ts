import { sumOf } from '../numerics';
import { solveConditions } from './complementarity';
import { totalsOf } from './network';
import { cheapestShift, zeros } from './pivoting';

/** A flow or a spare capacity below this share of the network's unit counts as none. */
const NEGLIGIBLE = 1e-8;
/** The most that a shaken network adds to a chain's cost, to break ties. */
const SHAKE = 1e-7;

/**
 * The unknowns are an amount for each chain, then the steps, then a hinge for each kink of demand. A step is zero until
 * its `load` reaches `at`, and at its `upper` bound beyond: a rent, a plant's shadow price, the part of a jump in
 * marginal cost that applies, or the share of a jump in the slope of demand that firms reckon with.
 */
function stepsOf({ rows, routes, markets }, { chains, limits, costs, capacities, demands }) {
  const loadOf = (weight) => chains.map((chain) => Number(weight(chain)));
  const ofRoutes = routes
    .filter(({ index }) => limits[index] < Infinity)
    .map(({ index }) => ({
      route: index,
      at: limits[index],
      upper: Infinity,
      load: loadOf((chain) => chain.routes.includes(index) && chain.row.count),
    }));
  const ofPlants = rows.flatMap((row) =>
    [...costs[row.index].kinks, { at: capacities[row.index], jump: Infinity }]
      .filter(({ at }) => at < Infinity && at <= capacities[row.index])
      .map(({ at, jump }) => ({ at, upper: jump, load: loadOf((chain) => chain.row === row) })),
  );
  const ofDemand = markets.flatMap(({ index }) =>
    demands[index].kinks.map(({ at, jump }) => ({
      market: index,
      at,
      jump,
      upper: 1,
      load: loadOf((chain) => chain.market === index && chain.row.count),
    })),
  );
  const steps = [...ofRoutes, ...ofPlants, ...ofDemand].filter(({ load }) => load.some(Boolean));
  let size = chains.length;
  for (const step of steps) step.index = size++;
  for (const step of steps) if ('market' in step) step.hinge = size++;
  const upper = zeros(size).fill(Infinity);
  for (const step of steps) upper[step.index] = step.upper;
  return { steps, upper };
}

/** For each chain, what its last unit loses; for each step, the room left below it. */
function conditionsOf(network, { chains, demands, costs }, steps, plan, { tolls, leanings }) {
  const { markets, owners } = network;
  const slotOf = ({ row, market }) => row.firm.index * markets.length + market;
  const slots = chains.map(slotOf);
  return (z) => {
    const values = zeros(z.length);
    const { outputs, sales } = totalsOf(network, chains, z);
    const own = zeros(owners.length * markets.length);
    for (let i = 0; i < chains.length; i++) own[slots[i]] += z[i];
    const totals = sales.map((sold, m) => sold + plan.sales[m]);
    const prices = totals.map((Q, m) => demands[m].smoothValue(Q));
    const slopes = totals.map((Q, m) => demands[m].smoothSlope(Q));
    const reckoned = chains.map(({ market }) => slopes[market]);
    for (const { index, route, market, hinge, at, jump, load } of steps) {
      const t = z[index];
      values[index] = at - (plan.flows[route] ?? plan.sales[market] ?? 0);
      for (let i = 0; i < chains.length; i++) {
        if (load[i] === 0) continue;
        values[index] -= load[i] * z[i];
        if (hinge) reckoned[i] += jump * (t + leanings[slots[i]] * t * (1 - t));
        else values[i] += t;
      }
      if (!hinge) continue;
      values[hinge] = z[hinge] + values[index];
      prices[market] += jump * z[hinge];
    }
    chains.forEach(({ row, market }, i) => {
      const revenue = markets[market].received(prices[market] + row.firm.conduct * own[slots[i]] * reckoned[i]);
      values[i] += tolls[i] + costs[row.index].smoothSlope(outputs[row.index]) - revenue;
    });
    const jacobian = () => {
      const J = Array.from(z, () => zeros(z.length));
      const bends = totals.map((Q, m) => demands[m].bend(Q));
      const rises = outputs.map((q, p) => costs[p].bend(q));
      chains.forEach(({ row, market }, i) => {
        const [{ kept }, { conduct }] = [markets[market], row.firm];
        const exposure = conduct * own[slots[i]];
        for (let j = 0; j < chains.length; j++) {
          const other = chains[j];
          if (other.row === row) J[i][j] += rises[row.index];
          if (other.market === market) J[i][j] -= kept * other.row.count * (slopes[market] + exposure * bends[market]);
          if (slots[j] === slots[i]) J[i][j] -= kept * conduct * reckoned[i];
        }
        for (const { index, hinge, jump, load } of steps) {
          if (load[i] === 0) continue;
          J[index][i] = -load[i];
          J[i][index] = hinge ? -kept * exposure * jump * (1 + leanings[slots[i]] * (1 - 2 * z[index])) : 1;
          if (!hinge) continue;
          J[i][hinge] = -kept * jump;
          J[hinge][i] = -load[i];
          J[hinge][hinge] = 1;
        }
      });
      return J;
    };
    return { values, totals, jacobian };
  };
}

/** Of all the steps' values that support the same amounts, those with the least weighted sum of rents. */
function leastRents(network, chains, steps, { z, values, jacobian }, weights, negligible) {
  const rents = network.routes.map(() => 0);
  const tight = steps.filter(({ index }) => Math.abs(values[index]) <= negligible);
  if (!tight.some((step) => 'route' in step && z[step.index] > 0)) return rents;
  const J = jacobian();
  const limits = chains.flatMap((_, i) => {
    const along = tight.map(({ index }) => J[i][index]);
    return [{ along, slack: values[i] }, ...(z[i] > negligible ? [{ along: along.map((a) => -a), slack: 0 }] : [])];
  });
  for (const step of tight) {
    const alone = (sign) => tight.map((other) => (other === step ? sign : 0));
    limits.push({ along: alone(1), slack: z[step.index] });
    if (step.upper < Infinity) limits.push({ along: alone(-1), slack: step.upper - z[step.index] });
  }
  const shift = cheapestShift(
    tight.map(({ route }) => weights[route] ?? 0),
    limits,
  );
  tight.forEach(({ route, index }, k) => route !== undefined && (rents[route] = Math.max(z[index] + shift[k], 0)));
  return rents;
}

/**
 * The followers' reply in a stage, as a function of the leader's plan: amounts by chain, each market's total and the
 * rents, where the first-order conditions hold. With `random`, ties are broken by chance and the start is new, so a
 * figure that is not unique comes out differently from one call to the next.
 */
export function followersIn(network, stage) {
  const { markets, owners, unit } = network;
  const { chains } = stage;
  const { steps, upper } = stepsOf(network, stage);
  const topless = markets.filter(({ hasNoTop, index }) => hasNoTop && chains.some(({ market }) => market === index));
  const startAt = (share) => upper.map((_, i) => (i < chains.length ? (share * unit) / chains.length : 0));
  const sellersIn = (m) => sumOf(chains, ({ row, market }) => (market === m ? row.count : 0));
  /** Totals anywhere within each market's reach, so that every piece of a demand curve gets its turn. */
  const scattered = (random) => {
    const each = markets.map(({ reach }, m) => ((random() ** 2 + 0.002) * reach) / sellersIn(m));
    return upper.map((_, i) => (i < chains.length ? each[chains[i].market] * (0.5 + random()) : 0));
  };
  let last;
  return (plan, random) => {
    const noise = (size) => (random ? size * (2 * random() - 1) : 0);
    const tolls = chains.map(({ toll }) => toll + noise(SHAKE));
    const leanings = zeros(owners.length * markets.length).map(() => noise(0.9));
    const totalIn = (m, z) =>
      plan.sales[m] + sumOf(chains, ({ row, market }, i) => (market === m ? row.count * z[i] : 0));
    const problem = {
      upper,
      conditions: conditionsOf(network, stage, steps, plan, { tolls, leanings }),
      allowed: (to, from) => topless.every(({ index }) => totalIn(index, to) > 0.2 * totalIn(index, from)),
    };
    const first = random ? scattered(random) : last;
    let found = first && solveConditions(problem, first);
    for (const share of [0.3, 0.02, 2]) found ??= solveConditions(problem, startAt(share));
    if (!found) return undefined;
    if (!random) last = found.z;
    // The weights rank the sum of rents first, then what the leader pays, and then chance.
    const weights = plan.flows.map((flow) => 1 + (1e-4 * flow) / unit + noise(1e-10));
    const negligible = (random ? 10 : 1) * NEGLIGIBLE * unit;
    return {
      amounts: found.z.slice(0, chains.length),
      totals: found.totals,
      rents: leastRents(network, chains, steps, found, weights, negligible),
    };
  };
}
