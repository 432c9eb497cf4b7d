import { follower, leader, linear, listed, rising } from './scenarios';

/** Markets are given as `{ North: demand }`, and routes as `[from, to, terms]`. */
export function network(markets, firms, routes = [], extra = {}) {
  return {
    format: 1,
    kind: 'network',
    markets: Object.entries(markets).map(([name, spec]) => (spec.demand ? { name, ...spec } : { name, demand: spec })),
    firms,
    routes: routes.map(([from, to, terms]) => ({ from, to, ...terms })),
    ...extra,
  };
}

export const leaderAt = (location, name, cost, extra = {}) => leader(name, cost, { location, ...extra });
export const followerAt = (location, name, cost, extra = {}) => follower(name, cost, { location, ...extra });
export const takerAt = (location, name, cost, extra = {}) => followerAt(location, name, cost, { conduct: 0, ...extra });
export const column = (rows, key) => rows.map((row) => row[key]);

/** A small network that is valid by construction. Its figures are round, so ties and corners are common. */
export function randomNetwork(seed, { markets = 3, isCurved = false, hasLimits = true, isObserved = false } = {}) {
  let state = (seed >>> 0) + 1;
  const next = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const pick = (...options) => options[Math.floor(next() * options.length)];
  const sometimes = (chance, terms) => (next() < chance ? terms : {});
  const names = Array.from({ length: markets }, (_, k) => `M${k}`);
  const places = [...names, 'Hub'];
  const demandOf = () => {
    const top = pick(80, 100, 140) + (isObserved ? '*w' : 0);
    const curves = [
      { form: 'isoelastic', scale: `200*${top}`, elasticity: 1.5 },
      { form: 'exponential', intercept: `2*${top}`, rate: 0.02 },
      { form: 'formula', price: `${top} - Q^2/50` },
    ];
    const demand = pick(linear(top, pick(0.5, 1, 2)), ...(isCurved ? curves : []));
    return { demand, ...sometimes(0.3, { tax: { perUnit: 3, adValorem: 0.1 } }) };
  };
  const costOf = () => {
    const first = 5 + Math.floor(40 * next());
    const curves = [`${first}*q + 0.02*q^2.5`, `${first}*q + 0.05*q^2 + 12*max(0, q - 15)`];
    return pick(rising(first, pick(0.1, 0.5), pick(0, 20)), first + next(), ...(isCurved ? curves : []));
  };
  const firm = (make, name, extra) =>
    make(pick(...places), name, costOf(), { ...sometimes(0.4, { capacity: pick(10, 20, 40) }), ...extra });
  const firms = [
    firm(leaderAt, 'L'),
    firm(followerAt, 'A'),
    firm(followerAt, 'B', sometimes(0.4, { owner: 'A' })),
    firm(followerAt, 'C', { conduct: pick(0, 0.5, 1), count: pick(1, 3) }),
  ];
  const termsOf = () => ({
    cost: pick(0, 2, 5, 10),
    ...sometimes(0.2, { tariff: 4 }),
    ...sometimes(hasLimits ? 0.4 : 0, { capacity: pick(10, 20, 40) }),
  });
  const ring = places.map((from, k) => [from, places[(k + 1) % places.length]]);
  const others = places.map(() => [pick(...places), pick(...places)]).filter(([from, to]) => from !== to);
  return network(
    Object.fromEntries(names.map((name) => [name, demandOf()])),
    firms,
    [...ring, ...others].map((ends) => [...ends, termsOf()]),
    isObserved ? { timing: 'followers-observe', shocks: [listed('w', 0.7, 1.3)] } : {},
  );
}
