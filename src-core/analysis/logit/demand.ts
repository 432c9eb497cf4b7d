import { rollup, sum } from 'd3-array';

/*
 * Nested logit demand at given shares, after Berry (1994). A buyer's utility from product j is quality − α·price plus a
 * taste, which is correlated within a nest by σ. With σ = 0, or with no nests, it is plain logit.
 */

export interface Brand {
  owner: string;
  /** A product without one is a nest of its own. */
  nest?: string;
  /** Of all possible buyers. */
  share: number;
}

/** For each product, the sum of a figure over the products that have the same key. */
function totalsBy(brands: readonly Brand[], keyOf: (brand: Brand, j: number) => unknown[], of: number[]): number[] {
  const keys = brands.map((brand, j) => JSON.stringify(keyOf(brand, j)));
  const totals = rollup(
    keys.keys(),
    (own) => sum(own, (j) => of[j]),
    (j) => keys[j],
  );
  return keys.map((key) => totals.get(key) ?? NaN);
}

function sharesWithinNests(brands: readonly Brand[]): number[] {
  const shares = brands.map(({ share }) => share);
  return totalsBy(brands, ({ nest }, j) => [nest ?? j], shares).map((total, j) => shares[j] / total);
}

/** Quality less α·price: ln(s/s₀) − σ·ln(share within the nest). */
export function meanUtilities(brands: readonly Brand[], nesting: number): number[] {
  const outside = 1 - sum(brands, ({ share }) => share);
  return sharesWithinNests(brands).map((within, j) => Math.log(brands[j].share / outside) - nesting * Math.log(within));
}

/**
 * α times the markups at which these shares are a Bertrand equilibrium. With w = (1 − σ)/(1 − σ·the owner's share of
 * the nest), the first-order conditions give w/(1 − Σ w·s), summed over the owner's products.
 */
export function scaledMarkups(brands: readonly Brand[], nesting: number): number[] {
  const owned = totalsBy(brands, ({ owner, nest }, j) => [owner, nest ?? j], sharesWithinNests(brands));
  const weights = owned.map((share) => (1 - nesting) / (1 - nesting * share));
  const weighted = brands.map(({ share }, j) => weights[j] * share);
  return totalsBy(brands, ({ owner }) => [owner], weighted).map((total, j) => weights[j] / (1 - total));
}

/** −(∂ ln s/∂ price)/α, for each product's own price. */
export function ownResponses(brands: readonly Brand[], nesting: number): number[] {
  return sharesWithinNests(brands).map((within, j) => (1 - nesting * within) / (1 - nesting) - brands[j].share);
}

/** Gives, of the sales that product j loses when its price rises, the share that goes to each product. */
export function diversionsIn(brands: readonly Brand[], nesting: number): (j: number) => number[] {
  const [within, responses] = [sharesWithinNests(brands), ownResponses(brands, nesting)];
  return (j) =>
    brands.map(({ nest, share }, k) => {
      const inNest = nest !== undefined && nest === brands[j].nest ? (nesting / (1 - nesting)) * within[k] : 0;
      return k === j ? 0 : (share + inNest) / responses[j];
    });
}
