import { describe, expect, it } from 'vitest';
import { withUsesRenamed } from '../../src-core/scenario/rename';
import { resolve } from '../../src-core/scenario/resolve';
import { checkShape } from '../../src-core/scenario/schema';
import { pathText } from '../../src-core/support/errors';
import { follower, leader, linear, listed, market, normal, problemsOf, program } from '../support/scenarios';

const under = (timing, ...firms) => market(linear(100, 1), firms, { shocks: [listed('w', 0, 1), normal('z')], timing });
const faults = (scenario) =>
  problemsOf(() => resolve(checkShape(scenario))).map(({ path, message }) => `${pathText(path)}: ${message}`);
const windy = { capacity: '30*w' };
const builds = { capacityCost: 5 };
const cvar = { measure: 'cvar', weight: 0.5 };

describe('the order of play', () => {
  it.each([
    ['commit', [follower('F', 1, windy)], /^firms\[0].capacity: .*follower.*"followers-observe", "all-observe"/],
    ['followers-observe', [leader('L', 1, windy)], /^firms\[0].capacity: .*leader.*allow it are "all-observe"/],
    ['all-observe', [leader('L', 1, builds)], /^firms\[0].capacityCost: .*only under the timing "capacity-first"/],
    ['capacity-first', [leader('L', 1)], /^firms\[0].capacityCost: .*Give this row a capacity cost/],
    ['capacity-first', [leader('A', 1), leader('B', 1, { owner: 'A' })], /Give one row of "A"/],
    ['capacity-first', [follower('F', 1, builds)], /^firms\[0].capacityCost: Only a leader builds/],
    ['capacity-first', [leader('A', 1, builds), leader('B', 1, { owner: 'A', ...builds })], /^firms\[1].*"A" already/],
    ['capacity-first', [leader('L', 1, { ...builds, ...windy })], /^firms\[0].capacity: .*most that can be built/],
    ['capacity-first', [leader('L', 1, { capacityCost: -1 })], /^firms\[0].capacityCost: This must be zero or more/],
    ['capacity-first', [leader('L', 1, { capacityCost: 'w' })], /^firms\[0].capacityCost: "w" is a shock/],
    ['all-observe', [follower('F', 1, { capacity: 'z' })], /^firms\[0].capacity: .*can fall to.*max\(0/],
    [
      'forward-first',
      [leader('A', 1), leader('B', 1), follower('F', 1, { mayStayOut: true })],
      /^firms\[2].mayStayOut: .*several leaders/,
    ],
    [
      'commit',
      [follower('A', { form: 'linear', marginal: '1 + w' }), follower('B', 1, { owner: 'A', risk: cvar })],
      /^firms\[1].risk: .*which of them run/,
    ],
  ])('under %s refuses case %#, once and at its place', (timing, firms, fault) => {
    expect(faults(under(timing, ...firms))).toEqual([expect.stringMatching(fault)]);
  });

  it.each([
    ['followers-observe', [leader('L', 1), follower('F', 1, windy)]],
    ['all-observe', [leader('L', 1, windy)]],
    ['forward-first', [leader('L', 1, windy), follower('F', 1, { mayStayOut: true })]],
    ['capacity-first', [leader('New', 1, builds), leader('Wind', 0, { owner: 'New', ...windy })]],
  ])('under %s admits a capacity that names a shock', (timing, firms) => {
    expect(resolve(under(timing, ...firms)).market.plants.filter(({ availability }) => availability)).toHaveLength(1);
  });
});

describe('an attitude to risk', () => {
  it.each([
    [{ ...cvar, weight: 1.5 }, /risk.weight: This must be from 0 to 1/],
    [{ ...cvar, weight: 'w' }, /risk.weight: "w" is a shock/],
    [{ ...cvar, tail: 0 }, /risk.tail: This must be a share above 0/],
    [{ ...cvar, tail: 5 }, /risk.tail: .*0.05 is 5%/],
    [{ measure: 'cvar' }, /risk.weight: This is missing/],
    [{ ...cvar, aversion: 1 }, /risk: Unknown key "aversion"/],
    [{ measure: 'variance', aversion: -1 }, /risk.aversion: This must be zero or more/],
    [{ measure: 'varaince', aversion: 1 }, /risk.measure: .*Did you mean "variance"/],
  ])('refuses %j', (risk, fault) => {
    expect(faults(under('commit', follower('F', 1, { risk })))).toEqual([expect.stringMatching(fault)]);
  });

  it('belongs to the owner', () => {
    const plants = (risk) => under('commit', follower('A', 1, { risk: cvar }), follower('B', 1, { owner: 'A', risk }));
    expect(resolve(plants({ ...cvar, tail: '1/20' })).market.followers[0].attitude.isNeutral).toBe(false);
    expect(faults(plants({ ...cvar, tail: 0.1 }))).toEqual([
      expect.stringMatching(/^firms\[1].risk: This belongs to the owner/),
    ]);
  });
});

describe('renaming', () => {
  const named = (k, w) => ({
    ...under(
      'capacity-first',
      leader('k', `${k}*q + kk`, { capacityCost: `2*${k}`, risk: { measure: 'cvar', weight: k, tail: `${k}/2` } }),
      follower('w', 1, { owner: 'k', capacity: `${w}*exp(${k})`, risk: { measure: 'variance', aversion: k } }),
    ),
    title: 'k and w',
    parameters: { k: 0.5, kk: 1 },
    correlations: [{ between: [w, 'z'], value: k }],
    sweeps: [
      {
        vary: [k, `shocks.${w}.values.1`, 'firms.k.capacityCost'].map((input) => ({
          input,
          from: 0,
          to: k,
          points: 2,
        })),
      },
    ],
    comparisons: [{ change: 'merger', firms: ['k', 'w'], savings: k, capacityCosts: { k } }],
  });

  it('reaches every formula and no label', () => {
    expect(withUsesRenamed(named('k', 'w'), 'k', 'cost')).toEqual(named('cost', 'w'));
    expect(withUsesRenamed(named('k', 'w'), 'w', 'wind')).toEqual(named('k', 'wind'));
  });

  it('leaves the uses alone where they could not be told apart afterwards', () => {
    const scenario = named('k', 'w');
    for (const name of ['', 'kk', 'z', 'q', '2k']) expect(withUsesRenamed(scenario, 'k', name)).toBe(scenario);
    const general = program({ x: {} }, 'a*x^2', {}, { parameters: { a: 1 } });
    expect(withUsesRenamed(general, 'a', 'x')).toBe(general);
    expect(withUsesRenamed(general, 'a', 'b').objective.formula).toBe('b*x^2');
  });
});
