import { AFTER } from '../../economics/curve';
import { lazily } from '../../support/memo';
import { indices } from '../../support/numbers';
import type { Producer } from '../producer';
import type { Replacements } from './clearing';
import type { Industry } from './industry';
import { JoinedPrices, PriceTable, type Prices } from './price-table';

/** A state's prices under linear demand; nothing if some marginal cost is curved. */
export type PricesIn = (state: number, demandSlope: number) => Prices | undefined;

/** Makes tables for the followers of some states, in which those who are the same in every state share one. */
export class PriceTables {
  private readonly steady: number[];
  /** The places of the followers that differ between states. */
  readonly varying: number[];
  private readonly kept = new Map<readonly Producer[], PriceTable | undefined>();

  /** `lists` has the followers in each state. Only tables for the `usualSlope` of demand share anything. */
  constructor(
    private readonly lists: readonly (readonly Producer[])[],
    private readonly usualSlope: number,
  ) {
    const [followers] = lists;
    const varies = followers.map(() => false);
    for (const own of lists)
      if (own !== followers) for (let k = 0; k < own.length; k++) varies[k] ||= own[k] !== followers[k];
    this.steady = indices(followers.length).filter((k) => !varies[k]);
    this.varying = indices(followers.length).filter((k) => varies[k]);
  }

  static of(industries: readonly Industry[]): PriceTables {
    return new PriceTables(
      industries.map(({ followers }) => followers),
      industries[0].terms(0, AFTER).demandSlope,
    );
  }

  /** `replaced` stands in for the producers at some places. Small tables are kept only if each state `isAskedAgain`. */
  with(replaced: Replacements, isAskedAgain = true): PricesIn {
    const { lists, usualSlope: slope, steady, varying, kept } = this;
    const at = (places: number[], state: number): Producer[] =>
      places.map((place) => replaced.get(place)?.(state) ?? lists[state][place]);
    const usual = lazily(() => PriceTable.of(replaced.size + varying.length === 0 ? lists[0] : at(steady, 0), slope));
    const canKeep = isAskedAgain && varying.every((place) => !replaced.has(place));
    return (state, demandSlope) => {
      if (demandSlope !== slope) return PriceTable.of(at([...steady, ...varying], state), demandSlope);
      const large = usual();
      if (!large || varying.length === 0) return large;
      const followers = lists[state];
      let small = canKeep ? kept.get(followers) : undefined;
      if (!small) {
        small = PriceTable.of(at(varying, state), slope);
        if (canKeep) kept.set(followers, small);
      }
      return small && new JoinedPrices(large, small);
    };
  }
}
