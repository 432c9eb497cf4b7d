import { doctored } from './doctoring';
import { fault, unjudged } from './judge/verdict';
import { parametersOf } from './reference/market';
import { statesOf } from './reference/states';

/** docs/algorithms.md gives other budgets to a market with more states than this. */
export const FEW_STATES = 200;

/** The shock that numbers the copies, so that no two rows are alike. Added to 1, it is lost in rounding. */
const COPY = { name: 'copy', step: 1e-30 };
const LEVEL_OF_DEMAND = { linear: 'intercept', exponential: 'intercept', isoelastic: 'scale', formula: 'price' };

export const hasListedShocks = ({ shocks = [] }) => shocks.every(({ values }) => values);

function withIdleShock(scenario) {
  const { demand } = scenario;
  const level = LEVEL_OF_DEMAND[demand.form];
  return {
    ...scenario,
    shocks: [{ name: 'idle', distribution: 'empirical', values: [0, 0] }],
    demand: { ...demand, [level]: `${demand[level]} + idle` },
  };
}

/**
 * A market in which states bear on a choice. Neutral firms who commit need only expectations, however many the states,
 * so there the followers observe instead; and a market without shocks gets one that is always zero.
 */
export function withStates(scenario) {
  const shocked = scenario.shocks?.length > 0 ? scenario : withIdleShock(scenario);
  const needsOnlyMeans = (scenario.timing ?? 'commit') === 'commit' && !scenario.firms.some(({ risk }) => risk);
  return needsOnlyMeans ? { ...shocked, timing: 'followers-observe' } : shocked;
}

/** The same market as one table with more rows than `beyond`, in which each state has equal copies. */
export function splitStates(scenario, beyond = FEW_STATES) {
  const { states } = statesOf(scenario, parametersOf(scenario));
  const copies = Math.floor(beyond / states.length) + 1;
  const rows = Array.from({ length: copies }, () => states).flat();
  const probabilities = rows.map(({ probability }) => probability / copies);
  const column = (name, values) => ({ name, distribution: 'discrete', values, probabilities, joint: 'copies' });
  const names = scenario.shocks.map(({ name }) => name);
  const numbered = (entry) =>
    typeof entry === 'string'
      ? entry.replace(/[\p{L}\p{N}_]+/gu, (word) => (names.includes(word) ? `(${word}*(1 + ${COPY.name}))` : word))
      : entry;
  const withCopy = (curve) => Object.fromEntries(Object.entries(curve).map(([key, entry]) => [key, numbered(entry)]));
  return {
    ...scenario,
    stateNames: undefined,
    shocks: [
      ...names.map((name) =>
        column(
          name,
          rows.map(({ named }) => named[name]),
        ),
      ),
      column(
        COPY.name,
        rows.map((_, k) => k * COPY.step),
      ),
    ],
    demand: withCopy(scenario.demand),
    firms: scenario.firms.map((firm) => ({ ...firm, cost: withCopy(firm.cost) })),
  };
}

/** A result of the split market as one of the market itself, whose table of states repeats its rows. */
export const withoutCopyNumbers = (result) =>
  result.market?.states
    ? doctored(result, ['market', 'states', 'shocks'], (shocks) => shocks.filter(({ name }) => name !== COPY.name))
    : result;

/** An answer rests on all the copies, and claims no less than the one on few states. */
export function judgeAgainstFewStates(result, onFew) {
  if (!result.market) return [];
  const weakened = (key, strongest) =>
    onFew[key] === strongest && result[key] !== strongest
      ? fault('weaker claim', `${result[key]}, but ${strongest} on few states`)
      : [];
  return [
    ...(result.sampling.points > FEW_STATES ? [] : unjudged('many states that the solver had no need of')),
    ...weakened('status', 'solved'),
    ...weakened('optimum', 'global'),
  ];
}
