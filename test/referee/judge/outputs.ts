import { differences } from '../reference/benchmarks';
import { deviationGain } from '../reference/deviation';
import { repliesIn } from '../reference/equilibria';
import { outcomeOf } from '../reference/figures';
import { flatCostOf, sharingWeight } from '../reference/firm';
import { above, below, bestBy, sumOf } from '../reference/numerics';
import { MARGINS, SAME_OUTPUT, urge } from '../reference/stationary';
import { compare, fault, shown } from './verdict';

/** A reported output within this share of a kink or a capacity is on it. */
export const ON_KINK = 1e-8;

/** An owner's firms as the result reports them: those that produce, and the rest of a count. */
export function reportedGroups(firm, rows) {
  const { count, rows: owned } = firm.owner;
  const outputs = owned.map(({ index }) => rows[index].quantity);
  const entered = rows[owned[0].index].entered ?? count;
  return [
    { firm, copies: entered, outputs, output: sumOf(outputs, (q) => q) },
    { firm, copies: count - entered, outputs: outputs.map(() => 0), output: 0 },
  ].filter(({ copies }) => copies > 0);
}

/**
 * The outcome behind a result. When all commit it is the reported outputs. When followers observe, only their means
 * are reported, so the reference finds their equilibria after the reported move: the leader's best, or else the largest.
 */
export function outcomeBehind(market, rows) {
  if (!market.isObserved) {
    const groups = market.before.firms().flatMap((firm) => reportedGroups(firm, rows));
    const total = sumOf(groups, ({ copies, output }) => copies * output);
    return { outcome: outcomeOf(market, [{ total, groups }]), isTotalOpen: false, isSplitOpen: false };
  }
  const committed = market.leaders().flatMap((leader) => reportedGroups(leader, rows));
  const move = sumOf(committed, ({ output }) => output);
  const choices = repliesIn(market, move).map((profiles, k) => {
    const stage = market.stages[k];
    const score = ({ total }) => (market.hasLeader ? move && move * stage.net(total) : total * stage.priceScale);
    const best = Math.max(...profiles.map(score));
    return profiles.filter((profile) => score(profile) >= best - 1e-3 * SAME_OUTPUT * stage.reach * stage.priceScale);
  });
  if (choices.some((profiles) => profiles.length === 0)) return undefined;
  const open = choices.map((profiles, k) => differences(market.stages[k], profiles));
  return {
    outcome: outcomeOf(
      market,
      choices.map((profiles) => bestBy(profiles, ({ total }) => total)),
      committed,
    ),
    choices,
    isTotalOpen: open.some(({ inTotal }) => inTotal),
    isSplitOpen: open.some(({ inSplit }) => inSplit),
  };
}

export function judgeBounds({ market, rows }) {
  return market.rows.flatMap(({ index, name, capacity }) => {
    const { quantity } = rows[index];
    const isWithin = quantity >= 0 && quantity <= above(capacity, ON_KINK);
    return isWithin ? [] : fault('bounds', `${name} makes ${shown(quantity)}, with a capacity of ${capacity}`);
  });
}

/** Among some groups' plants, those with one flat cost share by the rule. */
function judgeSharing(kind, groups, allowed) {
  const plants = groups.flatMap(({ firm, copies, outputs }) =>
    firm.plants.map((plant, k) => ({ row: plant.row, copies, output: outputs[k], level: flatCostOf(plant) })),
  );
  return plants.flatMap((plant) => {
    const tied = plants.filter(({ level }) => level === plant.level);
    const weight = sharingWeight(tied);
    const weights = sumOf(tied, (one) => one.copies * weight(one));
    if (tied.length < 2 || weights === 0) return [];
    const share = (sumOf(tied, ({ copies, output }) => copies * output) * weight(plant)) / weights;
    return compare(kind, plant.output, share, allowed, plant.row.name);
  });
}

/** Those who choose before the shocks run their plants at the least cost. */
export function judgeDispatch({ market, outcome, scales, tolerance }) {
  return outcome[0].groups
    .filter(({ firm }) => firm.plants.length > 1 && (firm.owner.isLeader || !market.isObserved))
    .flatMap((group) => {
      const { firm, output, outputs } = group;
      const cost = sumOf(outputs, (q, k) => firm.plants[k].cost(q));
      const waste = compare(
        'dispatch',
        cost,
        firm.cost(output),
        tolerance * scales.money,
        `cost of ${firm.owner.name}`,
      );
      return [...waste, ...judgeSharing('tied plants', [group], tolerance * scales.quantity)];
    });
}

/** No follower gains by any other output. A small miss costs only its square, so the margin is checked as well. */
function judgeCommittedFollowers({ market, outcome: [{ stage, total, groups }], scales, tolerance }) {
  const [left, right] = [below, above].map((side) => MARGINS.cournot(stage, side(total, ON_KINK)));
  return groups
    .filter(({ firm }) => !firm.owner.isLeader)
    .flatMap(({ firm, output }) => {
      const subject = `${firm.owner.name} at ${shown(output)}`;
      // A price that is a hair above a flat cost would be worth any amount to a price taker.
      const doubt = firm.owner.conduct === 0 ? tolerance * scales.price : 0;
      const gain = deviationGain(firm, output, [{ stage, total, weight: 1 }], firm.owner.conduct, doubt);
      if (!(gain <= tolerance * scales.money)) return fault('follower gains', `${subject} could gain ${shown(gain)}`);
      const urged = market.isExact ? urge(firm, output, left, right, tolerance * scales.price, ON_KINK) : 0;
      return urged ? fault('follower gains', `${subject} gains by a little ${urged > 0 ? 'more' : 'less'}`) : [];
    });
}

/** Where the split is open in some state, each owner's mean output still lies between its least and its most. */
function judgeObservingFollowers({ market, choices, rows, scales, tolerance }) {
  return market.owners
    .filter((owner) => !owner.isLeader && owner.count > 0)
    .filter((owner) => (rows[owner.rows[0].index].entered ?? owner.count) === owner.count)
    .flatMap((owner) => {
      const [least, most] = [0, 1].map((end) =>
        sumOf(choices, (profiles, k) => {
          const outputs = profiles.flatMap(({ groups, isSplitOpen }) =>
            groups
              .filter(({ firm }) => firm.owner === owner)
              .map((group) => (isSplitOpen ? group.least + end * group.width : group.output)),
          );
          return market.stages[k].probability * (end ? Math.max(...outputs) : Math.min(...outputs));
        }),
      );
      const output = sumOf(owner.rows, ({ index }) => rows[index].quantity);
      const nearest = Math.min(Math.max(output, least), most);
      return compare('follower output', output, nearest, tolerance * scales.quantity, owner.name);
    });
}

function judgePriceTakers({ outcome: [{ groups }], scales, tolerance }) {
  const takers = groups.filter(({ firm }) => firm.owner.conduct === 0);
  return judgeSharing('tied price takers', takers, tolerance * scales.quantity);
}

export const judgeFollowers = (hearing) =>
  hearing.market.isObserved
    ? judgeObservingFollowers(hearing)
    : [...judgeCommittedFollowers(hearing), ...judgePriceTakers(hearing)];
