import { listed, normal, uniform } from '../../support/scenarios';

/** Statements are joined by "; ". */
export const gameOf = (rules, extra = {}) => ({ format: 1, kind: 'game', model: rules.split(/;\s+/), ...extra });

const { exp, log, sqrt } = Math;
/** The root of a rising function, by bisection. */
function root(f, low, high) {
  for (let k = 0; k < 200; k++)
    [low, high] = f((low + high) / 2) > 0 ? [low, (low + high) / 2] : [(low + high) / 2, high];
  return low;
}

/** Each has a closed form for some variables or figures, and maybe a tolerance that sampling needs. */
export const TEXTBOOK = {
  'Bertrand with differentiated goods': {
    rules: 'player F[i in 1..2]; choose p[i] >= 0; maximize (p[i] - 10)*(100 - 2*p[i] + p[3 - i])',
    expected: { 'p[1]': 40 },
  },
  'Bertrand with demand cut off at zero': {
    rules: 'player F[i in 1..2]; choose p[i] >= 0; maximize (p[i] - 10)*max(0, 100 - 2*p[i] + p[3 - i])',
    expected: { 'p[1]': 40 },
  },
  'Bertrand under CES demand': {
    rules:
      'let index = sum(p[i]^-3 for i in 1..3); player F[i in 1..3]; choose p[i] >= 1; maximize (p[i] - 2)*p[i]^-4/index',
    expected: { 'p[1]': 3 },
  },
  'Bertrand under logit demand': {
    rules:
      'let total = 1 + sum(exp(5 - p[i]) for i in 1..3); player F[i in 1..3]; choose p[i] >= 0; maximize (p[i] - 1)*exp(5 - p[i])/total',
    expected: { 'p[1]': root((p) => p - 1 - 1 / (1 - exp(5 - p) / (1 + 3 * exp(5 - p))), 1, 9) },
  },
  'a monopolist of four goods under logit demand': {
    rules:
      'let total = 1 + sum(exp(i - p[i]) for i in 1..4); player M; choose p[i in 1..4]; maximize sum(p[i]*exp(i - p[i]) for i in 1..4)/total',
    expected: { 'p[2]': root((p) => p - 1 - (exp(1) + exp(2) + exp(3) + exp(4)) * exp(-p), 0, 9) },
  },
  'Hotelling’s prices, with shares kept between 0 and 1': {
    rules: `let share = min(1, max(0, 0.5 + (b - a)/6)); player A; choose a >= 0; maximize (a - 1)*share;
      player B; choose b >= 0; maximize (b - 4)*(1 - share)`,
    expected: { a: 5, b: 6 },
  },
  'Hotelling’s places, and then prices, with quadratic travel': {
    rules: `let share = (x[1] + x[2])/2 + (p[2] - p[1])/(2*(x[2] - x[1])); let profit[i in 1..2] = p[i]*if(i = 1, share, 1 - share);
      leader Place[i in 1..2]; choose x[i] >= if(i = 1, -1, 0.6), <= if(i = 1, 0.4, 2); maximize profit[i];
      follower Price[i in 1..2]; choose p[i] >= 0; maximize profit[i]`,
    expected: { 'x[1]': -0.25, 'x[2]': 1.25, 'p[1]': 1.5 },
  },
  'Salop’s circle': {
    rules:
      'player F[i in 1..5]; choose p[i] >= 0; maximize (p[i] - 2)*(1/5 + (p[if(i = 1, 5, i - 1)] + p[if(i = 5, 1, i + 1)] - 2*p[i])/20)',
    expected: { 'p[3]': 4 },
  },
  'Tullock’s contest, with no start given': {
    rules: 'player C[i in 1..4]; choose e[i] >= 0; maximize 160*e[i]/sum(e[j] for j in 1..4) - e[i]',
    expected: { 'e[1]': 30 },
  },
  'a contest that the weakest stays out of': {
    rules: 'player C[i in 1..3]; choose e[i] >= 0; maximize 90*e[i]/sum(e[j] for j in 1..3) - if(i = 3, 4, i)*e[i]',
    expected: { 'e[1]': 20, 'e[2]': 10, 'e[3]': 0 },
  },
  'a contest with increasing returns': {
    rules: 'player C[i in 1..2]; choose e[i] >= 0, start 1; maximize 8*e[i]^1.5/(e[1]^1.5 + e[2]^1.5) - e[i]',
    expected: { 'e[1]': 3 },
  },
  'a contest with a first mover': {
    rules:
      'leader A; choose a >= 0, start 1; maximize 12*a/(a + b) - a; follower B; choose b >= 0, start 1; maximize 9*b/(a + b) - b',
    expected: { a: 4, b: 2 },
  },
  'a public good that the poorest does not pay for': {
    rules:
      'let G = sum(g[i] for i in 1..3); player P[i in 1..3]; choose g[i] >= 0, <= 10*i; maximize log(10*i - g[i]) + log(G)',
    expected: { G: 50 / 3, 'g[1]': 0 },
  },
  'the commons': {
    rules: 'let H = sum(h[i] for i in 1..4); player P[i in 1..4]; choose h[i] >= 0; maximize h[i]*sqrt(90 - H)',
    expected: { H: 80 },
  },
  'an exchange economy with logarithmic utility': {
    rules: `player C[i in 1..2]; choose x[i] >= 0; choose y[i] >= 0; subject to budget[i]: p*x[i] + y[i] <= if(i = 1, 10*p, 20);
      maximize 0.2*i*log(x[i]) + (1 - 0.2*i)*log(y[i]); equilibrium p >= 0: 10 - x[1] - x[2]`,
    expected: { p: 1, 'x[1]': 2, 'y[2]': 12 },
  },
  'an exchange economy with Cobb–Douglas utility': {
    rules: `player C[i in 1..2]; choose x[i] >= 0; choose y[i] >= 0; subject to p*x[i] + y[i] = if(i = 1, 10*p, 40);
      maximize x[i]^(0.2*i)*y[i]^(1 - 0.2*i); equilibrium p >= 0: 10 - x[1] - x[2]`,
    expected: { p: 2, 'x[1]': 2, 'y[2]': 24 },
  },
  'a consumer with a product of three goods': {
    rules: 'player C; choose x[i in 1..3] >= 0; subject to sum(i*x[i] for i in 1..3) <= 18; maximize x[1]*x[2]*x[3]',
    expected: { 'x[1]': 6, 'x[3]': 2 },
  },
  'a consumer of perfect complements': {
    rules: 'player C; choose x >= 0; choose y >= 0; subject to 2*x + 3*y <= 28; maximize min(2*x, 4*y)',
    expected: { x: 8, y: 4 },
  },
  'a firm, a worker and a wage': {
    rules: `player Firm; choose hired >= 0; maximize 16*sqrt(hired) - wage*hired; player Worker; choose hours >= 0;
      maximize wage*hours - hours^2/2; equilibrium wage >= 0: hours - hired`,
    expected: { wage: 4, hours: 4 },
  },
  'a price taker with constant returns': {
    rules: 'player Firm; choose q >= 0; maximize (p - 0.3)*q; equilibrium p >= 0: q - 9/p^2',
    expected: { p: 0.3, q: 100 },
  },
  'saving over ten years': {
    rules: `player H; choose c[t in 1..10] >= 0; choose k[t in 1..10] >= 0;
      subject to budget[t in 1..10]: c[t] + k[t] = if(t = 1, 100, 1.05*k[t - 1]); maximize sum(0.9^(t - 1)*log(c[t]) for t in 1..10)`,
    expected: { 'c[1]': 10 / (1 - 0.9 ** 10) },
  },
  'a bid against a rival’s uniform bid': {
    rules: 'player B; choose bid >= 0, <= 100; maximize (80 - bid)*(bid/100)^3',
    expected: { bid: 60 },
  },
  'a reserve price': {
    rules: 'leader Seller; choose r >= 0, <= 1; maximize 1/3 + r^2 - 4*r^3/3',
    expected: { r: 0.5 },
  },
  'a principal and a cautious agent': {
    rules: `let worth = fixed + bonus*effort - effort^2/2 - 1.5*bonus^2; leader Principal; choose fixed; choose bonus;
      subject to worth >= 0; maximize (1 - bonus)*effort - fixed; follower Agent; choose effort >= 0; maximize worth`,
    expected: { bonus: 0.25, effort: 0.25, fixed: 0.0625 },
  },
  'an agent with exponential utility and a normal shock': {
    rules: 'player Investor; choose held; maximize -exp(-2*held*(0.08 + 0.2*w))',
    shocks: [normal('w')],
    expected: { held: 1 },
    tolerance: 1e-5,
  },
  'an investor who minds the variance': {
    rules: 'let gain = held*(0.08 + 0.2*w); player Investor; choose held; maximize gain - (gain - E(gain))^2',
    shocks: [normal('w')],
    expected: { held: 1 },
  },
  'screening two types': {
    rules: `leader Seller; choose q[i in 1..2] >= 0; choose t[i in 1..2]; subject to join[i in 1..2]: (2 + i)*q[i] >= t[i];
      subject to truth[i in 1..2]: (2 + i)*q[i] - t[i] >= (2 + i)*q[3 - i] - t[3 - i]; maximize sum(t[i] - q[i]^2/2 for i in 1..2)`,
    expected: { 'q[1]': 2, 'q[2]': 4, 't[2]': 14 },
  },
  'a newsvendor': {
    rules: 'player N; choose q >= 0; maximize 4*min(q, w) - q',
    shocks: [uniform('w', 0, 100)],
    expected: { q: 75 },
    tolerance: 1e-3,
  },
  'a newsvendor with three states': {
    rules: 'player N; choose q >= 0; maximize 4*min(q, w) - 2*q',
    shocks: [listed('w', 10, 20, 40)],
    expected: { q: 20 },
  },
  'a supplier to a newsvendor': {
    rules: 'leader S; choose c >= 0, <= 10; maximize (c - 2)*q; follower N; choose q >= 0; maximize 10*min(q, w) - c*q',
    shocks: [uniform('w', 0, 100)],
    expected: { c: 6, q: 40 },
    tolerance: 2e-3,
  },
  'Cournot with an uncertain elasticity': {
    rules: 'player F[i in 1..2]; choose q[i] >= 0; maximize (q[1] + q[2])^-w*q[i] - 0.75*q[i]',
    shocks: [uniform('w', 0.2, 0.8)],
    expected: { 'q[1]': 0.5 },
  },
  'Cournot under a price cap': {
    rules: 'player M; choose q >= 0; maximize (min(50, 100 - q) - 20)*q',
    expected: { q: 50 },
  },
  'Cournot with a step in marginal cost': {
    rules: 'player F[i in 1..2]; choose q[i] >= 0; maximize (100 - q[1] - q[2])*q[i] - 10*q[i] - 40*max(0, q[i] - 20)',
    expected: { 'q[1]': 20 },
  },
  'limit output against a fringe': {
    rules:
      'leader L; choose x >= 0; maximize (100 - x - y - 10)*x; follower F; choose y >= 0; maximize (100 - x - y - 50)*y',
    expected: { x: 50, y: 0 },
  },
  'the Laffer curve': {
    rules: 'leader State; choose t >= 0, <= 1; maximize t*h; follower W; choose h >= 0; maximize (1 - t)*h - h^3/3',
    expected: { t: 2 / 3, h: sqrt(1 / 3) },
  },
  'tax competition for capital': {
    rules: `leader State[i in 1..2]; choose t[i] >= 0; maximize t[i]*k[i]; equilibrium k[i in 1..2] >= 0: r + t[i] - (10 - k[i]);
      equilibrium r: 6 - k[1] - k[2]`,
    expected: { 't[1]': 6, r: 1 },
  },
  'Nash bargaining': {
    rules: 'player Pair; choose s >= 0, <= 1; maximize (s - 0.1)^0.75*(0.7 - s)^0.25',
    expected: { s: 0.55 },
  },
  'matching pennies in mixed strategies': {
    rules:
      'let u = 3*p*q - p*(1 - q) - (1 - p)*q + (1 - p)*(1 - q); player A; choose p >= 0, <= 1; maximize u; player B; choose q >= 0, <= 1; minimize u',
    expected: { p: 1 / 3, q: 1 / 3 },
  },
  'a monopolist whose first peak is the lower': {
    rules: 'player M; choose p >= 0; maximize p*(max(0, 10 - p) + max(0, 16 - 8*p))',
    expected: { p: 5 },
  },
  'a firm with a fixed cost that is smoothed': {
    rules: 'player M; choose q >= 0, start 8; maximize (10 - q)*q - 30*(1 - exp(-5*q))',
    expected: { q: 0 },
  },
  'two players whose best responses rest beside a kink': {
    rules: `player A; choose u >= -1, <= 1; maximize 1.9*exp(-4*(u - v)^2) + 1.8*u^3 + 0.6*u^2 + 2*max(0, u + v - 0.5);
      player B; choose v >= -1, <= 1; maximize 0.9*v^3 + 0.6*exp(-4*(v - u)^2) - 0.1*max(0, v + u - 0.5) + 0.7*v^2*u`,
    expected: { u: 1, v: 1 },
  },
  'logit route choice': {
    rules:
      'player Drivers; choose x[i in 1..2] >= 0; subject to x[1] + x[2] = 1; minimize sum(i*x[i] + x[i]*log(x[i]) for i in 1..2)',
    expected: { 'x[1]': 1 / (1 + exp(-1)) },
  },
  'a patent race': {
    rules: 'player F[i in 1..2]; choose x[i] >= 0; maximize 20*(1 - exp(-x[i]))*(1 + exp(-x[3 - i]))/2 - x[i]',
    expected: { 'x[1]': -log((sqrt(1.4) - 1) / 2) },
  },
  ...Object.fromEntries(
    [1, 1e6, 1e-6].flatMap((u) => [
      [
        `Stackelberg in units of ${u}`,
        {
          rules: `let price = (100 - (x + y)/${u})/${u ** 2}; leader L; choose x >= 0; maximize (price - 20/${u ** 2})*x;
            follower F; choose y >= 0; maximize (price - 20/${u ** 2})*y`,
          expected: { x: 40 * u, y: 20 * u },
        },
      ],
      [
        `a contest in units of ${u}`,
        {
          rules: `player C[i in 1..2]; choose e[i] >= 0; maximize ${8 * u}*e[i]/(e[1] + e[2]) - e[i]`,
          expected: { 'e[1]': 2 * u },
        },
      ],
      [
        `isoelastic Cournot in units of ${u}`,
        {
          rules: `player F[i in 1..2]; choose q[i] >= 0; maximize (sqrt(${u}/(q[1] + q[2])) - 0.25)*q[i]`,
          expected: { 'q[1]': 4.5 * u },
        },
      ],
      [
        `logit prices in units of ${u}`,
        {
          rules: `player F[i in 1..2]; choose p[i] >= 0; maximize (p[i] - ${u})*exp(-p[i]/${u})/(exp(-p[1]/${u}) + exp(-p[2]/${u}))`,
          expected: { 'p[1]': 3 * u },
        },
      ],
    ]),
  ),
};

/** In each, every point leaves some player a gain. */
export const WITHOUT_EQUILIBRIUM = {
  'a chase': 'player A; choose a >= 0, <= 1; minimize (a - b)^2; player B; choose b >= 0, <= 1; maximize (a - b)^2',
  'a contest with strongly increasing returns':
    'player C[i in 1..2]; choose e[i] >= 0, start 1; maximize 8*e[i]^3/(e[1]^3 + e[2]^3) - e[i]',
  'a race to name the higher number': 'player P[i in 1..2]; choose x[i] >= 0; minimize (x[i] - x[3 - i] - 1)^2',
  'a monopolist under inelastic demand': 'player M; choose p >= 1; maximize (p - 1)*p^-0.5',
  'a price taker with increasing returns':
    'player F; choose q >= 0; maximize p*q - 10*sqrt(q); equilibrium p >= 0: q - (10 - p)',
  'a best price that is only approached': 'player M; choose p >= 1; maximize (p - 1)/p',
  'a leader above a chase':
    'leader L; choose x >= 0, <= 1; maximize x - a; follower A; choose a >= 0, <= 1; minimize (a - b)^2; follower B; choose b >= 0, <= 1; maximize (1 + x)*(a - b)^2',
};
