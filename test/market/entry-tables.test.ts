import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Candidates } from '../../src-core/market/entry/configuration';
import { postEntryProfitsOf } from '../../src-core/market/entry/post-entry-profits';
import { edgeOf } from '../../src-core/market/entry/stable-range';
import { TabulatedEntry } from '../../src-core/market/entry/tabulated-entry';
import { difference } from '../../src-core/support/numbers';
import { equilibriumIn, spreadOver } from '../support/markets';
import { expectNear, flat, follower, leader, linear, market, rising, runs, solved } from '../support/scenarios';

const candidate = (name, cost, extra = {}) => follower(name, cost, { mayStayOut: true, ...extra });
const column = (name, hours, step, low, high) => ({
  name,
  distribution: 'empirical',
  joint: 'hours',
  values: Array.from({ length: hours }, (_, k) => low + (high - low) * spreadOver(k, step)),
});

describe('lineups over many states', () => {
  it('lead to the same profits from tables of prices as from every output in every state', () => {
    const { game } = equilibriumIn(
      market(
        linear('load', 0.8),
        [
          leader('L', rising(20, 0.3)),
          follower('Wind', 0, { conduct: 0, capacity: '30*wind' }),
          follower('Old', 30, { conduct: 0, capacity: 12 }),
          candidate('Farm', flat(1, 90), { conduct: 0, capacity: '8*wind', count: 3 }),
          candidate('Tied', flat(30, 5), { conduct: 0, capacity: 6, count: 2 }),
          candidate('Backstop', flat(70, 1), { conduct: 0 }),
          candidate('Base', flat(12, 60), { owner: 'Pair', capacity: 5, conduct: 0.4 }),
          candidate('Peak', rising('25 + 10*wind', 0.5, '10 + 20*wind'), { owner: 'Pair' }),
        ],
        {
          timing: 'followers-observe',
          tax: { perUnit: 2, adValorem: 0.1 },
          shocks: [column('load', 40, Math.PI, 20, 220), column('wind', 40, Math.SQRT2, 0, 1)],
        },
      ),
    ).firstStage;
    const candidates = new Candidates(game.economy.market, game.economy.undecided);
    const tabulated = TabulatedEntry.of(game.economy, candidates);
    const set = fc.tuple(...candidates.counts.map((max) => fc.nat({ max })));
    fc.assert(
      fc.property(set, fc.nat({ max: 90 }), (entrants, committed) => {
        const figuresOf = ({ total, profits }) => [total, ...profits.filter((_, k) => entrants[k] > 0)];
        const summary = game.among(candidates.countsOf(entrants)).summaryAfter([committed]);
        expectNear(
          figuresOf(tabulated.postEntry(entrants, committed)),
          figuresOf(postEntryProfitsOf(candidates.firms, summary)),
        );
      }),
      runs(100),
    );
  });

  it('give the limit output at which an entrant expects just its fixed cost', () => {
    const load = column('load', 500, Math.PI, 95, 105);
    const mean = load.values.reduce((total, value) => total + value / 500, 0);
    const variance = load.values.reduce((total, value) => total + (value - mean) ** 2 / 500, 0);
    const result = solved(
      market(linear('load', 1), [leader('I', 20), candidate('E', flat(20, 225))], {
        timing: 'followers-observe',
        shocks: [load],
      }),
    );
    // The entrant would earn E[(load − 20 − x)²]/4 before its fixed cost.
    expectNear(result.variables.I, mean - 20 - Math.sqrt(4 * 225 - variance));
    expect(result).toMatchObject({ optimum: 'global', market: { entry: { regime: 'deterred' } } });
  });
});

it('finds the best of hundreds of stretches without searching each, where no bound holds', () => {
  const load = column('load', 4000, Math.PI, 190, 210);
  const entrants = candidate('E', flat(20, 1), { count: 300 });
  const result = solved(
    market(linear('load', 1), [leader('L', rising(15, 0.6)), entrants], { timing: 'forward-first', shocks: [load] }),
    { details: false },
  );
  const mean = load.values.reduce((total, value) => total + value / 4000, 0);
  const variance = load.values.reduce((total, value) => total + (value - mean) ** 2 / 4000, 0);
  // With n entrants, a markup m over their cost of 20 and a forward sale f, the leader makes (m + 5 + f)/1.6.
  const profitWith = (n, forward) => {
    const markup = (mean - 20 - (forward + 5) / 1.6) / (n + 1.625);
    const made = (markup + 5 + forward) / 1.6;
    return (markup + 5) * made - 0.3 * made ** 2 + (variance / (n + 1.625) ** 2) * (1 / 1.6 - 0.3 / 1.6 ** 2);
  };
  const breakingEven = (n) => 1.6 * (mean - 20 - Math.sqrt((n + 1.625) ** 2 - variance)) - 5;
  const profits = Array.from({ length: 300 }, (_, n) => {
    const [low, high] = [Math.max(0, breakingEven(n + 1)), breakingEven(n)];
    // Profit is a parabola in the forward sale.
    const [before, at, after] = [-1, 0, 1].map((forward) => profitWith(n, forward));
    const peak = (before - after) / (2 * (before - 2 * at + after));
    return low < high ? profitWith(n, Math.min(high, Math.max(low, peak))) : -Infinity;
  });
  expectNear(result.objective, Math.max(...profits), 1e-8);
  expect(result.optimum).toBe('local');
  const { candidates, accommodating } = result.market.entry;
  expectNear(accommodating.profit, Math.max(...profits.slice(candidates[0].entered + 1)), 1e-8);
});

describe('the edge of a condition', () => {
  it('is found in a few readings where rounding is read as zero', () => {
    let readings = 0;
    const profit = (made) => ++readings && difference((100 - made) ** 2 / 4, 300);
    expectNear(edgeOf(profit, 0, 90, 1e-9), 100 - Math.sqrt(1200), 1e-12);
    expect(readings).toBeLessThan(15);
  });

  it.each([
    ['fails', (made) => Math.max(0, Math.PI - made), 0, 9],
    ['fails, downwards', (made) => Math.max(0, made - Math.PI) ** 2, 9, 0],
    ['fails, before a loss', (made) => Math.max(0, Math.PI - made) - Math.max(0, made - 7), 0, 9],
    ['holds', (made) => Math.min(0, made - Math.PI) || Number.MIN_VALUE, 9, 0],
  ])('is the end of a range of zeros in which it %s', (_, margin, from, to) => {
    expectNear(edgeOf(margin, from, to, 1e-9), Math.PI, 1e-11);
  });
});
