import { AFTER } from '../../economics/curve';
import type { Certificate } from '../../smpec/certificate';
import { NoAnswer } from '../../support/errors';
import { allFinite, brief } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Equilibrium } from '../equilibrium';
import type { Accounts } from './accounts';

/** What must hold exactly may fail by this share of the money or the output involved. */
export const SLACK = 1e-7;
/** Residuals above these, as shares of their terms, are no matter of accuracy. A leader's slope is the less exact. */
const WORST_MISS = { complementarity: 1e-3, stationarity: 1e-2 };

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

/** Throws if a leader would do better by making nothing. */
export function requireBetterThanNothing({ bestResponses, economy, firstStage, summary }: Equilibrium): void {
  // Any other move of zero leaves more than a fixed cost, and is among those that the search has read.
  if (firstStage.game.move !== 'output') return;
  bestResponses.forEach(({ point }, leader) => {
    const { name, cost, copies, objective, weighting, forward } = economy.leaders[leader];
    // With contracts, what it would earn by making nothing depends on the price that would follow.
    if (forward) return;
    const shocks = weighting?.costShocks(0)?.values;
    const idle =
      objective?.at(0, summary.profile.totals[0], AFTER).value ??
      (shocks && weighting.appraise(shocks.map((shock) => -cost.fixed - shock)).value) ??
      -cost.fixed;
    if (copies === 0 || !(point.value < idle - SLACK * point.scale)) return;
    throw new NoAnswer(
      'limit',
      `${quoted(name)} does better by making nothing than at any output after which an equilibrium of the followers was found: the best of those, ${brief(point.move, 4)}, loses ${brief(idle - point.value, 4)}. Economies of scale or a sharply bent demand curve cause this; check the costs and demand.`,
    );
  });
}

/** Throws if a point is not even near an equilibrium. */
export function requireConditions({ residuals: { complementarity, stationarity } }: Certificate): void {
  const withheld = (fault: string, miss: number): NoAnswer =>
    new NoAnswer(
      'limit',
      `No equilibrium was found. At the best point, ${fault} by ${brief(100 * miss, 2)}%. Economies of scale or a sharply bent demand curve cause this; check the costs and demand.`,
    );
  if (!(complementarity <= WORST_MISS.complementarity))
    throw withheld("a firm's marginal revenue misses its marginal cost", complementarity);
  if (!(stationarity <= WORST_MISS.stationarity))
    throw withheld("a leader's first-order condition is missed", stationarity);
}
