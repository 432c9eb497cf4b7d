import { diceOf } from './generator';

/** Keeps these markets apart from those of the other families with the same seed. */
const FAMILY = 0x165667b1;

const linear = (marginal, fixed) => ({ form: 'linear', marginal, ...(fixed && { fixed }) });
const column = (name, values) => ({ name, distribution: 'empirical', joint: 'T', values });

const candidateOf = ({ number }) => ({
  name: 'E',
  mayStayOut: true,
  capacity: number(5, 20, 5),
  cost: linear(number(20, 45, 5), number(25, 300, 25)),
});

/** The lines of demand cross, so the states change rank for a follower with CVaR, and its reply jumps. */
function changingRanks(dice) {
  const { chance, pick, number } = dice;
  const rows = Array.from({ length: pick(2, 3, 4, 5) });
  const shocks = [
    column(
      'a',
      rows.map(() => number(90, 140, 5)),
    ),
    column(
      'b',
      rows.map(() => number(0.6, 1.4, 0.2)),
    ),
    column(
      'v',
      rows.map(() => number(-1, 1, 0.5)),
    ),
  ];
  const risk = () => ({ measure: 'cvar', weight: pick(1, 1, 0.5), tail: pick(0.2, 0.25, 0.5) });
  const cautious = (name) => {
    const marginal = number(10, 30, 1);
    const cost = pick(
      linear(marginal),
      linear(marginal),
      linear(`${marginal} + 4*v`),
      linear(marginal, `${pick(10, 100)}*(1 + v)`),
      { form: 'quadratic', marginal, slope: pick(0.5, '0.3 + 0.2*v') },
    );
    return {
      name,
      cost,
      risk: risk(),
      ...(chance(0.35) && pick({ conduct: 0.5 }, { conduct: 0 }, { conduct: 0, capacity: number(20, 60, 10) })),
      ...(chance(0.15) && { count: 2 }),
    };
  };
  const leaderCost = pick(linear(number(10, 35, 1)), { form: 'quadratic', marginal: number(5, 25, 5), slope: 0.3 });
  return {
    shocks,
    demand: pick(
      ...Array(4).fill({ form: 'linear', intercept: 'a', slope: 'b' }),
      { form: 'exponential', intercept: 'a', rate: '0.015*b' },
      { form: 'formula', price: 'min(60.7, a - b*Q)' },
    ),
    firms: [
      ...(chance(0.9) ? [{ name: 'L', role: 'leader', cost: leaderCost, ...(chance(0.15) && { risk: risk() }) }] : []),
      cautious('F'),
      ...(chance(0.25) ? [cautious('G')] : []),
      ...(chance(0.7) ? [candidateOf(dice)] : []),
    ],
  };
}

/** A follower's marginal cost falls as fast as demand, or nearly, or so fast that its profit has no limit. */
function steeplyFallingCost({ chance, pick, number }) {
  const [slope, marginal] = [pick(1, 1, 0.3, 2), number(15, 40, 5)];
  const fall = slope * pick(1, 1, 1, 0.999, 1.1, 1.2, 1.5, 1.9, 2, 2.5);
  const cost = chance(0.8)
    ? { form: 'quadratic', marginal, slope: -fall }
    : { form: 'formula', total: `${marginal}*q - ${fall / 2}*q^2` };
  return {
    demand: { form: 'linear', intercept: 100, slope },
    firms: [
      {
        name: 'L',
        role: 'leader',
        cost: { form: 'quadratic', marginal: number(0, 10, 5), slope: pick(0, 0.3) * slope },
      },
      { name: 'F', cost, ...(chance(0.6) && { capacity: number(20, 90, 10) / slope }) },
      ...(chance(0.3) ? [{ name: 'G', cost: linear(number(5, 30, 5)) }] : []),
    ],
  };
}

/** A leader has no capacity in one state. */
function outage(dice) {
  const { chance, pick, number } = dice;
  return {
    timing: 'all-observe',
    shocks: [{ name: 'v', distribution: 'empirical', values: pick([0, 1], [0, 0.5, 1]) }],
    demand: pick(
      { form: 'formula', price: `min(${number(30, 60, 5) + 0.7}, 120 - Q)` },
      { form: 'exponential', intercept: 120, rate: 0.02 },
    ),
    firms: [
      { name: 'L', role: 'leader', cost: linear(number(5, 25, 5)), capacity: `${number(10, 40, 10)}*v` },
      { name: 'F', cost: linear(number(10, 25, 5)), count: pick(1, 2, 3) },
      ...(chance(0.7) ? [candidateOf(dice)] : []),
    ],
  };
}

/** The followers alone set the price at just the leader's cost. */
function idleLeader({ pick, number }) {
  const [elasticity, count, cost] = [pick(1.5, 2, 3), pick(1, 2), number(10, 30, 5)];
  const price = (cost * count * elasticity) / (count * elasticity - 1);
  return {
    timing: pick('commit', 'followers-observe', 'all-observe'),
    shocks: [{ name: 'w', distribution: 'empirical', values: [number(5, 20, 5), -15] }],
    demand: { form: 'isoelastic', scale: '5000 + 80*w', elasticity },
    firms: [
      { name: 'L', role: 'leader', cost: linear(price), capacity: 30 },
      { name: 'F', cost: linear(cost), count },
    ],
  };
}

const KINDS = [changingRanks, steeplyFallingCost, changingRanks, outage, changingRanks, idleLeader];

/** The market of a seed in which features meet at a tie or a jump. Changing any choice here changes what every seed means. */
export const generateCorner = (seed) => ({
  format: 1,
  kind: 'market',
  ...KINDS[seed % KINDS.length](diceOf(seed ^ FAMILY)),
});
