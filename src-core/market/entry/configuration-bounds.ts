import { AFTER, BEFORE, type Side } from '../../economics/curve';
import { product } from '../../support/interval';
import { difference, dot } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import { clearingTotal, newtonTotal, type Step } from '../clearing/newton';
import type { Economy } from '../economy';
import { outputSlopeOf, replyOf } from '../producer';
import { typicalTotal } from '../search-bounds';
import type { Candidates, ConfigurationSet } from './configuration';

/** Bounds need no more digits than this, since a Newton step's error is its square. */
const LAST_STEP = 1e-13;

/** Which configurations a bound is for: those of `size` firms, with one more of the `joiner` if there is one. */
interface Extreme {
  set: ConfigurationSet;
  size: number;
  wants: 'largest' | 'smallest';
  joiner?: number;
}

/**
 * Bounds on total output and post-entry profits over a set of configurations, in a regular economy. At each total, no configuration of n firms supplies more
 * than the n who would make most there, or less than the n who would make least; and each firm earns less at a larger total.
 */
export class ConfigurationBounds {
  /** Replies worked out so far. */
  work = 0;
  /** Of each candidate among the followers. */
  readonly places: readonly number[];

  constructor(
    readonly economy: Economy,
    candidates: Candidates,
    readonly committed: number,
  ) {
    this.places = candidates.placesIn(economy.market);
  }

  /** The least that one round of bounds takes. */
  get workOfARound(): number {
    const { states, market } = this.economy;
    return 6 * states.length * market.followers.length;
  }

  /** By state. `near` holds first guesses. */
  totals(extreme: Extreme, near?: Float64Array): Float64Array {
    const { industries, bounds } = this.economy;
    let last = typicalTotal(bounds);
    return Float64Array.from(industries, (industry, state) => {
      const stepAt = (total: number, side: Side): Step => this.stepAt(extreme, state, total, side);
      const { total } = clearingTotal(industry, this.committed, near?.[state] || last, stepAt, LAST_STEP);
      last = total || last;
      return total;
    });
  }

  expected(totals: Float64Array): number {
    return dot(totals, this.economy.probabilities);
  }

  /** What one of a candidate makes and earns at these totals. On a break it makes its most `BEFORE` and its least `AFTER`. */
  resultsAt(totals: Float64Array, candidate: number, side: Side): { output: number; profit: number } {
    const { industries, probabilities } = this.economy;
    let [made, revenue, spent] = [0, 0, 0];
    this.work += industries.length;
    for (let state = 0; state < industries.length; state++) {
      const industry = industries[state];
      const follower = industry.followers[this.places[candidate]];
      const terms = industry.terms(totals[state], side);
      const { output } = replyOf(follower, terms, side === BEFORE ? AFTER : BEFORE);
      // A reply without limit tells nothing: the bound is then the safe one for its side.
      if (!Number.isFinite(output + terms.price)) return { output: Infinity, profit: -side * Infinity };
      made += probabilities[state] * output;
      revenue += probabilities[state] * terms.price * output;
      spent += probabilities[state] * follower.cost.cost(output);
    }
    return { output: made, profit: difference(revenue, spent) };
  }

  private stepAt({ set, size, wants, joiner }: Extreme, state: number, total: number, side: Side): Step {
    const industry = this.economy.industries[state];
    const { followers } = industry;
    const terms = industry.terms(total, side);
    const tie = industry.tieAt(total, side);
    this.work += 2 * followers.length;
    const replies = followers.map((follower) => replyOf(follower, terms, tie));
    const order = sortOrder(this.places.map((place) => Math.min(replies[place].output, Number.MAX_VALUE)));
    const entrants = set.filled(wants === 'largest' ? order.reverse() : order, size);
    if (joiner !== undefined) entrants[joiner]++;
    const copies = followers.map((follower) => follower.copies);
    this.places.forEach((place, k) => (copies[place] = entrants[k]));

    let [supplied, slope] = [0, 0];
    replies.forEach((reply, k) => {
      supplied += product(copies[k], reply.output);
      slope += product(copies[k], outputSlopeOf(followers[k], reply, terms));
    });
    const excess = Number.isFinite(terms.price) ? this.committed + supplied - total : NaN;
    return {
      excess,
      next: Number.isNaN(excess) ? NaN : newtonTotal(this.committed, total, { supplied, suppliedSlope: slope }),
    };
  }
}
