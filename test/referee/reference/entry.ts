import { overStages } from './figures';
import { sumOf } from './numerics';
import { BeyondReference } from './states';

const MOST_SETS = 300;
/** A profit below this share of the firm's revenue is rounding, so the firm is indifferent. */
const INDIFFERENT = 1e-9;
/** Totals within this share of each other tie. */
const SAME_TOTAL = 1e-9;

/** Every way for some candidates to be in or out, as a number for each owner. Those with earlier rows in come first. */
export function entrySets(market, candidates) {
  return market.owners.reduce(
    (sets, owner) => {
      const counts = Array.from(
        { length: candidates.includes(owner) ? owner.count + 1 : 1 },
        (_, k) => owner.count - k,
      );
      if (sets.length * counts.length > MOST_SETS) throw new BeyondReference('many sets of entrants');
      return sets.flatMap((set) => counts.map((count) => [...set, count]));
    },
    [[]],
  );
}

export const joinedBy = (entered, { index }) => entered.with(index, entered[index] + 1);
export const totalOf = (outcome) => overStages(outcome, ({ total }) => total);

/** What the worst placed of an owner's firms expects to earn, less rounding. */
export function earningsIn(outcome, { index }) {
  return overStages(outcome, ({ stage, total, groups }) => {
    const { cost } = stage.firms().find(({ owner }) => owner.index === index);
    const outputs = groups.filter(({ firm }) => firm.owner.index === index).map(({ output }) => output);
    return Math.min(...outputs.map((q) => (q && q * stage.net(total) * (1 - INDIFFERENT)) - cost(q)));
  });
}

/**
 * The sets in which each candidate that is in earns more than `hurdle`, and none that is out would earn more than
 * `lure` by joining. A set is none of them if its outputs have no equilibrium, or would have none with one firm more.
 */
export function stableSets(candidates, sets, outcomeWith, hurdle = 0, lure = hurdle, earned = earningsIn) {
  const earnings = (entered, owner) => (outcomeWith(entered) ? earned(outcomeWith(entered), owner) : NaN);
  const isContent = (entered, owner) =>
    (entered[owner.index] === 0 || earnings(entered, owner) > hurdle) &&
    (entered[owner.index] === owner.count || earnings(joinedBy(entered, owner), owner) <= lure);
  return sets.filter((entered) => outcomeWith(entered) && candidates.every((owner) => isContent(entered, owner)));
}

/** Of the stable sets, the first of those with the largest expected total. */
export function chosenSet(candidates, sets, outcomeWith, hurdle = 0, earned = earningsIn) {
  const stable = stableSets(candidates, sets, outcomeWith, hurdle, hurdle, earned);
  const totals = stable.map((entered) => totalOf(outcomeWith(entered)));
  return stable.find((_, k) => totals[k] >= Math.max(...totals) * (1 - SAME_TOTAL));
}

export const numberIn = (entered, candidates) => sumOf(candidates, ({ index }) => entered[index]);
