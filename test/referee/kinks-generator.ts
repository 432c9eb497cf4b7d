import { diceOf } from './generator';

/** Demand that is capped or turns flatter, with its kink within the followers' reach. */
function marketOf({ pick, number }, name, shift) {
  const [top, slope, kink] = [number(90, 130, 10), pick(1, 2), number(20, 50, 10)];
  const steep = `${top}${shift} - ${slope}*Q`;
  const bent = `${steep} + ${slope * pick(0.5, 0.75)}*max(0, Q - ${kink})`;
  const price = pick(`min(${number(50, 80, 5)}, ${steep})`, bent, bent, bent);
  return { kink, market: { name, demand: { form: 'formula', price } } };
}

/** A network whose followers have several peaks, or a capacity on a kink. Every choice here is part of what a seed means. */
export function generateKinkedNetwork(seed) {
  const dice = diceOf(seed);
  const { chance, pick, number } = dice;
  const hasShock = chance(0.4);
  const drawn = ['North', 'South'].slice(0, pick(1, 2)).map((name) => marketOf(dice, name, hasShock ? ' + w' : ''));
  const cost = () =>
    pick(
      { form: 'linear', marginal: number(10, 40, 5) },
      { form: 'quadratic', marginal: number(5, 35, 5), slope: pick(0.1, 0.25, 0.5) },
    );
  const followers = ['A', 'B', 'C'].slice(0, pick(1, 1, 2, 2, 3)).map((name) => ({
    name,
    location: 'Field',
    cost: cost(),
    ...(chance(0.5) && { capacity: pick(drawn[0].kink, number(10, 80, 10)) }),
    ...(chance(0.2) && { conduct: 0.5 }),
  }));
  const leader = chance(0.6) ? [{ name: 'L', role: 'leader', location: 'Field', cost: cost() }] : [];
  return {
    format: 1,
    kind: 'network',
    ...(hasShock && {
      shocks: [{ name: 'w', distribution: 'discrete', values: [-15, 0, 20], probabilities: [0.3, 0.5, 0.2] }],
      timing: pick('commit', 'followers-observe'),
    }),
    markets: drawn.map(({ market }) => market),
    firms: [...leader, ...followers],
    // A capacity that is never reached keeps a lone market from the market's own solver.
    routes: drawn.map(({ market }) => ({ from: 'Field', to: market.name, cost: pick(0, 2, 5), capacity: 1000 })),
  };
}
