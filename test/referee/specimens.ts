import { followerAt, leaderAt, network } from '../support/networks';
import { follower, leader, linear, market, rising } from '../support/scenarios';

export const candidate = (name, cost, extra = {}) => follower(name, cost, { mayStayOut: true, ...extra });
export const taker = (name, cost, extra = {}) => follower(name, cost, { conduct: 0, ...extra });
export const cvar = (weight) => ({ risk: { measure: 'cvar', weight, tail: 0.5 } });
export const variance = (aversion) => ({ risk: { measure: 'variance', aversion } });
const column = (name, values) => ({
  name,
  distribution: 'discrete',
  values,
  probabilities: [0.4, 0.6],
  joint: 'hours',
});
export const under = (timing, firms) =>
  market(linear('a', 1), firms, {
    timing,
    tax: { perUnit: 2, adValorem: 0.1 },
    shocks: [column('a', [80, 120]), column('w', [4, 9])],
  });

export const wind = follower('Wind', 0, { conduct: 0, capacity: 'w' });
export const rival = follower('A', rising(20, 1));
export const MARKETS = {
  commit: [leader('L', 10, cvar(0.5)), follower('A', rising(20, 1), { capacity: 5, ...variance(0.002) })],
  'followers-observe': [leader('L', 10, { capacity: 25, ...variance(0.002) }), rival, wind],
  'all-observe': [leader('L', 10, { capacity: '5*w', ...cvar(0.5) }), rival],
  'capacity-first': [leader('L', 10, { capacityCost: 12, ...cvar(0.5) }), rival, wind],
  'forward-first': [leader('L', 10, variance(0.002)), rival, wind],
};

export const gas = (extra, leading = {}) =>
  network(
    {
      North: { demand: linear('100 + 20*w', 1), tax: { perUnit: 2, adValorem: 0.1 } },
      South: { form: 'exponential', intercept: '120 + 10*w', rate: 0.02 },
    },
    [
      leaderAt('Field', 'L', rising(8, 0.2), leading),
      followerAt('Field', 'A1', rising(10, 0.5), { owner: 'A' }),
      followerAt('South', 'A2', rising(25, 1), { owner: 'A', capacity: 6 }),
      followerAt('North', 'B', rising(20, 1), { count: 2, conduct: 0.5 }),
    ],
    [
      ['Field', 'Hub', { cost: 1, capacity: 40 }],
      ['Hub', 'North', { cost: '2 + w' }],
      ['Hub', 'South', { cost: 3, tariff: 2 }],
    ],
    { shocks: [{ name: 'w', distribution: 'discrete', values: [-1, 1], probabilities: [0.4, 0.6] }], ...extra },
  );
