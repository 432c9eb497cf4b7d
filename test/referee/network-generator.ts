import { costOf, demandOf, diceOf, shocksOf } from './generator';

export const reachedFrom = (places, routes) => {
  const reached = new Set(places);
  for (const place of reached) for (const { from, to } of routes) if (from === place) reached.add(to);
  return reached;
};

function marketsOf(dice, names, isLinear) {
  const { chance, pick, number } = dice;
  const line = () => {
    const top = number(60, 120, 10);
    const intercept = names.length > 0 && chance(0.7) ? `${top} + ${pick(-10, 10, 30)}*${pick(...names)}` : top;
    return { form: 'linear', intercept, slope: pick(1, 1, 0.5, 2) };
  };
  const tax = () => pick({ perUnit: 5 }, { perUnit: -3 }, { adValorem: 0.2 }, { perUnit: 2, adValorem: 0.1 });
  return ['North', 'South', 'East', 'West'].slice(0, pick(1, 2, 2, 2, 2, 2, 3, 3, 3, 4)).map((name) => ({
    name,
    demand: isLinear || chance(0.35) ? line() : demandOf(dice, names, chance(0.5)),
    ...(chance(0.2) && { tax: tax() }),
  }));
}

function firmsOf(dice, names, places, { isLinear, isObserved }) {
  const { chance, pick, number } = dice;
  const plain = () =>
    pick(
      { form: 'linear', marginal: number(10, 30, 5) },
      { form: 'quadratic', marginal: number(5, 30, 5), slope: number(0.25, 1, 0.25), fixed: pick(0, 50) },
    );
  const row = (name, extra) => {
    const most = number(10, 40, 5);
    const varies = isObserved && !extra.role && chance(0.3);
    return {
      name,
      location: pick(places[0], ...places),
      cost: chance(isLinear ? 0.75 : 0.3) ? plain() : costOf(dice, names, false),
      ...(chance(0.3) && { capacity: varies ? `${most} + ${pick(5, 10)}*w` : most }),
      ...extra,
    };
  };
  const owner = (name, extra) =>
    chance(0.25)
      ? [1, 2].map((k) => row(`${name}${k}`, { ...extra, owner: name }))
      : [row(name, { ...extra, ...(!extra.role && chance(0.2) && { count: pick(2, 3, 5) }) })];
  const leader = chance(0.7) ? owner('L', { role: 'leader' }) : [];
  const followers = ['A', 'B', 'C']
    .slice(0, leader.length > 0 ? pick(0, 1, 1, 1, 2, 2, 2, 2, 3) : pick(1, 2, 2, 3, 3))
    .flatMap((name) => owner(name, chance(0.3) ? { conduct: pick(0, 0, 0.5, 0.25) } : {}));
  const last = followers.at(-1);
  const twin =
    last && !last.owner && chance(0.2) ? [{ ...last, name: 'Twin', ...(last.capacity && { capacity: 15 }) }] : [];
  return [...leader, ...followers, ...twin];
}

/** Random routes, and as many more as let every firm sell and every market buy. */
function linksOf({ chance, pick }, places, markets, firms) {
  const links = [];
  const link = (from, to) => {
    if (from !== to && !links.some((other) => other.from === from && other.to === to)) links.push({ from, to });
  };
  const shape = pick('row', 'row', 'circle', 'random', 'random');
  if (shape !== 'random') places.slice(1).forEach((place, k) => link(places[k], place));
  if (shape === 'circle') link(places.at(-1), places[0]);
  for (let k = pick(0, 1, 2) + (shape === 'random' ? 2 : 0); k > 0; k--) {
    const [from, to] = [pick(...places), pick(...places)];
    link(from, to);
    if (chance(0.3)) link(to, from);
  }
  const locations = firms.map(({ location }) => location);
  for (const place of places) {
    if (!markets.some((market) => reachedFrom([place], links).has(market))) link(place, pick(...markets));
    if (!reachedFrom(locations, links).has(place)) link(pick(...locations), place);
  }
  return links;
}

/** The network of a seed. Changing any choice here, or in the plain family's curves, changes what every seed means. */
export function generateNetwork(seed) {
  const dice = diceOf(seed);
  const { chance, pick, number } = dice;
  const shocks = chance(0.6) ? shocksOf(dice, false) : [];
  const names = shocks.map(({ name }) => name);
  const [isLinear, isObserved] = [chance(0.45), shocks.length > 0 && chance(0.55)];
  const markets = marketsOf(dice, names, isLinear);
  const marketNames = markets.map(({ name }) => name);
  const places = [...pick([], ['Field'], ['Field'], ['Field', 'Hub']), ...marketNames];
  const firms = firmsOf(dice, names, places, { isLinear, isObserved });
  const links = linksOf(dice, places, marketNames, firms);
  const leaders = reachedFrom(
    firms.filter(({ role }) => role).map(({ location }) => location),
    links,
  );
  // Routes in a row with one capacity fill together, which leaves their rents open.
  const usual = number(10, 40, 5);
  const routes = links.map((link) => {
    const cost = number(1, 8, 1);
    const most = chance(0.12) ? 0 : pick(usual, usual, number(5, 50, 5));
    const varies = isObserved && most >= 5 && !leaders.has(link.from) && chance(0.4);
    return {
      ...link,
      ...(chance(0.8) && { cost: shocks.length > 0 && chance(0.2) ? `${cost} + w` : cost }),
      ...(chance(0.2) && { tariff: number(1, 10, 1) }),
      ...(chance(0.55) && { capacity: varies ? `${most} + 5*w` : most }),
    };
  });
  return {
    format: 1,
    kind: 'network',
    ...(shocks.length > 0 && { shocks }),
    ...(isObserved && { timing: 'followers-observe' }),
    markets,
    firms,
    routes,
  };
}
