import { AFTER, BEFORE, type Side } from '../../economics/curve';
import { clearingTotal, newtonTotal, type Step } from '../clearing/newton';
import { outputSlopeOf, replyOf } from '../producer';
import { typicalTotal } from '../search-bounds';
import type { Industry } from '../clearing/industry';
import type { EntryConfiguration } from './configuration';
import type { ConfigurationBounds } from './configuration-bounds';

/**
 * What each outsider would earn by joining one configuration, in a regular economy. It takes the replies of only those
 * who are in, where an economy for each outsider would make a round of n candidates take n².
 */
export class JoiningProfits {
  /** The followers who are in. */
  private readonly present: { place: number; copies: number }[];
  /** By state: the total without any joiner, and with the latest, from which the next starts. */
  private readonly totals: Float64Array;
  private readonly latest: Float64Array;
  /** By state: what those who are in supplied at the total last read, which like candidates share. */
  private readonly supplies: (Supply | undefined)[] = [];

  constructor(
    private readonly bounds: ConfigurationBounds,
    entrants: EntryConfiguration,
  ) {
    const { economy, places } = bounds;
    const counts = economy.industries[0].followers.map(({ copies }) => copies);
    places.forEach((place, k) => (counts[place] = entrants[k]));
    this.present = [];
    counts.forEach((copies, place) => copies > 0 && this.present.push({ place, copies }));
    this.latest = new Float64Array(economy.states.length).fill(typicalTotal(economy.bounds));
    this.totals = this.clear().slice();
  }

  /** Joining raises the total, and each firm earns less at a larger one. */
  upperBound(candidate: number): number {
    return this.bounds.resultsAt(this.totals, candidate, BEFORE).profit;
  }

  /** Nothing where the total leaves the joiner's output open, as on a kink. */
  profit(candidate: number): number | undefined {
    const totals = this.clear(this.bounds.places[candidate]);
    const [most, least] = ([BEFORE, AFTER] as const).map((side) => this.bounds.resultsAt(totals, candidate, side));
    return most.profit === least.profit ? most.profit : undefined;
  }

  private clear(joiner?: number): Float64Array {
    const { latest } = this;
    const { economy, committed } = this.bounds;
    economy.industries.forEach((industry, state) => {
      const stepAt = (total: number, side: Side): Step => {
        let supply = this.supplies[state];
        if (supply?.total !== total || supply.side !== side)
          supply = this.supplies[state] = supplyOf(industry, this.present, total, side);
        const own = supplyOf(industry, joiner === undefined ? [] : [{ place: joiner, copies: 1 }], total, side);
        const [supplied, suppliedSlope] = [supply.supplied + own.supplied, supply.slope + own.slope];
        if (!own.hasPrice) return { excess: NaN, next: NaN };
        return {
          excess: committed + supplied - total,
          next: newtonTotal(committed, total, { supplied, suppliedSlope }),
        };
      };
      latest[state] = clearingTotal(industry, committed, latest[state] || typicalTotal(economy.bounds), stepAt).total;
    });
    return latest;
  }
}

interface Supply {
  total: number;
  side: Side;
  hasPrice: boolean;
  supplied: number;
  slope: number;
}

function supplyOf(
  industry: Industry,
  firms: readonly { place: number; copies: number }[],
  total: number,
  side: Side,
): Supply {
  const terms = industry.terms(total, side);
  const tie = industry.tieAt(total, side);
  const supply = { total, side, hasPrice: Number.isFinite(terms.price), supplied: 0, slope: 0 };
  for (const { place, copies } of firms) {
    const follower = industry.followers[place];
    const reply = replyOf(follower, terms, tie);
    supply.supplied += copies * reply.output;
    supply.slope += copies * outputSlopeOf(follower, reply, terms);
  }
  return supply;
}
