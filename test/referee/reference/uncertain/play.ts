import { objectiveOf } from '../attitude';
import { byState, groupProfit, outcomeOf, overStages } from '../figures';
import { firmOf } from '../firm';
import { sumOf } from '../numerics';
import { clear } from './clearing';

// `entered` and `moves` have a number for each owner. A move is an output, a capacity or a forward sale.

export const builtRow = (owner) => owner.rows.find((row) => row.capacityCost !== undefined);
export const movesOutput = ({ timing }) => timing !== 'capacity-first' && timing !== 'forward-first';
export const groupOf = (play, { index }) => play.groups.find(({ firm }) => firm.owner.index === index);

/** A firm as it comes to a stage, after its own move. */
export function sellerOf(market, stage, firm, copies, move) {
  const { owner } = firm;
  const seller = { firm, copies, forward: owner.contracted };
  if (market.timing === 'commit') return { ...seller, risk: owner.risk };
  if (!owner.isLeader || movesOutput(market)) return seller;
  if (market.timing === 'forward-first') return { ...seller, forward: owner.contracted + move };
  const built = builtRow(owner);
  const capacities = firm.plants.map(({ row }) => (row.index === built.index ? move : row.capacity));
  return { ...seller, firm: firmOf(owner, firm.curves, stage.reach, capacities), outlay: move * built.capacityCost };
}

/** One stage after the leaders' moves. Where a move is an output, it is committed unless the leaders `joinIn`. */
export function playIn(market, stage, entered, moves, { regime = 'cournot', joinIn = false } = {}) {
  const firms = stage.firms().filter(({ owner }) => entered[owner.index] > 0);
  const isCommitted = ({ owner }) => owner.isLeader && movesOutput(market) && !joinIn;
  const committed = firms.filter(isCommitted).map((firm) => ({
    firm: market.timing === 'all-observe' ? firm : market.before.firms()[firm.owner.index],
    copies: 1,
    output: moves[firm.owner.index],
    forward: firm.owner.contracted,
    isCommitted: true,
  }));
  const sellers = firms
    .filter((firm) => !isCommitted(firm))
    .map((firm) => sellerOf(market, stage, firm, entered[firm.owner.index], moves[firm.owner.index]))
    .map((seller) => (regime === 'cournot' ? seller : { ...seller, risk: undefined }));
  const cleared = clear(market, stage, sellers, {
    committed: sumOf(committed, ({ output }) => output),
    regime,
    suitsLeaders: committed.some(({ output, forward }) => output >= forward),
  });
  return { ...cleared, groups: [...committed, ...cleared.groups] };
}

export const strikeOf = (outcome) => overStages(outcome, ({ stage, total }) => stage.net(total));

/** An outcome from a play for each stage. Contracts and forward sales are struck at the expected net price. */
export function settled(market, plays) {
  const outcome = outcomeOf(market, plays);
  const strike = strikeOf(outcome);
  for (const { groups } of outcome) for (const group of groups) if (group.forward) group.strike = strike;
  return outcome;
}

export const outcomeAfter = (market, entered, moves, options?) =>
  settled(
    market,
    market.stages.map((stage) => playIn(market, stage, entered, moves, options)),
  );

/** An owner's profit in each state: that of one firm of a count, and nothing if it is out. */
export const profitsIn = (market, outcome, owner) =>
  byState(outcome, (state, play) =>
    groupOf(play, owner) ? groupProfit(market, state, play, groupOf(play, owner)) : 0,
  );

export const objectiveIn = (market, outcome, owner) => objectiveOf(owner.risk, profitsIn(market, outcome, owner));

/** The same as an owner weighs it against other outcomes: its contracts keep the market's `contractPrice`, whatever it does. */
export function weighedProfitsIn(market, outcome, owner) {
  const shift = owner.contracted && owner.contracted * ((market.contractPrice ?? 0) - strikeOf(outcome));
  return profitsIn(market, outcome, owner).map((one) => ({ ...one, value: one.value + shift }));
}
