import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../../src-core';
import { inEveryState } from '../../../src-core/game/conditions/every-state';
import { CERTAINTY, writtenOut } from '../../../src-core/game/conditions/written-out';
import { solveNash } from '../../../src-core/game/solve/nash';
import { uniformStream } from '../../../src-core/sampling/random';
import { storedSample } from '../../../src-core/sampling/sample';
import { resolve } from '../../../src-core/scenario/resolve';
import { dot, indices, spaced, sum } from '../../../src-core/support/numbers';
import { ignoreProgress } from '../../../src-core/support/progress';
import { expectNear, listed, runs } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

const OPTIONS = { effort: 1, onProgress: ignoreProgress };

/** The equilibrium on states of one shock, w. */
function equilibriumOn(rules, values, weights = values.map(() => 1)) {
  const game = inEveryState(resolve(gameOf(rules, { shocks: [listed('w', ...values)] })).game);
  const total = sum(weights);
  const probabilities = weights.map((weight) => weight / total);
  const { x, layout } = solveNash(
    game,
    storedSample([Float64Array.from(values)], Float64Array.from(probabilities)),
    OPTIONS,
  );
  const placeOf = (name) => game.variables.findIndex((variable) => variable.name === name);
  return { game, x, layout, probabilities, of: (name) => [...layout.columnOf(x, placeOf(name))] };
}

const KINDS = [
  { building: 30, running: 10 },
  { building: 14, running: 35 },
  { building: 6, running: 80 },
];
const LOST_LOAD = 2500;

/** Price takers build for the load w. Quantities are in `unit`s. */
function builders(objectiveOf = (profit) => profit, unit = 1) {
  const players = KINDS.map(({ building, running }, k) => {
    const profit = `((price - ${running / unit})*run${k} - ${building / unit}*built${k})`;
    return `player B${k}; choose built${k} >= 0; choose run${k} >= 0, after shocks; subject to run${k} <= built${k}; maximize ${objectiveOf(profit)}`;
  });
  return `${players.join('; ')}; equilibrium price <= ${LOST_LOAD / unit}, after shocks: run0 + run1 + run2 - w`;
}

function loadsOf(seed, count) {
  const random = uniformStream(seed);
  return indices(count)
    .map(() => 40 + 60 * random())
    .sort((a, b) => b - a);
}

describe('a linear program in every state', () => {
  it('builds as the screening curves say, with any probabilities and in any units', () =>
    fc.assert(
      fc.property(fc.nat(), fc.constantFrom(0, 4, 10), fc.constantFrom(1e-4, 1, 1e6), (seed, decades, unit) => {
        const loads = loadsOf(seed, 20 + (seed % 100)).map((load) => load * unit);
        const weights = loads.map((load) => (1 + load / unit) * 10 ** (-decades * ((load / unit - 70) / 30) ** 2));
        const { of, probabilities } = equilibriumOn(builders(undefined, unit), loads, weights);
        // Capacity up to a kind is the load that is passed just as often as that kind costs the same as the next.
        const totals = KINDS.map(({ building, running }, k) => {
          const next = KINDS[k + 1] ?? { building: 0, running: LOST_LOAD };
          const share = (building - next.building) / (next.running - running);
          return loads.find((_, state) => sum(probabilities.slice(0, state + 1)) >= share);
        });
        expectNear(
          indices(3).map((k) => of(`built${k}`)[0]),
          totals.map((total, k) => total - (totals[k - 1] ?? 0)),
          1e-11,
        );
      }),
      runs(10),
    ));

  it.each(['choose size >= 0', 'let size = 60'])('runs a reservoir as the extensive form does: %s', (size) => {
    const rules = `player Hydro; ${size}; choose out[t in 1..8] >= 0, <= 40, after shocks; choose stock[t in 0..8] >= 0, after shocks
      subject to stock[0] = 0; subject to full[t in 1..8]: stock[t] <= size
      subject to water[t in 1..8]: stock[t] <= stock[t - 1] + w*(20 + 18*sin(t)) - out[t]
      maximize sum((30 + 5*t)*out[t] - stock[t]/10 for t in 1..8) - 11*size`;
    const { game, x, layout } = equilibriumOn(rules, [0.5, 0.8, 1, 1.3, 2], [1, 2, 3, 2, 1]);
    const extensive = solveNash(writtenOut(game, layout), CERTAINTY, OPTIONS);
    const choices = layout.starts[game.players[0].variables.at(-1) + 1];
    expectNear([...x.subarray(0, choices)], [...extensive.x.subarray(0, choices)], 1e-10);
  });
});

it('leaves price takers who mind risk no gain from building more or less, at prices from the merit order', () =>
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(0.3, 0.9, 1), (seed, weight) => {
      const loads = loadsOf(seed, 5 + (seed % 20));
      const rules = builders((profit) => `${1 - weight}*${profit} + ${weight}*cvar(${profit}, 0.3)`);
      const { of, probabilities } = equilibriumOn(rules, loads);
      const prices = of('price');
      // The states are in order of falling load, so the tail is the last of them.
      const inTail = loads.map((_, state) => Math.min(1, Math.max(0, state + 1 - 0.7 * loads.length)));
      const riskAdjusted = probabilities.map((p, state) => p * (1 - weight + (weight * inTail[state]) / 0.3));
      KINDS.forEach(({ building, running }, k) => {
        const [built] = of(`built${k}`);
        const rents = prices.map((price) => Math.max(0, price - running));
        expect(dot(riskAdjusted, rents)).toBeLessThan(building + 1e-8);
        if (built > 0) expectNear(dot(riskAdjusted, rents), building, 1e-9);
        of(`run${k}`).forEach((run, state) => expect(rents[state] * (built - run)).toBeLessThan(1e-7));
      });
    }),
    runs(8),
  ));

it.each([4, 6, 12])(
  'gives %i firms their outputs in states whose demands differ by nine orders of magnitude',
  (firms) => {
    const levels = spaced(-10, 10, 21).map(Math.exp);
    const rules = `let Q = sum(q[i] for i in 1..${firms}); player P[i in 1..${firms}]; choose q[i] >= 0, after shocks
    maximize (1000*w*Q^-0.7 - 20 - i/10)*q[i]`;
    const { of } = equilibriumOn(
      rules,
      levels,
      levels.map((level) => Math.exp(-(Math.log(level) ** 2) / 2)),
    );
    const price = sum(indices(firms).map((i) => 20 + (i + 1) / 10)) / (firms - 0.7);
    of('q[1]').forEach((output, state) =>
      expectNear(output, ((1 - 20.1 / price) / 0.7) * ((1000 * levels[state]) / price) ** (1 / 0.7), 1e-9),
    );
  },
);

describe('over many states', () => {
  const many = (rules, values = spaced(1, 2, 400)) =>
    solve(gameOf(rules, { shocks: [listed('w', ...values)] }), { details: false });
  const withOne = (odd) => [...spaced(1, 2, 400), odd];

  it('names the state in which a market cannot clear', () => {
    const rules = 'player A; choose q >= 0, <= 5, after shocks; maximize (p - 1)*q; equilibrium p after shocks: q - w';
    expect(many(rules, withOne(7.25))).toMatchObject({
      status: 'no-equilibrium',
      message: expect.stringContaining('the condition of p where w = 7.25'),
    });
  });

  it('names the state in which no choice is feasible, though a choice before the shocks ties the states', () => {
    const rules =
      'player A; choose k >= 0, <= 5; choose q >= 0, after shocks; subject to q <= k; subject to q >= w; minimize k + q';
    expect(many(rules, withOne(7.25))).toMatchObject({
      status: 'infeasible',
      message: expect.stringContaining('meets its constraints where w = 7.25'),
    });
  });

  it('finds a second equilibrium', () => {
    const rules = `player P[i in 1..2]; choose e[i] >= 0, <= 1, after shocks; maximize (2*e[3 - i] - w/2)*e[i] - e[i]^2/4`;
    expect(many(rules).warnings.join()).toMatch(/not the only one/);
  });

  it('does not call a value at risk between two states a second equilibrium', () => {
    const rules = `let p[i in 1..2] = (10*w - q[1] - q[2])*q[i] - k[i]; player P[i in 1..2]; choose k[i] >= 0
      choose q[i] >= 0, after shocks; subject to q[i] <= k[i]; maximize p[i] + cvar(p[i], 0.1)`;
    const { status, warnings = [] } = many(rules, spaced(1, 2, 600));
    expect(status).toBe('solved');
    expect(warnings.join()).not.toMatch(/equilibria/);
  });

  it.each([
    [
      'choose q[i in 1..5000] after shocks; minimize sum((q[i] - w)^2 for i in 1..5000)',
      /25000000 values in 5000 states/,
    ],
    [
      'choose k; choose q[i in 1..700] after shocks; minimize k^2 + sum((q[i] - w - k)^2 for i in 1..700)',
      /5000 states must be solved together/,
    ],
  ])('refuses what would not fit in memory: %s', (rules, message) =>
    expect(() => equilibriumOn(`player A; ${rules}`, spaced(1, 2, 5000))).toThrow(message),
  );
});
