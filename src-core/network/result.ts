import type { FirmOutcome, MarketOutcome, OwnerOutcome, Spread, SpreadErrors, StateTable } from '../market/result';

/** Expected figures for one market. docs/network-model.md defines each. */
export interface DestinationOutcome {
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

/** Expected figures for a row of the scenario; with a count, for one of its firms. */
export interface ShipperOutcome extends Pick<
  FirmOutcome,
  'name' | 'role' | 'owner' | 'count' | 'conduct' | 'capacity' | 'capacityVaries' | 'state' | 'quantity' | 'share'
> {
  location: string;
  /** Net of taxes. */
  revenue: number;
  /** Transport costs, tariffs and rents. */
  routeCharges: number;
  /** The part of those that is tariffs. */
  tariffsPaid: number;
  profit: number;
  marginalCost: number | null;
  /** By market's name. */
  sales: Record<string, number>;
}

export interface NetworkOwnerOutcome extends Pick<OwnerOutcome, 'name' | 'role' | 'quantity' | 'share' | 'profit'> {
  sales: Record<string, number>;
}

export interface RouteOutcome {
  from: string;
  to: string;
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

export interface NetworkOutcome {
  markets: DestinationOutcome[];
  /** In the scenario's order, as are the markets and the routes. */
  firms: ShipperOutcome[];
  /** In the order of their first rows. */
  owners: NetworkOwnerOutcome[];
  routes: RouteOutcome[];
  leader: string | null;
  /** The markets' expected prices, weighted by their expected quantities. Null when nothing is sold. */
  price: number | null;
  quantity: number;
  /** The sum of the next five. Null where consumer surplus is infinite. */
  welfare: number | null;
  consumerSurplus: number | null;
  producerSurplus: number;
  taxRevenue: number;
  tariffRevenue: number;
  rentRevenue: number;
  /** Used up in shipping, and so no part of welfare. */
  transportCost: number;
}

export interface NetworkRisk {
  points: number;
  /** Every state was listed, so the figures have no sampling error. */
  isExact: boolean;
  /** By market, without those whose price is null. */
  prices: Spread[];
  /** By row, in the scenario's order. */
  profits: Spread[];
  /** The joint profit of each owner of several plants. */
  owners: Spread[];
}

/** The equilibrium in each state, in columns. Of very many markets and owners, only the largest. */
export interface NetworkStateTable extends Omit<StateTable, 'price' | 'quantity'> {
  markets: { name: string; price: number[]; quantity: number[] }[];
  /** Those that have a capacity. */
  routes: { from: string; to: string; flow: number[]; rent: number[] }[];
}

/** The error of each figure, in the place that the figure has in the result. */
type Errors<Key extends string> = Partial<Record<Key, number>>;

export const NETWORK_TOTALS = [
  'price',
  'quantity',
  'welfare',
  'consumerSurplus',
  'producerSurplus',
  'taxRevenue',
  'tariffRevenue',
  'rentRevenue',
  'transportCost',
] as const;

export interface NetworkOutcomeErrors extends Errors<(typeof NETWORK_TOTALS)[number]> {
  markets: Errors<'price' | 'quantity' | 'consumerSurplus' | 'hhi' | 'taxRevenue'>[];
  firms: Errors<'quantity' | 'share' | 'revenue' | 'routeCharges' | 'tariffsPaid' | 'profit' | 'marginalCost'>[];
  owners: (Errors<'quantity' | 'share' | 'profit'> & { sales?: Record<string, number | undefined> })[];
  routes: Errors<'flow' | 'rent' | 'chanceFull'>[];
}

export type NetworkRiskErrors = Record<'prices' | 'profits' | 'owners', SpreadErrors[]>;

/** What an answer says of a network. */
export interface NetworkResult extends NetworkOutcome {
  /** Where the optimum is `local` and a bound is known: no plan earns the leader more than `profit`, which is `gap` above the objective. */
  bound?: { profit: number; gap: number };
  /** Where it was solved as a single market: how it was shown that no firm could do better. */
  evidence?: MarketOutcome['evidence'];
  /** Absent when nothing is uncertain, and without details. */
  risk?: NetworkRisk;
  /** With details, where every state is listed and there are several. */
  states?: NetworkStateTable;
  /** Of the figures that were sampled, where replications ran. */
  standardErrors?: Partial<NetworkOutcomeErrors> & { risk?: NetworkRiskErrors };
  /** Where asked for: each market's consumer surplus without the area under demand up to a reference output. */
  surplusFromReference?: (number | null)[];
}
