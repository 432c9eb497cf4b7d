import { costOf, demandOf, diceOf, shocksOf } from './generator';

/** Keeps these markets apart from those of the plain family with the same seed. */
const FAMILY = 0x5bd1e995;
/** The reference tries every set of entrants in every state, so a market has at most this many sets. */
const MOST_SETS = { listed: 12, continuous: 4 };

const FEATURES = [
  ['conduct'],
  ['conduct'],
  ['entry'],
  ['entry'],
  ['entry'],
  ['leaders'],
  ['leaders'],
  ['conduct', 'entry'],
  ['conduct', 'leaders'],
  ['entry', 'leaders'],
  ['conduct', 'entry', 'leaders'],
];

/** Roughly what a market is worth against the usual linear one, so that a fixed cost matters in each. */
export function worthOf({ form, elasticity, rate }) {
  if (form === 'isoelastic') return { 0.8: 2, 1.2: 0.4 }[elasticity] ?? 0.04;
  return form === 'exponential' ? 0.01 / rate : 1;
}

export const withFixed = (cost, fixed) =>
  cost.form === 'formula' ? { ...cost, total: `${fixed} + ${cost.total}` } : { ...cost, fixed };

function firmsOf(dice, names, { features, demand, isObserved, isContinuous }) {
  const { chance, pick, number } = dice;
  const has = (feature) => features.includes(feature);
  let fallingLeft = !isContinuous && chance(0.1) ? 1 : 0;
  let setsLeft = MOST_SETS[isContinuous ? 'continuous' : 'listed'];
  const tiedCost = number(15, 45, 5);

  const plant = (name, { isTaker, mayFall, fixed }) => {
    const isFlat = isTaker && chance(0.5);
    const cost = isFlat
      ? { form: 'linear', marginal: chance(0.6) ? tiedCost : number(10, 50, 5) }
      : costOf(dice, names, mayFall && chance(0.5) && fallingLeft-- > 0);
    const capacity = chance(isFlat ? 0.8 : 0.3) ? { capacity: number(5, 40, 5) } : {};
    return { name, cost: fixed ? withFixed(cost, fixed) : cost, ...capacity };
  };
  const owner = (name, { isLeader = false, conduct = 1, wantsChoice = false }) => {
    const plants = pick(1, 1, 1, 1, 1, 2, 2, 3);
    const count = plants === 1 && !isLeader && chance(0.35) ? pick(2, 3, 5) : 1;
    const mayStayOut = wantsChoice && count + 1 <= setsLeft;
    if (mayStayOut) setsLeft /= count + 1;
    const size = pick(pick(16, 25, 100, 225, 400), number(10, 150, 10), number(10, 500, 10), chance(0.4) ? 0 : 50);
    const fixed = mayStayOut ? Number(((size * worthOf(demand)) / plants).toPrecision(4)) : 0;
    const mayFall = plants === 1 && conduct > 0 && (isLeader || !isObserved);
    const keys = { ...(conduct < 1 && { conduct }), ...(mayStayOut && { mayStayOut }) };
    return Array.from({ length: plants }, (_, k) => ({
      ...plant(plants > 1 ? `${name}${k + 1}` : name, { isTaker: conduct === 0, mayFall, fixed }),
      ...(isLeader && { role: 'leader' }),
      ...(plants > 1 && { owner: name }),
      ...(count > 1 && { count }),
      // One row is enough to state what belongs to the owner.
      ...((k === plants - 1 || chance(0.5)) && keys),
    }));
  };

  const leaders = ['L', 'M', 'N'].slice(0, has('leaders') ? pick(2, 2, 2, 3) : pick(0, 1, 1, 1));
  const followers = ['A', 'B', 'C'].slice(0, has('leaders') ? pick(0, 1, 1, 1, 2, 2, 2, 3) : pick(1, 2, 2, 3));
  const followerRows = followers.flatMap((name, k) =>
    owner(name, {
      conduct: has('conduct') && (k === 0 || chance(0.6)) ? pick(0, 0, 0, 0.5, number(0.1, 0.9, 0.1)) : 1,
      wantsChoice: has('entry') && (k === followers.length - 1 || chance(0.6)),
    }),
  );
  const leaderRows = leaders.flatMap((name) =>
    owner(name, { isLeader: true, wantsChoice: has('entry') && chance(0.25) }),
  );
  return chance(0.8) ? [...leaderRows, ...followerRows] : [...followerRows, ...leaderRows];
}

/** The market of a seed with conduct, entry or several leaders. Changing any choice here changes what every seed means. */
export function generateRivalry(seed) {
  const dice = diceOf(seed ^ FAMILY);
  const { chance, pick } = dice;
  const features = pick(...FEATURES);
  const isContinuous = chance(0.04);
  const shocks = shocksOf(dice, isContinuous).slice(0, isContinuous ? 1 : 2);
  const names = shocks.map(({ name }) => name);
  const isObserved = shocks.length > 0 && chance(0.5);
  const demand = demandOf(dice, names, isContinuous || chance(0.3));
  const tax = pick({ perUnit: 5 }, { perUnit: -3 }, { adValorem: 0.2 }, { perUnit: 2, adValorem: 0.1 });
  return {
    format: 1,
    kind: 'market',
    ...(shocks.length > 0 && { shocks }),
    ...(isObserved && { timing: 'followers-observe' }),
    demand,
    firms: firmsOf(dice, names, { features, demand, isObserved, isContinuous }),
    ...(chance(0.25) && { tax }),
  };
}
