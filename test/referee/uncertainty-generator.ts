import { costOf, diceOf } from './generator';
import { withFixed, worthOf } from './rivalry-generator';

/** Keeps these markets apart from those of the other families with the same seed. */
const FAMILY = 0x27d4eb2f;
/** The reference tries every set of entrants after every move, so a market has at most this many sets. */
const MOST_SETS = 4;

const TIMINGS = ['commit', 'commit', 'commit', 'followers-observe', 'followers-observe', 'all-observe', 'all-observe']
  .concat(Array(3).fill('capacity-first'))
  .concat(Array(3).fill('forward-first'));

/** Shocks lie within ±1. A table may repeat a row, or give one no weight. */
function shocksOf({ chance, pick, number }, isContinuous) {
  if (isContinuous) return [{ name: 'w', distribution: 'uniform', min: -1, max: 1 }];
  const column = (name, weights) => ({
    name,
    distribution: weights.every((weight) => weight === weights[0]) ? 'empirical' : 'discrete',
    values: weights.map((_, k) => (name === 'w' && k < 2 ? pick(0.5, 1) * (2 * k - 1) : number(-1, 1, 0.25))),
    ...(weights.some((weight) => weight !== weights[0]) && { probabilities: weights }),
  });
  const few = () => pick([1, 1], [0.25, 0.75], [0.05, 0.65, 0.3], [1, 1, 1], [0.98, 0.02]);
  if (chance(0.3)) return [column('w', few())];
  if (chance(0.35)) return [column('w', few()), column('v', pick([1, 1], [0.1, 0.9]))];
  const weights = pick(few(), [0.1, 0.2, 0.3, 0.4], [1, 1, 1, 1, 1], [0.5, 0.3, 0, 0.2]);
  const table = ['w', 'v'].map((name) => ({ ...column(name, weights), joint: 'hours' }));
  return weights.length < 4 && chance(0.25) ? [...table, column('u', [1, 1])] : table;
}

/** A cap is never a round cost. */
function demandOf({ chance, pick, number }, names, isSmooth) {
  const [base, slope] = [number(80, 120, 10), pick(1, 1, 0.5, 2)];
  const top = `${base} + ${number(10, 40, 10)}*w`;
  const turning = `(${slope} + ${pick(0.2, 0.4) * slope}*${pick(...names)})`;
  const formula = (price) => ({ form: 'formula', price });
  const smooth = [
    { form: 'linear', intercept: top, slope },
    { form: 'linear', intercept: top, slope },
    { form: 'linear', intercept: top, slope: turning },
    { form: 'linear', intercept: pick(top, base), slope: turning },
    formula(`(1 + 0.3*w)*(${base} - ${slope}*Q)`),
    { form: 'exponential', intercept: top, rate: pick(0.01, 0.02) },
    { form: 'isoelastic', scale: '5000 + 1500*w', elasticity: pick(1.2, 1.5) },
    formula(`${top} - ${pick(0.01, 0.02)}*Q^2`),
  ];
  const kinked = [
    formula(`min(${number(45, 75, 5) + 0.7}, ${top} - ${slope}*Q)`),
    formula(`${top} - ${slope}*Q - ${pick(1, 2)}*max(0, Q - ${number(20, 60, 10)})`),
    formula(`max(${top} - ${slope}*Q, ${number(40, 60, 10)} - ${slope * pick(0.2, 0.25, 0.4)}*Q)`),
  ];
  return pick(...(isSmooth || chance(0.75) ? smooth : kinked));
}

function riskOf({ chance, pick, number }, worth) {
  return chance(0.45)
    ? { measure: 'variance', aversion: Number((pick(0.0005, 0.001, 0.002, 0.005, 0.02) / worth).toPrecision(3)) }
    : {
        measure: 'cvar',
        weight: pick(1, number(0.1, 0.9, 0.1), 0.5),
        ...(chance(0.8) && { tail: pick(0.1, 0.25, 0.5, 0.7) }),
      };
}

function firmsOf(dice, names, { timing, worth, isContinuous }) {
  const { chance, pick, number } = dice;
  const [hasConduct, hasEntry, isSeveral] = [chance(0.3), !isContinuous && chance(0.25), !isContinuous && chance(0.22)];
  const caution = timing === 'commit' ? 0.65 : timing === 'followers-observe' ? 0.55 : 0.35;
  // Now and then a market is one that the manual refuses.
  const isAllowed = (holds) => holds || chance(0.03);
  let setsLeft = MOST_SETS;

  const owner = (name, isLeader) => {
    const plants = pick(1, 1, 1, 1, 2);
    const count = plants === 1 && !isLeader && chance(0.25) ? pick(2, 3) : 1;
    const commits = timing === 'commit' || (isLeader && timing === 'followers-observe');
    const risk = chance(caution) && riskOf(dice, worth);
    const conduct = hasConduct && !isLeader ? pick(0, 0, 0.5, 1) : 1;
    const mayEnter = isLeader ? chance(0.3) : chance(0.7) && isAllowed(!isSeveral || !timing.endsWith('first'));
    const mayStayOut = hasEntry && mayEnter && count + 1 <= setsLeft;
    if (mayStayOut) setsLeft /= count + 1;
    const builds = isLeader && timing === 'capacity-first' ? pick(0, plants - 1) : -1;
    const keys = { ...(risk && { risk }), ...(conduct < 1 && { conduct }), ...(mayStayOut && { mayStayOut }) };
    return Array.from({ length: plants }, (_, k) => {
      const cost = costOf(dice, isAllowed(!(risk && commits && plants > 1)) ? names : [], false);
      const size = Number((pick(25, 100, number(10, 300, 10)) * worth).toPrecision(4));
      const fixed = chance(0.25) ? `${size}*(1 + ${pick(-1, 0.5, 1)}*${pick(...names)})` : mayStayOut && size;
      const isWindy = chance(0.25) && isAllowed(!commits && k !== builds);
      const capacity = isWindy ? `${number(5, 20, 5)}*(1 + ${pick(...names)})` : number(5, 40, 5);
      return {
        name: plants > 1 ? `${name}${k + 1}` : name,
        ...(isLeader && { role: 'leader' }),
        ...(plants > 1 && { owner: name }),
        ...(count > 1 && { count }),
        cost: fixed ? withFixed(cost, fixed) : cost,
        ...((isWindy || chance(conduct === 0 ? 0.8 : 0.25)) && { capacity }),
        ...(k === builds && { capacityCost: pick(1, 5, number(2, 20, 2)) }),
        ...((k === plants - 1 || chance(0.5)) && keys),
      };
    });
  };
  const leaderCount = isSeveral ? pick(2, 2, 2, 2, 3) : timing.endsWith('first') || chance(0.85) ? 1 : 0;
  const leaders = ['L', 'M', 'N'].slice(0, leaderCount).flatMap((name) => owner(name, true));
  const followerCount = leaderCount === 0 ? pick(2, 3) : pick(isSeveral ? 0 : pick(0, 1, 3), 1, 1, 2, 2);
  const followers = ['A', 'B', 'C'].slice(0, followerCount).flatMap((name) => owner(name, false));
  return chance(0.8) ? [...leaders, ...followers] : [...followers, ...leaders];
}

/** Now and then a leader has economies of scale, or a capacity cost is where none may be. */
function withOddity(dice, firms, names, timing) {
  const { chance, pick } = dice;
  const changed = (row, keys) => firms.map((firm) => (firm === row ? { ...firm, ...keys } : firm));
  if (chance(0.01)) return changed(pick(...firms), { capacityCost: 5 });
  const leader = firms.find(({ role, owner }) => role && !owner);
  return leader && chance(timing.endsWith('first') ? 0.02 : 0.1)
    ? changed(leader, { cost: costOf(dice, names, true) })
    : firms;
}

/** The market of a seed in which uncertainty bears on a choice. Changing any choice here changes what every seed means. */
export function generateUncertainty(seed) {
  const dice = diceOf(seed ^ FAMILY);
  const { chance, pick } = dice;
  const [timing, isContinuous] = [pick(...TIMINGS), chance(0.04)];
  const shocks = shocksOf(dice, isContinuous);
  const names = shocks.map(({ name }) => name);
  const demand = demandOf(dice, names, isContinuous);
  const tax = pick({ perUnit: 5 }, { perUnit: -3 }, { adValorem: 0.2 }, { perUnit: 2, adValorem: 0.1 });
  const firms = firmsOf(dice, names, { timing, worth: worthOf(demand), isContinuous });
  const isTaxed = chance(0.25);
  return {
    format: 1,
    kind: 'market',
    shocks,
    timing,
    demand,
    firms: withOddity(dice, firms, names, timing),
    ...(isTaxed && { tax }),
  };
}
