import { AFTER } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import { difference, dot } from '../../support/numbers';
import type { Summary } from '../game';
import type { Producer } from '../producer';

/** What the firms make and earn once entry is settled. */
export interface PostEntryProfits {
  /** Expected total output. */
  total: number;
  /** By candidate: the objective of one that is in, and of the least profitable if they differ. Zero if it is only rounding. */
  profits: number[];
}

export function postEntryProfitsOf(
  candidates: readonly Firm[],
  { view, industries, profile }: Summary,
): PostEntryProfits {
  const { probabilities } = view;
  const { committed, moves, producers, outputs, totals } = profile;
  const prices = totals.map((total, state) => industries[state].price(total));
  const leastProfits = new Map<string, number>();
  const enter = (name: string, revenue: number, spent: number): void => {
    leastProfits.set(name, Math.min(leastProfits.get(name) ?? Infinity, difference(revenue, spent)));
  };
  const isCommitted = view.whole.states.length === 1;
  // Where all commit, a firm's risk is already in its cost or its objective, and no pass over the sample is needed.
  const worth = ({ objective, cost }: Producer, output: number, price: number): number =>
    objective ? objective.at(output, totals[0], AFTER).value + cost.cost(output) : price * output;
  committed.forEach((leader, k) =>
    enter(leader.name, worth(leader, moves[k], dot(prices, probabilities)), leader.cost.cost(moves[k])),
  );
  producers[0].forEach(({ name }, k) => {
    let [revenue, spent] = [0, 0];
    for (let state = 0; state < prices.length; state++) {
      revenue += probabilities[state] * worth(producers[state][k], outputs[state][k], prices[state]);
      spent += probabilities[state] * producers[state][k].cost.cost(outputs[state][k]);
    }
    enter(name, revenue, spent);
  });
  const objective = (firm: Firm): number => {
    const profit = leastProfits.get(firm.name) ?? NaN;
    const own = Number.isNaN(profit) || isCommitted ? undefined : view.whole.objectiveOf(profile, firm);
    const { fixed } = view.states[0].plants[firm.plants[0]];
    return own === undefined ? profit : difference(own + fixed, fixed);
  };
  return { total: dot(totals, probabilities), profits: candidates.map(objective) };
}
