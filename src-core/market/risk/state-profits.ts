import { AFTER } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import { product } from '../../support/interval';
import { dot, sum } from '../../support/numbers';
import type { Industry } from '../clearing/industry';
import type { Profile } from '../profile';
import type { SampledMarket } from '../states';
import { exposureOf } from './exposure';

interface Sampled {
  sampled: SampledMarket;
  industries: readonly Industry[];
}

/** A firm's whole profit in each point of the sample, contracts and forward sales included; of one that produces, where it has a count. Nothing if it is out. */
export function stateProfitsOf(
  { sampled, industries }: Sampled,
  { committed, moves, producers, outputs, totals }: Profile,
  { name, contracted }: Firm,
): { profits: Float64Array; probabilities: Float64Array } | undefined {
  const exposure = exposureOf(sampled);
  const { probabilities } = exposure;
  const isObserved = totals.length > 1;
  const prices = isObserved
    ? totals.map((total, state) => industries[state].price(total))
    : exposure.pricesAt(totals[0], AFTER).values;
  const leader = committed.findIndex((producer) => producer.name === name && producer.copies > 0);
  const place = producers[0].findIndex((producer) => producer.name === name && producer.copies > 0);
  if (leader < 0 && place < 0) return undefined;

  const agreed = dot(prices, probabilities);
  if (leader < 0 && isObserved) {
    const { forward = 0 } = producers[0][place];
    const profits = prices.map((price, state) => {
      const output = outputs[state][place];
      return price * output - producers[state][place].cost.cost(output) + forward * (agreed - price);
    });
    return { profits, probabilities };
  }
  const [{ cost }, output] = leader < 0 ? [producers[0][place], outputs[0][place]] : [committed[leader], moves[leader]];
  const expected = sum(cost.dispatch(output).map((own, unit) => cost.plants[unit].cost(own)));
  const costShocks = exposure.costShocks(cost, output, AFTER)?.values;
  return {
    profits: prices.map(
      (price, k) =>
        (output > 0 ? price * output : 0) - expected - (costShocks?.[k] ?? 0) + product(contracted, agreed - price),
    ),
    probabilities,
  };
}

/** What the firm maximises. Zero if it is out. */
export function objectiveOf(economy: Sampled, profile: Profile, firm: Firm): number {
  const found = stateProfitsOf(economy, profile, firm);
  return found ? firm.attitude.appraise(found.profits, found.probabilities).value : 0;
}
