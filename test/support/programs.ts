import { uniformStream } from '../../src-core/sampling/random';

const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const total = (terms) => terms.join(' + ') || '0';

/** Linear demand in each market, a leader who reaches them all, and followers who each reach `reach` neighbouring ones. */
export function spatialNetwork({ markets, followers, reach, seed = 1 }) {
  const random = uniformStream(seed);
  const between = (low, high) => Number((low + (high - low) * random()).toFixed(2));
  const routesFrom = (site, first, count) =>
    times(count, (k) => ({ from: `Site ${site}`, to: `Market ${(first + k) % markets}`, cost: between(1, 30) }));
  return {
    markets: times(markets, (m) => ({
      name: `Market ${m}`,
      demand: { intercept: between(80, 140), slope: between(0.5, 2) },
    })),
    firms: [
      { name: 'Leader', role: 'leader', location: 'Site 0', cost: { marginal: 8, slope: 0.6 / markets } },
      ...times(followers, (f) => ({
        name: `Firm ${f + 1}`,
        location: `Site ${f + 1}`,
        capacity: between(20, 80),
        cost: { marginal: between(10, 35), slope: between(0.05, 0.3) },
      })),
    ],
    routes: [
      ...routesFrom(0, 0, markets),
      ...times(followers, (f) => routesFrom(f + 1, Math.floor((f * markets) / followers), reach)).flat(),
    ],
  };
}

/**
 * A network with linear demand, one leader and direct routes, as a program. Shocks are left at a mean of zero. With
 * `isConcave` the followers' conditions are used to write the leader's profit as a concave function of all the variables,
 * and otherwise it is revenue less cost.
 */
export function networkProgram({ markets, firms, routes }, { isConcave = true } = {}) {
  const [variables, constraints, equilibrium, profit] = [[], [], [], []];
  const variable = (name, bounds = { min: 0 }) => variables.push({ name, ...bounds }) && name;
  const sold = new Map(
    markets.map(({ name, demand }, m) => [
      name,
      { a: parseFloat(demand.intercept), b: demand.slope, quantity: variable(`Q${m}`), flows: [], led: [] },
    ]),
  );
  const leaving = new Map(firms.map(({ location }) => [location, []]));
  for (const route of routes) leaving.get(route.from).push(route);

  firms.forEach(({ role, location, capacity, cost: { marginal, slope } }, f) => {
    const isLeader = role === 'leader';
    const made = variable(`q${f}`, isLeader ? { min: 0, max: capacity } : undefined);
    const scarcity = !isLeader && capacity !== undefined ? [variable(`s${f}`)] : [];
    for (const price of scarcity) equilibrium.push({ variable: price, formula: `${capacity} - ${made}` });
    const flows = leaving.get(location).map(({ to, cost }, k) => {
      const [market, flow] = [sold.get(to), variable(`y${f}_${k}`)];
      const { a, b, quantity } = market;
      market.flows.push(flow);
      if (isLeader) market.led.push(flow);
      else {
        const terms = [`${slope}*${made}`, `${b}*${quantity}`, `${b}*${flow}`, ...scarcity];
        equilibrium.push({ variable: flow, formula: `${total(terms)} + ${marginal} + ${cost} - ${a}` });
      }
      if (isLeader || isConcave) profit.push(`- ${cost}*${flow}`);
      if (!isLeader && isConcave) profit.push(`- ${b}*${flow}^2`);
      return flow;
    });
    constraints.push(`${made} = ${total(flows)}`);
    if (isLeader || isConcave) profit.push(`- ${marginal}*${made} - ${isLeader ? slope / 2 : slope}*${made}^2`);
    if (isConcave) for (const price of scarcity) profit.push(`- ${capacity}*${price}`);
  });
  for (const { a, b, quantity, flows, led } of sold.values()) {
    constraints.push(`${quantity} = ${total(flows)}`);
    profit.push(`+ (${a} - ${b}*${quantity})*(${isConcave ? quantity : total(led)})`);
  }
  const objective = { sense: 'maximize', formula: `0 ${profit.join(' ')}` };
  return { format: 1, kind: 'program', variables, objective, constraints, equilibrium };
}
