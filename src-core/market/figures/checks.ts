import { NoAnswer } from '../../support/errors';
import { allFinite, brief, sum } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Equilibrium } from '../equilibrium';
import { maximisesExpectedProfit } from '../producer';
import type { Accounts } from './accounts';

/** What must hold exactly may fail by this share of the money or the output involved. */
export const SLACK = 1e-7;

/** Throws unless the plants' outputs make up the total, and their revenues and the tax make up what consumers pay. */
export function requireBalance({ price, quantity, plants, producerSurplus, taxRevenue, spending }: Accounts): void {
  if (!allFinite([price, quantity, producerSurplus]))
    throw new NoAnswer(
      'limit',
      'The price or a profit has no finite value at the outputs found. Check that demand and costs are defined there, for every value of the shocks.',
    );
  let [made, revenue, turnover] = [0, 0, Math.abs(taxRevenue)];
  for (const { running, quantity: own, revenue: earned } of plants) {
    made += running * own;
    revenue += running * earned;
    turnover += running * Math.abs(earned);
  }
  const withheld = (fault: string): NoAnswer =>
    new NoAnswer('limit', `The answer is withheld because its accounts do not add up: ${fault}.`);
  if (!(Math.abs(made - quantity) <= SLACK * Math.abs(quantity)))
    throw withheld(`the firms make ${brief(made, 10)} of a total of ${brief(quantity, 10)}`);
  if (!(Math.abs(revenue + taxRevenue - spending) <= SLACK * turnover))
    throw withheld(
      `firms and the state receive ${brief(revenue + taxRevenue, 10)} where consumers pay ${brief(spending, 10)}`,
    );
}

/** Throws if a leader would do better by making nothing, which no search should allow. */
export function requireBetterThanNothing({
  bestResponses,
  economy,
  firstStage,
}: Pick<Equilibrium, 'bestResponses' | 'economy' | 'firstStage'>): void {
  bestResponses.forEach(({ point }, leader) => {
    const producer = economy.leaders[leader];
    const { name, cost } = producer;
    // Otherwise a move of zero leaves more than a fixed cost, and is among those that the search has read.
    if (firstStage.game.move !== 'output' || !maximisesExpectedProfit(producer)) return;
    if (point.value >= -cost.fixed - SLACK * point.scale) return;
    // Making nothing is no option if the followers then have no equilibrium.
    const moves = bestResponses.map((found, k) =>
      k === leader || economy.leaders[k].copies === 0 ? 0 : found.point.move,
    );
    if (!firstStage.continuationAt(sum(moves))?.game.after(moves)) return;
    throw new NoAnswer(
      'limit',
      `The answer is withheld: ${quoted(name)} would earn ${brief(point.value)} there, and ${brief(-cost.fixed)} by making nothing, so the search has failed.`,
    );
  });
}
