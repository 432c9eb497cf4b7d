/** Seeded choices, from a Weyl sequence put through MurmurHash3's finaliser. */
export function diceOf(seed) {
  const mix = (word) => {
    const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
    const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
    return (second ^ (second >>> 16)) >>> 0;
  };
  let state = mix(seed + 1);
  const next = () => mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
  const chance = (probability) => next() < probability;
  const pick = (...options) => options[Math.floor(next() * options.length)];
  // Round numbers make ties: equal costs, a cost at the cap, a capacity on a step.
  const isRound = chance(0.6);
  const number = (from, to, step) => {
    const value = isRound ? from + step * Math.floor(next() * ((to - from) / step + 1)) : from + next() * (to - from);
    return Number(value.toPrecision(4));
  };
  return { next, chance, pick, number };
}

/** Shocks lie within about ±1, except `d`, which is 1 in a rare state and otherwise 0. */
export function shocksOf({ chance, pick }, isContinuous) {
  const discrete = (name, values, probabilities) => ({ name, distribution: 'discrete', values, probabilities });
  const listed = (name) =>
    pick(
      discrete(name, [-1, 1], [0.5, 0.5]),
      discrete(name, [-1, 0.5], [0.25, 0.75]),
      discrete(name, [-1, 0, 1], [0.05, 0.65, 0.3]),
      { name, distribution: 'empirical', values: [-0.8, 0.1, 0.7] },
    );
  const continuous = pick(
    { name: 'w', distribution: 'uniform', min: -1, max: 1 },
    { name: 'w', distribution: 'normal', mean: 0, sd: 0.5, min: -1, max: 1 },
    { name: 'w', distribution: 'beta', alpha: 2, beta: 3, min: -1, max: 1 },
  );
  if (!isContinuous && chance(0.3)) return [];
  const rare = pick(0.01, 0.001, 0.0001);
  const second = pick(listed('v'), discrete('d', [0, 1], [1 - rare, rare]), discrete('d', [0, 1], [1 - rare, rare]));
  return [isContinuous ? continuous : listed('w'), ...(chance(0.3) ? [second] : [])];
}

/** Continuous shocks come with smooth demand: quadrature nodes would turn one moving kink into many fixed ones. */
export function demandOf({ chance, pick, number }, names, isContinuous) {
  const shifted = (base, size) => {
    const rare = names.includes('d') && chance(0.6) ? ` + ${pick(-0.3, 1, 4) * base}*d` : '';
    return names.includes('w') ? `${base} + ${size}*w${rare}` : base;
  };
  const top = shifted(number(80, 120, 10), number(10, 40, 10));
  const slope = pick(1, 1, 0.5, 2);
  const line = `${top} - ${slope}*Q`;
  const formula = (price) => ({ form: 'formula', price });
  const cap = () => number(20, 60, 5);
  const smooth = [
    () => ({ form: 'linear', intercept: top, slope: names.includes('v') && chance(0.5) ? `${slope} + 0.2*v` : slope }),
    () => ({ form: 'linear', intercept: top, slope }),
    () => ({ form: 'exponential', intercept: top, rate: pick(0.01, 0.02, 0.04) }),
    () => ({
      form: 'isoelastic',
      scale: shifted(pick(1000, 5000), 300),
      elasticity: names.includes('v') ? '1.6 + 0.4*v' : pick(0.8, 1.2, 1.5, 2),
    }),
    () => formula(`${top} - ${pick(0.01, 0.02)}*Q^2`),
  ];
  const kinked = [
    () => formula(`min(${cap()}, ${line})`),
    () => formula(`min(${cap()}, ${line})`),
    () => formula(`min(${cap()}, (${top})*exp(-0.02*Q))`),
    () => formula(`${line} - ${pick(1, 2, 4)}*max(0, Q - ${number(20, 60, 10)})`),
    () => formula(`max(${line}, ${number(40, 60, 10)} - ${slope * pick(0.2, 0.25, 0.4)}*Q)`),
    () => formula(`min(${number(55, 70, 5)}, max(${line}, ${number(40, 50, 5)} - ${slope * 0.25}*Q))`),
  ];
  return pick(...(isContinuous || chance(0.4) ? smooth : kinked))();
}

export function costOf({ chance, pick, number }, names, mayFall) {
  const shock = names.length > 0 && chance(0.3) ? pick(...names) : undefined;
  const base = number(10, 40, 5);
  const marginal = shock ? `${base} + ${shock === 'd' ? 50 : 3}*${shock}` : base;
  const fixed = names.includes('d') && chance(0.2) ? '100000*d' : pick(0, 0, 0, 50, 200);
  const formula = (rest) => ({ form: 'formula', total: `${fixed} + (${marginal})*q ${rest}` });
  const step = (from, to) => `+ ${number(5, 20, 5)}*max(0, q - ${number(from, to, 5)})`;
  const convex = [
    () => ({ form: 'linear', marginal, fixed }),
    () => ({ form: 'linear', marginal, fixed }),
    () => ({ form: 'linear', marginal }),
    () => ({ form: 'quadratic', marginal, slope: number(0.25, 1.5, 0.25), fixed }),
    () => ({ form: 'quadratic', marginal, slope: number(0.1, 0.5, 0.1) }),
    () => formula(step(5, 25)),
    () => formula(`${step(5, 10)} ${step(15, 30)}`),
    () => formula(pick('+ 0.005*q^3', '+ 0.8*q^1.5', '+ 20*(exp(q/15) - 1)', `+ 0.2*q^2 ${step(5, 20)}`)),
  ];
  const falling = [
    () => formula(`+ ${pick(0.01, 0.02)}*((q - ${pick(15, 20)})^3 + 8000)`),
    () => formula(`+ ${number(10, 40, 10)}*sqrt(q)`),
    () => formula(`+ ${number(50, 150, 50)}*log(1 + q/5)`),
    () => formula(`+ min(${number(100, 400, 50)}, ${pick(20, 50, 1000)}*q)`),
    () => formula(`+ min(${number(100, 300, 50)}, 40*q) + 0.25*q^2`),
  ];
  return pick(...(mayFall ? falling : convex))();
}

function firmsOf(dice, names, { isObserved, isContinuous }) {
  const { chance, pick, number } = dice;
  const hasFalling = !isContinuous && chance(0.3);
  let fallingLeft = 2;
  const row = (name, extra, isSupported) => {
    // Now and then a falling cost goes where the manual says that it is beyond the solver.
    const mayFall = hasFalling && chance(isSupported ? 0.6 : 0.04) && fallingLeft-- > 0;
    const capacity = chance(0.35) ? { capacity: number(5, 40, 5) } : {};
    return { name, ...extra, cost: costOf(dice, names, mayFall), ...capacity };
  };
  const owner = (name, role) => {
    const plants = pick(1, 1, 1, 1, 2, 2, 3);
    if (plants > 1) return [1, 2, 3].slice(0, plants).map((k) => row(`${name}${k}`, { ...role, owner: name }, false));
    const count = !role.role && chance(0.3) ? { count: pick(2, 3, 5) } : {};
    return [row(name, { ...role, ...count }, Boolean(role.role) || !isObserved)];
  };
  const leader = chance(0.8) ? owner('L', { role: 'leader' }) : [];
  const followers = ['A', 'B', 'C'].slice(0, leader.length > 0 ? pick(0, 1, 1, 1, 2, 2, 2, 3) : pick(1, 2, 2, 3));
  return [...leader, ...followers.flatMap((name) => owner(name, {}))];
}

/** The market of a seed. Changing any choice here changes what every seed means. */
export function generateMarket(seed) {
  const dice = diceOf(seed);
  const { chance, pick } = dice;
  const isContinuous = chance(0.05);
  const shocks = shocksOf(dice, isContinuous);
  const names = shocks.map(({ name }) => name);
  const isObserved = shocks.length > 0 && chance(0.5);
  const tax = pick({ perUnit: 5 }, { perUnit: -3 }, { adValorem: 0.2 }, { perUnit: 2, adValorem: 0.1 });
  return {
    format: 1,
    kind: 'market',
    ...(shocks.length > 0 && { shocks }),
    ...(isObserved && { timing: 'followers-observe' }),
    demand: demandOf(dice, names, isContinuous),
    firms: firmsOf(dice, names, { isObserved, isContinuous }),
    ...(chance(0.25) && { tax }),
  };
}
