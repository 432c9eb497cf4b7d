/** The screens of one product whose owner gains or loses others, at the prices and shares before the change. */
export interface ProductScreen {
  /** Of the sales that it loses when its price rises: the share that goes to each product, in their order, and to none. */
  diversions: number[];
  diversionToNothing: number;
  /** To the products that its owner gains. */
  diversionToPartners: number;
  /** Σ diversion × markup over those, less the same over any that it loses (Farrell and Shapiro 2010). */
  upwardPricingPressure: number;
  /** That as a share of the price. */
  guppi: number;
  /** The cut in its marginal cost, as a share of it, that with the others' keeps every price (Werden 1996). Null if the cost is not above zero. */
  compensatingSaving: number | null;
}

export interface ProductChange {
  name: string;
  owner: string;
  formerOwner: string;
  price: number;
  priceChange: number;
  share: number;
  shareChange: number;
  marginalCost: number;
  screen?: ProductScreen;
}

/** What a change of owners does in a game of logit demand. */
export interface LogitMerger {
  products: ProductChange[];
  /** Weighted by the sales before, as a share of the price. */
  averagePriceChange: number;
  /** The fall in consumer surplus. */
  consumersLoss: number;
  /** The one cut in the costs of the `savers`, as a share of them, at which consumers lose nothing. */
  compensatingSaving: number | null;
  savers: string[];
  whyNoSaving?: string;
  /** For a break-up of these owners: each fall in price times former sales, on their products and on the others, and the rise in sales. */
  damages?: { owners: string[]; overcharge: number; umbrella: number; lostVolume: number };
}
