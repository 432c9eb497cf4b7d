import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import {
  expectNear,
  follower,
  isoelastic,
  leader,
  linear,
  market,
  normal,
  solved,
  uniform,
} from '../support/scenarios';
import { event } from './support';

const withFixed = (marginal, fixed) => ({ form: 'linear', marginal, fixed });
const lognormal = (name, sdlog) => ({ name, distribution: 'lognormal', meanlog: 0, sdlog });
const duopoly = (extra, firms = [leader('L', 10), follower('A', 20)]) =>
  market(linear('100 + w', 1), firms, { shocks: [normal('w', 0, 5)], ...extra });

describe('the choice of rule', () => {
  it('answers for consumer surplus where the elasticity comes close to one', () => {
    const steep = market(isoelastic(1000, 'e'), [leader('L', 10), follower('A', 10, { count: 2 })], {
      shocks: [uniform('e', 1.00001, 3)],
    });
    const { quantity, consumerSurplus } = solved(steep, { details: false }).market;
    // Spending over e − 1, by the midpoint rule in log(e − 1).
    const [from, to, steps] = [Math.log(1e-5), Math.log(2), 20_000];
    let area = 0;
    for (let k = 0; k < steps; k++)
      area += quantity * (1000 / quantity) ** (1 / (1 + Math.exp(from + ((k + 0.5) * (to - from)) / steps)));
    expectNear(consumerSurplus, (area * (to - from)) / steps / (2 - 1e-5), 1e-6);
  });

  it("lists a rare state in a follower's cost beside a normal shock", () => {
    const rare = duopoly({ shocks: [normal('w', 0, 5), event('d', 1e-6)], timing: 'followers-observe' }, [
      leader('L', 10),
      follower('A', withFixed(20, '1e8*d')),
    ]);
    expectNear(solved(rare).market.firms[1].profit, 15 ** 2 + 25 / 4 - 100, 5e-4);
  });
});

describe('the status', () => {
  it("answers for a follower's profit, though no output is in doubt", () => {
    const noisy = duopoly(
      {
        shocks: [normal('w', 0, 1e-6), normal('f', 0, 5000)],
        solver: { sampler: 'monte-carlo', samples: 4096, replications: 100 },
      },
      [leader('L', 10), follower('A', withFixed(20, 'f'))],
    );
    const { status, warnings, standardErrors, market: outcome } = solve(noisy, { details: false });
    expect(standardErrors.L).toBeLessThan(1e-6);
    expect(status).toBe('approximate');
    expect(warnings).toEqual([expect.stringMatching(/above 1% in the profit of "A"/)]);
    expectNear(outcome.standardErrors.firms[1].profit, 5000 / 64, 0.2);
  });

  it('answers for a cost in a tail that the sample cannot see, and names whose it is', () => {
    const tail = duopoly({ timing: 'followers-observe', solver: { sampler: 'sobol' } }, [
      leader('L', 10),
      follower('A', withFixed(20, '1e7*max(0, w - 23)')),
    ]);
    const { status, warnings } = solve(tail, { details: false });
    expect(status).toBe('approximate');
    expect(warnings).toEqual([expect.stringMatching(/cannot see the far tails.*the profit of "A"/)]);
  });

  it('answers for the risk when it is shown', () => {
    const wild = duopoly({ shocks: [normal('w', 0, 5), lognormal('f', 1.6)], timing: 'followers-observe' }, [
      leader('L', 10),
      follower('A', withFixed(20, '10*f')),
    ]);
    expect(solve(wild, { details: false }).status).toBe('solved');
    const { status, warnings } = solve(wild);
    expect(status).toBe('approximate');
    expect(warnings).toEqual([expect.stringMatching(/above 1% in the risk of "A"/)]);
  });
});

describe('risk where all commit', () => {
  it('has the spread and the shortfall that a rare state gives', () => {
    const rare = duopoly({ shocks: [normal('w', 0, 5), event('d', 1e-8)] }, [
      leader('L', withFixed(10, '1e9*d')),
      follower('A', 20),
    ]);
    const [{ sd, expectedShortfall, quantiles }] = solved(rare).market.risk.profits;
    // The leader makes 50 for 1250 + 50·w. The worst 5% of a normal variable have a mean of −2.0627 sd.
    expectNear(sd, Math.hypot(250, 1e5), 1e-6);
    expectNear(expectedShortfall, 1250 - 250 * 2.062713 - 10 / 0.05, 1e-3);
    expectNear(quantiles['0.95'], 1250 + 250 * 1.644854, 1e-4);
  });

  it('says when it cannot list a rare state, as it is correlated', () => {
    const correlations = [{ between: ['w', 'd'], value: -0.5 }];
    const rare = duopoly({ shocks: [normal('w', 0, 5), event('d', 1e-8)], correlations }, [
      leader('L', withFixed(10, '1e9*d')),
    ]);
    expect(solve(rare, { details: false }).status).toBe('solved');
    const { status, warnings } = solve(rare);
    expect(status).toBe('approximate');
    expect(warnings).toEqual([expect.stringMatching(/"d" is 1 with a chance of 1e-8.*risk figures may leave it out/)]);
  });

  it('follows a heavy tail', () => {
    const heavy = market(linear('100 + w', 1), [leader('L', 10)], { shocks: [lognormal('w', 1.5)] });
    const { sd, quantiles } = solved(heavy).market.risk.price;
    expectNear(sd, Math.sqrt(Math.exp(4.5) - Math.exp(2.25)), 2e-3);
    expectNear(quantiles['0.99'] - quantiles['0.5'], Math.exp(1.5 * 2.326348) - 1, 1e-5);
  });
});

describe('error bars', () => {
  const leaves = (tree, path = '') =>
    typeof tree === 'number'
      ? [[path, tree]]
      : Object.entries(typeof tree === 'object' && tree ? tree : {}).flatMap(([key, part]) =>
          leaves(part, `${path}.${key}`),
        );

  it.each(['commit', 'followers-observe'])('match the spread of every figure over seeds, under %s', (timing) => {
    const firms = [leader('L', '(10 + c)*q'), follower('A', 20, { capacity: 14 }), follower('B', '(22 + 2*c)*q')];
    const markets = Array.from({ length: 30 }, (_, seed) => {
      const solver = { sampler: 'monte-carlo', samples: 512, seed };
      const shocks = [normal('w', 0, 5), uniform('c')];
      return solve(market(linear('130 + w', 1), firms, { timing, shocks, solver, tax: { perUnit: 2 } })).market;
    });
    const values = markets.map((outcome) => new Map(leaves(outcome)));
    const errors = markets.map(({ standardErrors }) => new Map(leaves(standardErrors)));
    const rms = (list) => Math.sqrt(list.reduce((total, x) => total + x * x, 0) / list.length);
    const ratios = [...errors[0].keys()].flatMap((path) => {
      const seen = values.map((figures) => figures.get(path));
      const mean = seen.reduce((total, x) => total + x, 0) / seen.length;
      const spread = rms(seen.map((x) => x - mean));
      return spread > 1e-9 * Math.abs(mean) + 1e-9 ? [[path, rms(errors.map((one) => one.get(path))) / spread]] : [];
    });
    expect(ratios.map(([path]) => path)).toEqual(
      expect.arrayContaining([
        '.consumerSurplus',
        '.taxRevenue',
        '.hhi',
        '.elasticity',
        '.firms.1.shadowPrice',
        '.firms.2.marginalCost',
        '.benchmarks.cartel.price',
        '.deadweightLoss',
        '.firstMoverValue',
        '.risk.profits.0.sd',
      ]),
    );
    // Scaling overstates the error of the evenly spread points behind the risk, but nothing may understate one.
    expect(ratios.filter(([path, ratio]) => !(ratio > 0.6 && (ratio < 1.6 || path.startsWith('.risk'))))).toEqual([]);
  });

  it('are absent where every state is listed', () =>
    expect(solved(duopoly({ shocks: [event('w', 0.5)] })).market).not.toHaveProperty('standardErrors'));
});
