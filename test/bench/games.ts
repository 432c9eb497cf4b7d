import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandLine, milliseconds, printTable, read, require, secondsOf, times, warm } from './measure';

/** Evenly spread numbers in a range that repeat no pattern. */
const spread = (k, step, low, high) => low + (high - low) * (((k + 1) * step) % 1);
const rising = (marginal, slope, fixed = 0) => ({ form: 'quadratic', marginal, slope, fixed });
const leader = (k) => ({ name: `Leader ${k}`, role: 'leader', cost: rising(15 + k / 2, 0.6 + k / 10) });
const marketOf = (firms) => ({
  format: 1,
  kind: 'market',
  demand: { form: 'linear', intercept: 200, slope: 1 },
  firms,
});

const RIVALRY = {
  'Thirty unlike candidates': marketOf([
    leader(0),
    ...times(30, (_, k) => ({
      name: `Candidate ${k}`,
      mayStayOut: true,
      cost: rising(spread(k, Math.SQRT2, 10, 40), spread(k, Math.PI, 0, 1), spread(k, Math.LN2, 20, 200)),
    })),
  ]),
  'A count of 1,000 candidates': marketOf([
    leader(0),
    { name: 'Candidate', mayStayOut: true, count: 1000, cost: rising(20, 0, 0.05) },
  ]),
  'Ten leaders and 100 followers': marketOf([
    ...times(10, (_, k) => leader(k)),
    ...times(100, (_, k) => ({
      name: `Follower ${k}`,
      capacity: spread(k, Math.LN2, 0.5, 5),
      cost: rising(spread(k, Math.SQRT2, 10, 60), spread(k, Math.PI, 0, 3)),
    })),
  ]),
};

/** With a price-taking wind farm, whose capacity is a second column of the hours. */
function withWind(fleet, timing) {
  const [load] = fleet.shocks;
  const wind = {
    name: 'wind',
    distribution: 'empirical',
    values: load.values.map((_, k) => spread(k, Math.SQRT2, 0, 1)),
  };
  const { owner } = fleet.firms.find(({ role }) => role === 'leader');
  const built = { name: 'New', role: 'leader', owner, capacityCost: 15, cost: rising(25, 0) };
  return {
    ...fleet,
    timing,
    shocks: [load, wind].map((shock) => ({ ...shock, joint: 'hours' })),
    firms: [
      ...fleet.firms,
      { name: 'Wind', conduct: 0, capacity: '9000*wind', cost: rising(0, 0) },
      ...(timing === 'capacity-first' ? [built] : []),
    ],
  };
}

function withThreeForwardSellers(fleet) {
  const sellers = [...new Set(fleet.firms.map(({ owner }) => owner))].slice(0, 3);
  const firms = fleet.firms.map((firm) => ({ ...firm, role: sellers.includes(firm.owner) ? 'leader' : 'follower' }));
  return { ...fleet, timing: 'forward-first', firms };
}

export function benchGames(folder, speedCases) {
  const fleet = speedCases && read(speedCases, 'fleet.json');
  const timings = fleet ? ['followers-observe', 'all-observe', 'capacity-first', 'forward-first'] : [];
  const scenarios = [
    ...Object.entries(RIVALRY),
    ...timings.map((timing) => [`fleet with wind, ${timing}`, withWind(fleet, timing)]),
    ...(fleet ? [['fleet with three forward sellers', withThreeForwardSellers(fleet)]] : []),
  ];
  const rows = scenarios.map(([name, scenario]) => {
    const file = join(folder, 'game.json');
    writeFileSync(file, JSON.stringify(scenario));
    const [first, full] = [commandLine(['solve', file]), commandLine(['solve', file, '--full'], true)];
    // Several leaders over listed hours may have only an approximate equilibrium.
    const { status, market } = first.result;
    require(status === 'solved' || market?.largestLeaderGain > 0, `${name} is ${status}`);
    return {
      Work: name,
      Warm: milliseconds(secondsOf(warm(scenario, 3))),
      'First in a process': milliseconds(first.result.seconds),
      'With risk and benchmarks': `${milliseconds(full.result.seconds)}, peak ${full.megabytes} MB`,
    };
  });
  printTable('Entry, several leaders and the orders of play', rows);
}
