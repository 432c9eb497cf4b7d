import { meanOf, objectiveSlope } from '../../reference/attitude';
import { byState, expectation } from '../../reference/figures';
import { observes } from '../../reference/market';
import { above, sumOf } from '../../reference/numerics';
import { unitValue, worthIn } from '../../reference/uncertain/benchmarks';
import { groupOf, objectiveIn, playIn, profitsIn } from '../../reference/uncertain/play';
import { hasOpenSplit, isKnown, isOut, judgeShadowPrices, seatOf } from '../rows';
import { compare, fault, shown } from '../verdict';

/** The step, as a share of the total, over which the followers' reaction is read. */
const REACTION_STEP = 1e-6;
/** A profit counts as beyond the peak of mean-variance if it is so by this share of the way there. */
const CLEARLY = 1e-4;

/** The places in a result's table of the states with the same shocks. */
export const placesIn = (states, { named }) =>
  [...states.probability.keys()].filter((k) => states.shocks.every(({ name, values }) => values[k] === named[name]));

/** A leader's gain in revenue in a state from one more unit, with the followers' reaction. */
function reactedWorth({ whole, plan, scales }, state, play, owner) {
  const moves = whole.owners.map((one) => (one.isLeader ? (groupOf(play, one)?.output ?? 0) : 0));
  const revenue = (move) => {
    const { total } = playIn(whole, play.stage, plan.entered, moves.with(owner.index, move));
    return move - owner.contracted && (move - owner.contracted) * whole.received(state.demand.value(total));
  };
  const [move, step] = [moves[owner.index], REACTION_STEP * scales.quantity];
  return (revenue(move + 2 * step) - revenue(move + step)) / step;
}

/** A firm that observes uses one more unit in the states where it pays, and one that commits in all or none. */
function shadowPriceOf(hearing, row) {
  const { whole, outcome } = hearing;
  const owner = whole.owners.find(({ name }) => name === row.owner);
  const gains = byState(outcome, (state, play) => {
    const { group, k, isFull } = seatOf(play, row);
    if (!isFull) return 0;
    const isLeading = owner.isLeader && !whole.timing.endsWith('first');
    const sold = isLeading ? reactedWorth(hearing, state, play, owner) : worthIn(whole, state, play, group);
    return {
      sold: sold - state.costs[row.index].slope(above(group.outputs[k], 1e-8)),
      best: unitValue(state, play, group, k, sold),
      replaced: unitValue(state, play, group, k, -Infinity),
    };
  });
  const weighed = (slopeOf) =>
    objectiveSlope(
      observes(whole, owner) ? undefined : owner.risk,
      profitsIn(whole, outcome, owner).map((one, k) => ({ ...one, slope: gains[k].value && slopeOf(gains[k].value) })),
    );
  if (observes(whole, owner)) return weighed(({ best }) => Math.max(best, 0));
  const [{ value: first }] = gains;
  return Math.max(
    0,
    weighed(({ sold }) => sold),
    first && first.replaced > 0 ? weighed(({ replaced }) => replaced) : 0,
  );
}

export const judgeCapacityValues = (hearing) => judgeShadowPrices(hearing, shadowPriceOf);

/** Each row's capacity is its expectation, or what is built, with the outlay and the chance that all of it runs. */
export function judgeCapacities(hearing) {
  const { market, outcome, rows, scales, tolerance } = hearing;
  return market.rows
    .filter((row) => !isOut(market, row))
    .flatMap((row) => {
      const { capacity, built } = rows[row.index];
      if (row.capacityCost === undefined) {
        const mean = expectation(outcome, ({ capacities }) => capacities[row.index]);
        return [
          ...compare('row capacity', capacity, mean < Infinity ? mean : null, tolerance * scales.quantity, row.name),
          ...compare('row outlay', built?.outlay ?? null, null, 0, row.name),
        ];
      }
      const chanceWithin = (gap) => expectation(outcome, (_, play) => Number(seatOf(play, row).q >= capacity - gap));
      // A state in which the plant only just fills may count either way.
      const [least, most] = [1e-10, tolerance].map((share) => chanceWithin(share * scales.quantity));
      const nearest = Math.min(Math.max(built?.chanceFull, capacity > 0 ? least : 0), most);
      return [
        ...compare('row outlay', built?.outlay, capacity * row.capacityCost, tolerance * scales.money, row.name),
        ...(isKnown(hearing, row)
          ? compare('row chanceFull', built?.chanceFull, nearest, 1e-9 + 2 * market.heaviestNode, row.name)
          : []),
      ];
    });
}

export function judgeObjectives(hearing) {
  const { whole, outcome, result, scales, tolerance } = hearing;
  return whole.owners.flatMap((owner) => {
    const { riskAdjustedProfit = null, forward, contracted = 0 } = result.market.owners[owner.index];
    const expected = owner.risk ? objectiveIn(whole, outcome, owner) : null;
    const allowed = tolerance * Math.max(scales.money, Math.abs(expected));
    const sellsForward = owner.isLeader && whole.timing === 'forward-first';
    return [
      ...(hasOpenSplit(hearing, owner)
        ? []
        : compare('riskAdjustedProfit', riskAdjustedProfit, expected, allowed, owner.name)),
      ...compare('contracted', contracted, owner.contracted, tolerance * scales.quantity, owner.name),
      ...(sellsForward === (forward !== undefined) ? [] : fault('forward', `${owner.name}: ${forward}`)),
    ];
  });
}

/** A warning names each firm that mean-variance makes prefer less profit in some state, if that bears on a choice. */
export function judgeVarianceWarning(hearing) {
  const { whole, outcome, result } = hearing;
  const warnings = result.warnings.filter((warning) => /earn less/.test(warning));
  return whole.owners
    .filter((owner) => whole.isExact && owner.risk?.aversion > 0 && !hasOpenSplit(hearing, owner))
    .flatMap((owner) => {
      const profits = profitsIn(whole, outcome, owner);
      const reach = owner.risk.aversion * (Math.max(...profits.map(({ value }) => value)) - meanOf(profits));
      const isWarned = warnings.some((warning) => warning.includes(`"${owner.name}"`));
      if (isWarned && reach < 1 - CLEARLY)
        return fault('variance warning', `${owner.name} is only ${shown(reach)} of the way`);
      return !isWarned && reach > 1 + CLEARLY && weighsStates(whole, owner)
        ? fault('variance warning', `none for ${owner.name}, at ${shown(reach)} times the way`)
        : [];
    });
}

/** Whether a firm makes any choice before the shocks. */
export const weighsStates = (market, owner) =>
  owner.mayStayOut || market.timing === 'commit' || (owner.isLeader && market.timing !== 'all-observe');

export function judgeStates(hearing) {
  const { whole, outcome, result, scales, tolerance } = hearing;
  const { states } = result.market;
  if (!whole.isExact) return states ? fault('states', 'are listed for a continuous shock') : [];
  if (!states)
    return new Set(whole.states.map(({ named }) => JSON.stringify(named))).size > 1
      ? fault('states', 'are missing')
      : [];
  // A table may repeat a state, and each of its rows is read.
  const rowsOf = byState(outcome, (state) => placesIn(states, state)).map(({ value }) => value);
  const column = (kind, given, expected, scale) =>
    expected
      .flatMap(({ value }, k) =>
        rowsOf[k].flatMap((row) =>
          compare(`state ${kind}`, given[row], value, tolerance * Math.max(scale, Math.abs(value)), `state ${row}`),
        ),
      )
      .slice(0, 1);
  const chanceErrors = rowsOf.flatMap((rows) =>
    compare(
      'state probability',
      sumOf(rows, (row) => states.probability[row]),
      sumOf(whole.states, ({ probability }, k) => (rowsOf[k][0] === rows[0] ? probability : 0)),
      tolerance,
      `state ${rows[0]}`,
    ),
  );
  const owners = whole.owners.filter((owner) => !hasOpenSplit(hearing, owner) && groupOf(outcome[0], owner));
  return [
    ...compare(
      'state probability',
      sumOf(states.probability, (chance) => chance),
      1,
      1e-9,
    ),
    ...chanceErrors.slice(0, 1),
    ...column(
      'price',
      states.price,
      byState(outcome, ({ demand }, { total }) => demand.value(total)),
      scales.price,
    ),
    ...column(
      'quantity',
      states.quantity,
      byState(outcome, (_, { total }) => total),
      scales.quantity,
    ),
    ...owners.flatMap((owner) => {
      const { quantity = [], profit = [] } = states.owners.find(({ name }) => name === owner.name) ?? {};
      return [
        ...column(
          'output',
          quantity,
          byState(outcome, (_, play) => groupOf(play, owner).output),
          scales.quantity,
        ),
        ...column('profit', profit, profitsIn(whole, outcome, owner), scales.money),
      ];
    }),
  ];
}
