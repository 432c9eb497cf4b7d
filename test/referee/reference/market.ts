import { carbonOf, withPayments } from './carbon';
import { compile, evaluate } from './formula';
import { crossing, once, remembering, sumOf } from './numerics';
import { reachOf, stageOf } from './stage';
import { statesOf } from './states';

/** Leaders may take the total beyond what could be sold at a profit, as to keep a rival out: up to this many times. */
const HORIZON = 4;

export const PRICES = {
  linear: ({ intercept, slope }) => `(${intercept}) - (${slope})*Q`,
  isoelastic: ({ scale, elasticity }) => `(${scale})^(1/(${elasticity})) * Q^(-1/(${elasticity}))`,
  exponential: ({ intercept, rate }) => `(${intercept})*exp(-(${rate})*Q)`,
  formula: ({ price }) => price,
};
export const COSTS = {
  linear: ({ fixed = 0, marginal }) => `(${fixed}) + (${marginal})*q`,
  quadratic: ({ fixed = 0, marginal, slope }) => `(${fixed}) + (${marginal})*q + (${slope})*q*q/2`,
  formula: ({ total }) => total,
};

/** A demand formula that turns upwards is held level from there on. */
export function cutAtUpturn(demand) {
  const RATIO = 1.1;
  for (let Q = 1e-6; Q < 1e12; Q *= RATIO) {
    if (!(demand.slope(Q) > 0)) continue;
    const turn = crossing(demand.slope, Q / RATIO, Q);
    return {
      value: (x) => demand.value(Math.min(x, turn)),
      slope: (x) => (x < turn ? demand.slope(x) : 0),
      branch: (x) => (x < turn ? demand.branch(x) : 'level'),
    };
  }
  return demand;
}

const attitudeOf = ({ measure, weight, tail = 0.05, aversion }, number) =>
  measure === 'cvar' ? { weight: number(weight), tail: number(tail) } : { aversion: number(aversion) };

export function ownersOf(rows) {
  const names = [...new Set(rows.map((row) => row.owner))];
  return names.map((name, index) => {
    const owned = rows.filter((row) => row.owner === name);
    return {
      index,
      name,
      rows: owned,
      count: owned[0].count,
      isLeader: owned.some((row) => row.isLeader),
      conduct: owned.find((row) => row.conduct !== undefined)?.conduct ?? 1,
      risk: owned.find((row) => row.risk)?.risk,
      mayStayOut: owned.some((row) => row.mayStayOut),
      contracted: sumOf(owned, ({ contracted = 0 }) => contracted),
    };
  });
}

export function parametersOf(scenario) {
  const parameters = {};
  for (const [name, entry] of Object.entries(scenario.parameters ?? {})) parameters[name] = evaluate(entry, parameters);
  return parameters;
}

/** Whether a row's or an owner's output is chosen after the shocks. */
export const observes = ({ timing }, { isLeader }) =>
  timing !== 'commit' && !(isLeader && timing === 'followers-observe');

const leadersIn = (stage) => once(() => stage.firms().filter((firm) => firm.owner.isLeader));

/** The same market with so many of each owner's count in it. Those who are out have no firm. */
function narrowed(market, entered) {
  const owners = market.owners.map((owner) => ({ ...owner, count: entered[owner.index] }));
  const narrow = (stage) => ({
    ...stage,
    firms: once(() =>
      stage
        .firms()
        .map((firm) => ({ ...firm, owner: owners[firm.owner.index] }))
        .filter(({ owner }) => owner.count > 0),
    ),
  });
  const stages = market.stages.map(narrow);
  const before = market.isObserved ? narrow(market.before) : stages[0];
  return { ...market, entered, owners, stages, before, leaders: leadersIn(before) };
}

/**
 * A scenario as plain functions. A stage is what those who choose together know: `before` pools all states, and
 * `stages` are those in which the followers choose. `having` narrows it to those who entered, and `whole` leads back.
 */
export function marketOf(scenario) {
  const parameters = parametersOf(scenario);
  const number = (entry) => evaluate(entry, parameters);
  const { states, isExact, heaviestNode } = statesOf(scenario, parameters);
  const capacities = scenario.firms.map(({ capacity = Infinity }) =>
    states.map(({ named }) => evaluate(capacity, named)),
  );
  const timing = scenario.timing ?? 'commit';
  const rows = scenario.firms.map((firm, index) => ({
    index,
    name: firm.name,
    owner: firm.owner ?? firm.name,
    isLeader: firm.role === 'leader',
    count: number(firm.count ?? 1),
    conduct: firm.conduct === undefined ? undefined : number(firm.conduct),
    mayStayOut: Boolean(firm.mayStayOut),
    risk: firm.risk && attitudeOf(firm.risk, number),
    capacityCost: firm.capacityCost === undefined ? undefined : number(firm.capacityCost),
    capacity: Math.max(...capacities[index]),
    costIn: compile(withPayments(COSTS[firm.cost.form](firm.cost), firm, scenario), 'q'),
    contracted: number(firm.contracted ?? 0),
  }));
  const demandIn = compile(PRICES[scenario.demand.form](scenario.demand), 'Q');
  const [perUnit, adValorem] = [number(scenario.tax?.perUnit ?? 0), number(scenario.tax?.adValorem ?? 0)];
  const setting = {
    rows,
    owners: ownersOf(rows),
    states: states.map(({ probability, named }, k) => ({
      probability,
      named,
      capacities: capacities.map((column) => column[k]),
      demand: scenario.demand.form === 'formula' ? cutAtUpturn(demandIn(named)) : demandIn(named),
      costs: rows.map((row) => row.costIn(named)),
    })),
    hasLeader: rows.some((row) => row.isLeader),
    isExact,
    heaviestNode,
    timing,
    carbon: carbonOf(scenario, parameters),
    contracted: sumOf(rows, ({ count, contracted }) => count * contracted),
    isObserved: timing !== 'commit' && states.length > 1,
    kept: 1 - adValorem,
    received: (price) => price * (1 - adValorem) - perUnit,
  };
  const groups = setting.isObserved ? setting.states.map((state) => [state]) : [setting.states];
  // Areas are measured from the reach, so it is the same at every carbon price: that of no price at all.
  const unpriced = scenario.firms.map(({ cost }) => compile(COSTS[cost.form](cost), 'q'));
  const withoutPayments = (state) => ({ ...state, costs: unpriced.map((costIn) => costIn(state.named)) });
  const reaches = groups.map(
    (group) => reachOf(setting, scenario.carbon ? group.map(withoutPayments) : group) + 2 * setting.contracted,
  );
  const reach = Math.max(...reaches);
  const horizon = HORIZON * reach;
  const stages = groups.map((group, k) => stageOf(setting, group, reaches[k], horizon));
  const before = setting.isObserved ? stageOf(setting, setting.states, reach, horizon) : stages[0];
  const market = {
    ...setting,
    reach,
    horizon,
    stages,
    before,
    leaders: leadersIn(before),
    whole: () => market,
    having: remembering((entered) => narrowed(market, entered)),
  };
  return market;
}
