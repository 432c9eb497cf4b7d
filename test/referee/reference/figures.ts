import { areaTo } from './area';
import { sumOf } from './numerics';

/**
 * An outcome lists, for each stage, the `total` and the `groups` of firms with the `outputs` of their plants.
 * This makes one from a profile for each stage, and the leaders' groups if the profiles leave them out.
 */
export function outcomeOf(market, profiles, committed = []) {
  return profiles.map((profile, k) => ({
    ...profile,
    stage: market.stages[k],
    groups: [...committed, ...profile.groups].map((group) => ({
      ...group,
      outputs: group.outputs ?? group.firm.dispatch(group.output),
    })),
  }));
}

/** A figure in each state, with the state's probability. */
export const byState = (outcome, figure) =>
  outcome.flatMap((play) =>
    play.stage.states.map((state) => ({ probability: state.probability, value: figure(state, play) })),
  );

export const expectation = (outcome, figure) =>
  sumOf(byState(outcome, figure), ({ probability, value }) => probability * value);

/** The expectation of a figure that is the same throughout a stage. */
export const overStages = (outcome, figure) => sumOf(outcome, (play) => play.stage.probability * figure(play));

export const revenueIn = (market, state, { total }, q) => q && q * market.received(state.demand.value(total));

/** A group may have sold `forward` at a `strike`, or have paid an `outlay` for capacity. */
export const groupProfit = (market, state, play, { firm, outputs, forward = 0, strike = 0, outlay = 0 }) =>
  sumOf(outputs, (q, k) => revenueIn(market, state, play, q) - state.costs[firm.owner.rows[k].index].value(q)) +
  (forward * strike - revenueIn(market, state, play, forward)) -
  outlay;

function hhiOf(market, outcome, quantity) {
  const squares = sumOf(market.owners, (owner) => {
    const outputs = outcome.map(({ groups }) =>
      groups
        .filter(({ firm }) => firm.owner.index === owner.index)
        .flatMap(({ copies, output }) => Array(copies).fill(output)),
    );
    const expected = (copy) => sumOf(outcome, ({ stage }, k) => stage.probability * outputs[k][copy]);
    return sumOf(outputs[0], (_, copy) => expected(copy) ** 2);
  });
  return quantity > 0 ? (10_000 * squares) / quantity ** 2 : null;
}

/** The figures of a whole market. `welfare` lacks a constant, so only its differences have meaning. */
export function marketFigures(market, outcome) {
  const mean = (figure) => expectation(outcome, figure);
  const profits = (isCounted) =>
    mean((state, play) =>
      sumOf(play.groups.filter(isCounted), (group) => group.copies * groupProfit(market, state, play, group)),
    );
  const quantity = mean((_, { total }) => total);
  const spending = mean(({ demand }, { total }) => total && total * demand.value(total));
  const area = mean((state, { total }) => areaTo(market, state, total));
  const surplus = area - mean((state) => areaTo(market, state, 0)) - spending;
  const producerSurplus = profits(() => true);
  const taxRevenue = spending - mean((state, play) => revenueIn(market, state, play, play.total));
  const { price: carbonPrice, damage, rates } = market.carbon;
  const emissions = mean((_, { groups }) =>
    sumOf(
      groups,
      ({ firm, copies, outputs }) => copies * sumOf(outputs, (q, k) => q * rates[firm.owner.rows[k].index]),
    ),
  );
  return {
    emissions,
    carbonRevenue: carbonPrice * emissions,
    carbonDamage: damage * emissions,
    price: mean(({ demand }, { total }) => demand.value(total)),
    quantity,
    hhi: hhiOf(market, outcome, quantity),
    leaderProfit: market.hasLeader ? profits(({ firm }) => firm.owner.isLeader) : null,
    consumerSurplus: Number.isFinite(surplus) ? surplus : null,
    producerSurplus,
    taxRevenue,
    welfare: area - spending + producerSurplus + taxRevenue + (carbonPrice - damage) * emissions,
  };
}
