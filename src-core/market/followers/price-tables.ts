import { AFTER } from '../../economics/curve';
import { lazily } from '../../support/memo';
import { indices } from '../../support/numbers';
import type { Industry } from './industry';
import { JoinedPrices, PriceTable, type Prices } from './price-table';
import type { Producer } from './producer';

/** A state's prices under straight demand; nothing if some marginal cost is curved. */
export type PricesIn = (state: number, demandSlope: number) => Prices | undefined;

/** Makes tables for the followers of some states, in which those who are the same in every state share one. */
export class PriceTables {
  private readonly steady: number[];
  private readonly varying: number[];
  private readonly kept = new Map<readonly Producer[], PriceTable | undefined>();

  constructor(private readonly industries: readonly Industry[]) {
    const [{ followers }] = industries;
    const varies = followers.map(() => false);
    for (const { followers: own } of industries)
      if (own !== followers) for (let k = 0; k < own.length; k++) varies[k] ||= own[k] !== followers[k];
    this.steady = indices(followers.length).filter((k) => !varies[k]);
    this.varying = indices(followers.length).filter((k) => varies[k]);
  }

  /** `changed` stands in for the producers at some places. */
  with(changed: ReadonlyMap<number, (state: number) => Producer> = new Map()): PricesIn {
    const { industries, steady, varying, kept } = this;
    const at = (places: number[], state: number): Producer[] =>
      places.map((place) => changed.get(place)?.(state) ?? industries[state].followers[place]);
    const slope = industries[0].terms(0, AFTER).demandSlope;
    const usual = lazily(() => PriceTable.of(at(steady, 0), slope));
    const canKeep = changed.size > 0 && varying.every((place) => !changed.has(place));
    return (state, demandSlope) => {
      if (demandSlope !== slope) return PriceTable.of(at([...steady, ...varying], state), demandSlope);
      const large = usual();
      if (!large || varying.length === 0) return large;
      const { followers } = industries[state];
      const small = (canKeep ? kept.get(followers) : undefined) ?? PriceTable.of(at(varying, state), slope);
      if (canKeep) kept.set(followers, small);
      return small && new JoinedPrices(large, small);
    };
  }
}
