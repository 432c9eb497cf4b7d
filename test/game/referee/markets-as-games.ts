import fc from 'fast-check';
import { isoelastic, linear, listed, market, rising, uniform } from '../../support/scenarios';

const PRICES = {
  linear: ({ intercept, slope }) => `${intercept} - (${slope})*Q`,
  isoelastic: ({ scale, elasticity }) => `((${scale})/Q)^(1/(${elasticity}))`,
  exponential: ({ intercept, rate }) => `(${intercept})*exp(-(${rate})*Q)`,
};

/** A market in which everyone commits, as an economist would state it in the rules of a game. */
export function asGame({ demand, firms, tax, shocks }) {
  const plants = firms.map(({ name, owner = name, role, cost, capacity = '' }) => ({
    name,
    owner,
    role,
    capacity,
    marginal: cost.marginal,
    slope: cost.slope,
    fixed: cost.fixed,
  }));
  const owners = [...new Map(plants.map(({ owner, role }) => [owner, { name: owner, role }])).values()];
  const firm = (role, name) => [
    `${role} ${name}[o in owners if o.role = "${role}"]`,
    `  choose ${role === 'leader' ? 'x' : 'y'}[p in plants if p.owner = o] >= 0, <= p.capacity, start 1`,
    '  maximize sum(net*q[p] - p.fixed - p.marginal*q[p] - p.slope*q[p]^2/2 for p in plants if p.owner = o)',
  ];
  const model = [
    'let q[p in plants] = if(p.role = "leader", x[p], y[p])',
    'let Q = sum(q[p] for p in plants)',
    `let price = ${PRICES[demand.form](demand)}`,
    `let net = price*(1 - ${tax.adValorem}) - ${tax.perUnit}`,
    ...firm('leader', 'First'),
    ...firm('follower', 'Second'),
  ];
  return { format: 1, kind: 'game', tables: { plants, owners }, shocks, model };
}

const between = (low, high) => fc.integer({ min: 0, max: 997 }).map((k) => low + ((high - low) * k) / 997);

const plant = fc.record({
  marginal: between(5, 45),
  slope: fc.oneof(fc.constant(0), between(0.05, 1)),
  capacity: fc.option(between(3, 30), { nil: undefined, freq: 2 }),
  isUncertain: fc.boolean(),
});

export const marketsWith = (leaders) =>
  fc
    .record({
      demand: fc.oneof(
        fc.tuple(between(80, 150), between(0.5, 2)).map(([a, b]) => linear(`${a} + 20*w`, `${b}*(1 + v/4)`)),
        fc.tuple(between(1.2, 2.5), between(30, 90)).map(([e, q]) => isoelastic(`${q * 50 ** e}*(1 + w/2)`, e)),
        between(0.01, 0.04).map((rate) => ({
          form: 'exponential',
          intercept: '150 + 30*w',
          rate: `${rate}*(1 + v/4)`,
        })),
      ),
      owners: fc.array(fc.array(plant, { minLength: 1, maxLength: 2 }), {
        minLength: leaders + 1,
        maxLength: leaders + 3,
      }),
      tax: fc.record({ perUnit: fc.constantFrom(0, 4), adValorem: fc.constantFrom(0, 0.15) }),
      shocks: fc.constantFrom([uniform('w'), uniform('v')], [listed('w', -1, 0, 0.5), listed('v', -1, 1)]),
    })
    .map(({ demand, owners, ...rest }) => {
      const firms = owners.flatMap((plants, o) =>
        plants.map(({ marginal, slope, capacity, isUncertain }, k) => ({
          name: `P${o}${k}`,
          owner: `O${o}`,
          role: o < leaders ? 'leader' : 'follower',
          // No two plants tie, so that outputs are unique.
          cost: rising(`${marginal + k / 7}${isUncertain ? ' + 3*v' : ''}`, slope, 10),
          ...(capacity && { capacity }),
        })),
      );
      return market(demand, firms, rest);
    });
