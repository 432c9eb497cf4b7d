import { least, sum } from 'd3-array';
import { idOf } from '../../game/language/tables';
import { crossing } from '../../optimize/root';
import type { ObservedProductsSpec } from '../../scenario/schema';
import { InputError } from '../../support/errors';
import { brief, dot, indices, spaced } from '../../support/numbers';
import { listed, quoted } from '../../support/suggest';
import { SHARE_ROUNDING } from '../../tables/firm-rows';
import { meanUtilities, ownResponses, scaledMarkups, type Brand } from './demand';

/** Products with their prices and shares, and what else pins logit demand down. */
export type ObservedProducts = ObservedProductsSpec;
export type ObservedProduct = ObservedProducts['products'][number];

export interface ImpliedProduct extends Brand {
  name: string;
  price: number;
  quality: number;
  marginalCost: number;
  margin: number;
  givenMargin: number | null;
  ownElasticity: number;
}

/** The demand and costs under which the observed prices and shares are a Bertrand equilibrium. */
export interface ImpliedLogit {
  /** α: the fall in utility for each unit of price. */
  sensitivity: number;
  nesting: number;
  outsideShare: number;
  /** Of total sales, when all prices rise in proportion. */
  elasticity: number;
  buyers: number;
  products: ImpliedProduct[];
}

/** Beyond this, the appeal of a product leaves the range of floating point. */
const MOST_NESTING = 0.98;
/** The outside share is sought from a millionth to all but a millionth, on a grid of its log-odds. */
const LOG_ODDS = spaced(-14, 14, 113);

/** Whether the shares are of those who buy, and so leave open how many do not. */
export function lacksOutsideShare({ products }: Pick<ObservedProducts, 'products'>): boolean {
  return sum(products, ({ share }) => share) >= 1 - SHARE_ROUNDING;
}

export function impliedLogit(observed: ObservedProducts): ImpliedLogit {
  requirePossible(observed);
  const { products, nesting = 0, total } = observed;
  const inside = sum(products, ({ share }) => share);
  const averagePrice = sum(products, ({ price, share }) => price * share) / inside;
  const brandsAt = (outside: number): Brand[] =>
    products.map(({ name, owner = name, nest, share }) => ({
      owner: String(idOf(owner)),
      nest: nest === undefined ? undefined : String(idOf(nest)),
      share: (share / inside) * (1 - outside),
    }));
  const known = indices(products.length).filter((j) => products[j].margin !== undefined);
  const given = known.map((j) => products[j].margin ?? NaN);
  /** α times the margins of the products that have one. */
  const scaledMargins = (outside: number): number[] => {
    const markups = scaledMarkups(brandsAt(outside), nesting);
    return known.map((j) => markups[j] / products[j].price);
  };

  // The market's elasticity is α·(average price)·(outside share), whatever the nests.
  const stated = observed.elasticity === undefined ? undefined : Math.abs(observed.elasticity);
  const outsideShare = !lacksOutsideShare(observed)
    ? 1 - inside
    : stated === undefined
      ? (observed.outsideShare ?? NaN)
      : outsideShareFor(stated, given, (outside) =>
          scaledMargins(outside).map((margin) => (margin * averagePrice * outside) / stated),
        );
  const fitted = scaledMargins(outsideShare);
  const sensitivity =
    stated === undefined ? dot(fitted, fitted) / dot(fitted, given) : stated / (averagePrice * outsideShare);

  const brands = brandsAt(outsideShare);
  const [markups, utilities, responses] = [scaledMarkups, meanUtilities, ownResponses].map((of) => of(brands, nesting));
  return {
    sensitivity,
    nesting,
    outsideShare,
    elasticity: sensitivity * averagePrice * outsideShare,
    buyers: (total ?? 100 * (lacksOutsideShare(observed) ? 1 : inside)) / (1 - outsideShare),
    products: products.map(({ name, price, margin }, j) => ({
      name,
      ...brands[j],
      price,
      quality: utilities[j] + sensitivity * price,
      marginalCost: price - markups[j] / sensitivity,
      margin: markups[j] / sensitivity / price,
      givenMargin: margin ?? null,
      ownElasticity: sensitivity * price * responses[j],
    })),
  };
}

/** Least squares in the margins. At a given elasticity each of them rises with the outside share. */
function outsideShareFor(elasticity: number, given: number[], marginsAt: (outside: number) => number[]): number {
  const at = (logOdds: number): number[] => marginsAt(1 / (1 + Math.exp(-logOdds)));
  const errorsAt = (logOdds: number): number[] => at(logOdds).map((margin, k) => given[k] - margin);
  const [lowest, highest] = [at(LOG_ODDS[0]), at(LOG_ODDS[LOG_ODDS.length - 1])];
  if (lowest.every((margin, k) => margin > 0.999 * highest[k]))
    throw InputError.at(
      ['elasticity'],
      "With one owner of every product, the margins fix the market's elasticity and say nothing of who buys nothing. Give the share who do (--outside-share).",
    );
  const k = least(LOG_ODDS.keys(), (place) => Math.hypot(...errorsAt(LOG_ODDS[place]))) ?? 0;
  if (k === 0 || k === LOG_ODDS.length - 1) {
    const most = (elasticity * dot(highest, highest)) / dot(highest, given);
    throw InputError.at(
      ['elasticity'],
      k === 0
        ? 'The margins are so small beside this elasticity that nearly everyone would have to buy. Give a larger elasticity, or the share who buy nothing (--outside-share).'
        : `The margins are too large for a market elasticity of ${brief(elasticity)}, as no product's demand is less elastic than the market's. With these margins it must be below ${brief(most, 4)}.`,
    );
  }
  const descent = (logOdds: number): number => {
    const [before, after] = [at(logOdds - 1e-4), at(logOdds + 1e-4)];
    return sum(errorsAt(logOdds), (error, j) => error * (after[j] - before[j]));
  };
  return 1 / (1 + Math.exp(-crossing(descent, LOG_ODDS[k - 1], LOG_ODDS[k + 1])));
}

function requirePossible(observed: ObservedProducts): void {
  const { products, nesting = 0, outsideShare, elasticity, total = 1 } = observed;
  const refuse = (key: string | undefined, message: string): never => {
    throw InputError.at(key ? [key] : [], message);
  };
  const requireOfEach = (holds: (product: ObservedProduct, j: number) => boolean, words: string): void => {
    const odd = products.filter((product, j) => !holds(product, j)).map(({ name }) => quoted(name));
    if (odd.length > 0) refuse(undefined, `${words}, unlike that of ${listed(odd)}.`);
  };
  const firstRows = new Map(products.map(({ name }, j) => [idOf(name), j] as const).reverse());
  if (products.length === 0) refuse(undefined, 'There are no products.');
  requireOfEach(({ name }, j) => name.trim() !== '' && firstRows.get(idOf(name)) === j, 'A name must be its own');
  requireOfEach(({ price }) => price > 0 && price < Infinity, 'A price must be above zero');
  requireOfEach(({ share }) => share > 0, 'Under logit demand a share must be above zero');
  requireOfEach(({ margin = 1 }) => margin > 0 && margin < Infinity, 'A margin must be above zero');
  if (!(total > 0 && total < Infinity)) refuse('total', 'Total sales must be above zero.');
  if (!(nesting >= 0 && nesting <= MOST_NESTING))
    refuse('nesting', `The nesting parameter must be from 0, which is plain logit, to ${brief(MOST_NESTING)}.`);
  if (nesting > 0 && products.every(({ nest }) => nest === undefined))
    refuse('nesting', 'Nested logit needs a column of nests, headed "nest" (or --column nest=HEADER).');
  if (elasticity !== undefined && !(Math.abs(elasticity) > 0 && Number.isFinite(elasticity)))
    refuse('elasticity', 'The elasticity must be a number other than zero.');
  if (outsideShare !== undefined && !(outsideShare > 0 && outsideShare < 1))
    refuse('outsideShare', 'The share who buy nothing must be between 0 and 1. Write 30% or 0.3.');
  if (outsideShare !== undefined && elasticity !== undefined)
    refuse(
      undefined,
      "Give the market's elasticity or the share who buy nothing. With a margin, each implies the other.",
    );

  const inside = sum(products, ({ share }) => share);
  const added = `The shares add up to ${brief(100 * inside, 5)}%`;
  if (inside > 1 + SHARE_ROUNDING) refuse(undefined, `${added}, which is more than all buyers.`);
  if (!lacksOutsideShare(observed) && outsideShare !== undefined && Math.abs(1 - inside - outsideShare) > 1e-9)
    refuse(
      'outsideShare',
      `${added}, so the other ${brief(100 * (1 - inside), 5)}% buy nothing. To state another share who do, make them add up to 100%.`,
    );
  if (lacksOutsideShare(observed) && (outsideShare ?? elasticity) === undefined)
    refuse(
      undefined,
      `${added}, which does not say how many buy nothing. Give that share (--outside-share), or the market's elasticity (--elasticity).`,
    );
  if (products.every(({ margin }) => margin === undefined) && (lacksOutsideShare(observed) || elasticity === undefined))
    refuse(undefined, 'Logit demand needs a "margin" or a "marginal cost" for at least one product.');
}
