import type { OutcomeErrors } from '../outcome/assemble';
import type {
  CarbonTotals,
  Destination,
  OnRoutes,
  Owner,
  Plant,
  Risk,
  Route,
  SpreadErrors,
  Spreads,
  States,
  Totals,
} from '../outcome/outcome';

export type DestinationOutcome = Destination;
export interface ShipperOutcome extends Plant, OnRoutes {}
export interface NetworkOwnerOutcome
  extends Omit<Owner, 'riskAdjustedProfit' | 'forward' | 'contracted'>, Pick<OnRoutes, 'sales'> {}
export type RouteOutcome = Route;

type OfAMarket = 'elasticity' | 'hhi' | 'leaderQuantity' | 'leaderProfit' | 'deadweightLoss' | 'firstMoverValue';

export interface NetworkOutcome extends Required<Omit<Totals, OfAMarket | keyof CarbonTotals>>, Partial<CarbonTotals> {
  markets: DestinationOutcome[];
  /** In the scenario's order, as are the markets and the routes. */
  firms: ShipperOutcome[];
  /** In the order of their first rows. */
  owners: NetworkOwnerOutcome[];
  routes: RouteOutcome[];
  leader: string | null;
}

export type NetworkRisk = Risk;

/** The error of each figure, in the place that the figure has in the result. */
export type NetworkOutcomeErrors = OutcomeErrors['totals'] &
  Pick<OutcomeErrors, 'markets' | 'owners' | 'routes'> & { firms: OutcomeErrors['plants'] };

/** What an answer says of a network. */
export interface NetworkResult extends NetworkOutcome {
  /** Where the optimum is `local` and a bound is known: no plan earns the leader more than `profit`, which is `gap` above the objective. */
  bound?: { profit: number; gap: number };
  /** Where it was solved as a single market: how it was shown that no firm could do better. */
  evidence?: 'bounds' | 'grid';
  /** Absent when nothing is uncertain, and without details. */
  risk?: NetworkRisk;
  /** With details, where every state is listed and there are several. */
  states?: States;
  /** Of the figures that were sampled, where replications ran. */
  standardErrors?: Partial<NetworkOutcomeErrors> & { risk?: Spreads<SpreadErrors> };
  /** Where asked for: each market's consumer surplus without the area under demand up to a reference output. */
  surplusFromReference?: (number | null)[];
}
