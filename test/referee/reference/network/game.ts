import { diceOf } from '../../generator';
import { once, sumOf } from '../numerics';
import { largestGain } from './deviation';
import { networkFigures } from './figures';
import { followersIn } from './followers';
import { sameEnds, totalsOf } from './network';
import { nearestMix } from './pivoting';
import { searchOf } from './search';

function remembered(work) {
  const known = new Map();
  return (...inputs) => {
    const key = JSON.stringify(inputs);
    if (!known.has(key)) known.set(key, work(...inputs));
    return known.get(key);
  };
}

/** A reply belongs to one plan, so outcomes that are made of the same replies are the same. */
function rememberedByReplies(work) {
  const [numbers, known] = [new Map(), new Map()];
  const numberOf = (reply) => numbers.get(reply) ?? numbers.set(reply, numbers.size).get(reply);
  return (outcome) => {
    const key = outcome.replies.map(numberOf).join();
    if (!known.has(key)) known.set(key, work(outcome));
    return known.get(key);
  };
}

/** The leader's plans and what follows them. A plan has `outputs` by row, `sales` by market and `flows` by route. */
export function gameOf(network) {
  const { markets, routes, stages, before, leader, unit } = network;
  const { next: random } = diceOf(0);
  const followers = stages.map((stage) => followersIn(network, stage));
  const all = before.chains.filter(({ row }) => row.isLeader).sort((a, b) => a.toll - b.toll);
  // A dear chain may pay for the room that it takes from rivals, but not if a cheaper one takes the same room.
  const twinOf = (chain) => all.find((other) => sameEnds(other, chain) && `${other.limited}` === `${chain.limited}`);
  const chains = all.filter((chain) => twinOf(chain) === chain);
  const planOf = (amounts) => totalsOf(network, chains, amounts);

  /** A reply in every stage with the leader's expected profit; undefined if a stage lacks one. */
  function outcomeWith(plan, replies) {
    if (replies.includes(undefined)) return undefined;
    const takings = sumOf(stages, ({ probability, demands }, s) => {
      const { totals, rents } = replies[s];
      const revenue = sumOf(plan.sales, (sold, m) => sold && sold * markets[m].received(demands[m].value(totals[m])));
      return probability * (revenue - sumOf(plan.flows, (flow, r) => flow * (before.tolls[r] + rents[r])));
    });
    const cost = sumOf(leader?.rows ?? [], ({ index }) => before.costs[index].value(plan.outputs[index]));
    return { plan, replies, profit: takings - cost };
  }

  const outcomeOf = (plan, shake) =>
    outcomeWith(
      plan,
      followers.map((replyTo) => replyTo(plan, shake)),
    );

  const limitOf = (most, belongs) => ({ most, members: [...chains.keys()].filter((k) => belongs(chains[k])) });
  const limits = [
    ...(leader?.rows ?? []).map((plant) => limitOf(before.capacities[plant.index], ({ row }) => row === plant)),
    ...routes.map(({ index }) => limitOf(before.limits[index], ({ limited }) => limited.includes(index))),
  ].filter(({ most }) => most < Infinity);
  const search = searchOf((x) => outcomeOf(planOf(x))?.profit ?? -Infinity, limits, random);
  const sizes = chains.map(({ market }, k) =>
    Math.min(
      markets[market].reach,
      ...limits.filter(({ members }) => members.includes(k)).map(({ most }) => 1.5 * most),
    ),
  );
  const outcomeAt = ({ x }) => outcomeOf(planOf(x));

  /** Amounts on the leader's chains that make up a plan, and by how much the nearest ones miss it. */
  function amountsBehind(plan) {
    const flat = ({ outputs, sales, flows }) => [...outputs, ...sales, ...flows];
    const { weights, miss } = nearestMix(
      all.map((chain) => flat(totalsOf(network, [chain], [1]))),
      flat(plan),
    );
    return {
      miss,
      amounts: chains.map((chain) => sumOf(all, (other, k) => (twinOf(other) === chain ? weights[k] : 0))),
    };
  }

  return {
    random,
    outcomeOf,
    unshaken: remembered((plan) => outcomeOf(plan)),
    outcomeWith,
    amountsBehind,
    figuresOf: rememberedByReplies((outcome) => networkFigures(network, outcome)),
    shaken: remembered((plan, times) => Array.from({ length: times }, () => outcomeOf(plan, random))),
    /** The best outcome of a search that knows nothing of the solver's answer. */
    best: once(() => outcomeAt(search.explore(sizes, 25 * chains.length, 3))),
    bestNear: remembered((amounts) => outcomeAt(search.climb(search.read(amounts), unit / 50, unit * 1e-5))),
    /** The outcome of a plan a hair's breadth away, which may lie across a jump. */
    beside: (amounts) => outcomeAt(search.read(amounts.map((x) => x + 3e-7 * unit * (2 * random() - 1)))),
    gainFrom: rememberedByReplies(({ replies }) =>
      Math.max(...stages.map((stage, s) => largestGain(network, stage, replies[s], random))),
    ),
  };
}
