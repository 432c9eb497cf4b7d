/**
 * What an equilibrium gives, in one shape for markets and networks. Each row has its expected figures, under the keys of
 * the released JSON, and their standard errors beside them. `figures.ts` says what each figure is.
 */
export interface Outcome {
  /** A `market` has one entry in `markets`, whose name is empty and whose figures are the totals, and no routes. */
  kind: 'market' | 'network';
  /** Null unless there is exactly one. */
  leader: string | null;
  totals: Measured<Totals>;
  /** In the scenario's order, as are the plants and the routes. */
  markets: MarketRow[];
  plants: PlantRow[];
  /** In the order of their first plants. */
  owners: OwnerRow[];
  routes: RouteRow[];
  /** Owners whom the leader's output only just keeps idle. */
  deterred?: string[];
  /** Where a follower may stay out: how many of each candidate are deterred, and whether any is. */
  entry?: { regime: string | null; candidates: { name: string; deterred: number }[] };
  /** Absent when nothing is uncertain, and without details. */
  risk?: OutcomeRisk;
  /** With details, where every state is listed and there are several. */
  states?: States;
}

/** The keys of a row's numbers. */
export type KeyOf<Row> = {
  [Key in keyof Row]-?: Row[Key] extends number | null | undefined ? Key : never;
}[keyof Row] &
  string;

/** Standard errors, by the keys of their figures. One is absent where its figure is, or was not sampled. */
export type Errors<Key extends string> = Partial<Record<Key, number>>;

export type Measured<Row> = Row & { errors: Errors<KeyOf<Row>> };

/** Where a scenario says anything of emissions. */
export interface CarbonTotals {
  emissions: number;
  /** Under a cap, the least that meets it. */
  carbonPrice: number;
  /** No part of `taxRevenue`. */
  carbonRevenue: number;
  /** Of all the emissions. */
  carbonDamage: number;
  carbonCap?: number;
}

/** What only one kind has is absent from the other. */
export interface Totals extends Partial<CarbonTotals> {
  /** Of several markets: their expected prices, weighted by their expected quantities. Null when nothing is sold. */
  price: number | null;
  quantity: number;
  elasticity?: number | null;
  hhi?: number | null;
  /** Null where it is infinite, and so then is welfare. */
  consumerSurplus: number | null;
  producerSurplus: number;
  taxRevenue: number;
  tariffRevenue?: number;
  rentRevenue?: number;
  /** The sum of the five before and of carbon revenue, less the damage. */
  welfare: number | null;
  /** Used up in shipping, and so no part of welfare. */
  transportCost?: number;
  /** Of all leaders together; null if there is none. */
  leaderQuantity: number | null;
  leaderProfit: number | null;
  /** With a market's details. */
  deadweightLoss?: number | null;
  firstMoverValue?: number | null;
}

/** Expected figures for one market. docs/network-model.md defines each. */
export interface Destination {
  name: string;
  /** What consumers pay. Null where nothing arrives and demand has no highest price. */
  price: number | null;
  quantity: number;
  /** Null where it is infinite. */
  consumerSurplus: number | null;
  /** By owners' sales here; null when nothing is sold. */
  hhi: number | null;
  taxRevenue: number;
}

/** Where asked for: consumer surplus without the area under demand up to a reference output. */
export type Market = Destination & { surplusFromReference?: number | null };

/** `welfare` is what those in its place gain: consumers, the plants that stand there, and the public purse. */
export type MarketRow = Measured<Market & { welfare: number | null }>;

/** Expected figures for a row of the scenario; with a count, for one of its firms. docs/model.md defines each. */
export interface Plant {
  name: string;
  role: 'leader' | 'follower';
  owner: string;
  count: number;
  /** Where it is not Cournot's 1. */
  conduct?: number;
  /** Its expectation if it names shocks, and what is built if it has a capacity cost. */
  capacity: number | null;
  capacityVaries?: true;
  /** `sometimes` is for a follower who observes the shocks and is idle or full only in some states. */
  state: 'active' | 'idle' | 'at-capacity' | 'sometimes-idle' | 'sometimes-at-capacity';
  quantity: number;
  share: number | null;
  /** Net of taxes. */
  revenue: number;
  profit: number;
  /** With the carbon price on its emissions. */
  marginalCost: number | null;
  /** Where its output follows the shocks: its revenue for each unit made. Null if it makes nothing. */
  averagePrice?: number | null;
  /** Where a scenario says anything of emissions. `profit` is net of what is paid for them. */
  emissions?: number;
  carbonPaid?: number;
}

/** What a plant has besides in a single market. */
export interface InMarket {
  /**
   * For a firm that may stay out: how many of its count are in. Likewise where economies of scale leave only some of a
   * count producing. The figures are those of one of them, and zero if there is none.
   */
  entered?: number;
  mayStayOut?: true;
  /** Where the capacity is built: what that costs in all, which `profit` is net of, and the chance that all of it runs. */
  built?: { outlay: number; chanceFull: number };
  fixedCost: number;
  markup: number | null;
  lerner: number | null;
  shadowPrice: number | null;
}

/** What a plant has besides in a network. */
export interface OnRoutes {
  location: string;
  /** Transport costs, tariffs and rents. */
  routeCharges: number;
  /** The part of those that is tariffs. */
  tariffsPaid: number;
  /** By market's name. */
  sales: Record<string, number>;
}

export type PlantRow = Measured<Plant & Partial<InMarket & OnRoutes> & { chanceFull?: number }>;

/** How many firms a row's figures stand for. */
export function producing({ count, entered = count }: { count: number; entered?: number }): number {
  return entered;
}

/** A decision maker, with all its plants; with a count, one of its firms. */
export interface Owner {
  name: string;
  role: 'leader' | 'follower';
  quantity: number;
  share: number | null;
  profit: number;
  /** For a firm with an attitude to risk: the value of its objective. */
  riskAdjustedProfit?: number;
  /** For a leader under `forward-first`: what it sells forward. */
  forward?: number;
  /** What it had sold already, if anything. */
  contracted?: number;
}

/** The errors of the sums over its plants are the sums of their errors, which overstate them. */
export type OwnerRow = Measured<
  Owner & Pick<PlantRow, 'revenue' | 'routeCharges' | 'tariffsPaid' | 'emissions' | 'carbonPaid' | 'sales'>
> & {
  /** The indexes of its plants. */
  rows: number[];
  errors: { sales?: Errors<string> };
};

export interface Route {
  from: string;
  to: string;
  /** The place that collects its tariff or pays its subsidy, where that is not `to`. */
  leviedBy?: string;
  flow: number;
  /** For each unit. Zero on a closed route, where nobody pays one. */
  rent: number;
  /** Its expectation if it names shocks; null if it has none. */
  capacity: number | null;
  /** 1 or 0 unless followers observe the shocks. */
  chanceFull: number;
  leaderFlow: number;
  /** What all shippers pay for it, of each kind. */
  transportCost: number;
  tariffRevenue: number;
  rentRevenue: number;
}

/** `name` and `key` are its `label` and `key` in `route-names.ts`. */
export type RouteRow = Measured<Route> & { name: string; key: string };

export interface Histogram {
  /** A bar for each value if there are few; otherwise for each interval between two edges. */
  values?: number[];
  edges?: number[];
  probabilities: number[];
}

export const QUANTILE_LEVELS = ['0.01', '0.05', '0.25', '0.5', '0.75', '0.95', '0.99'] as const;

/** The distribution of a price or a profit. */
export interface Spread {
  name: string;
  mean: number;
  sd: number;
  quantiles: Record<(typeof QUANTILE_LEVELS)[number], number>;
  /** For a profit, the chance of a loss. */
  chanceNegative: number;
  /** The mean of the worst 5% of outcomes. */
  expectedShortfall: number;
  histogram?: Histogram;
}

export type SpreadErrors = { name: string; quantiles: Errors<keyof Spread['quantiles']> } & Errors<
  'sd' | 'chanceNegative' | 'expectedShortfall'
>;

export interface Spreads<Row = Spread> {
  /** By market, without those whose price is null. */
  prices: Row[];
  /** By row, in the scenario's order. */
  profits: Row[];
  /** The joint profit of each owner of several plants. */
  owners: Row[];
}

export interface Risk<Row = Spread> extends Spreads<Row> {
  points: number;
  /** Every state was listed, so the figures have no sampling error. */
  isExact: boolean;
}

export type OutcomeRisk = Risk<Spread & { errors?: SpreadErrors }>;

export interface ListedStates {
  probability: number[];
  /** Where the states are the rows of one table of joint shocks: each one's place in it, from 0. */
  row?: number[];
  shocks: { name: string; values: number[] }[];
}

/** The equilibrium in each state, in columns. Of very many markets and owners, only the leaders and the largest. */
export interface States extends ListedStates {
  markets: { name: string; price: number[]; quantity: number[] }[];
  /** A count has the figures of one firm. */
  owners: { name: string; quantity: number[]; profit: number[] }[];
  /** Those that have a capacity. */
  routes: { from: string; to: string; flow: number[]; rent: number[] }[];
}
