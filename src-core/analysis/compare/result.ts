import { CARBON_KEYS, type CarbonKey } from '../../outcome/emissions';
import type { RouteName } from '../../outcome/route-names';
import type { Result } from '../../solve';
import type { LogitMerger } from '../logit/result';
import type { FigureChange, RowChanges } from './change';
import type { DamagesKey } from './damages';
import type { PlaceKey, RouteKey } from './network-change';
import type { OutcomeChanges } from './outcome-changes';

/** From the first scenario to another. Null where the change has no finite value. */
export interface WelfareChange extends Partial<Changes<CarbonKey>> {
  consumerSurplus: number | null;
  producerSurplus: number;
  taxRevenue: number;
  welfare: number | null;
}

/** What agencies screen a merger on. */
export interface MergerScreen {
  /** The rise in HHI with every share held as it was before. Null if nothing was made. */
  hhiAtOldShares: number | null;
  /** The least cut in each merging plant's variable cost, as a share of it, at which the price does not rise. */
  compensatingSaving: number | null;
  /** The share of their former variable cost of a unit that they then save, with output moved to the cheaper plants. */
  compensatingShare: number | null;
  /** Why the cut is null. */
  whyNoSaving?: string;
}

/** After less before. Null where that has no finite value, as for the price of a market that one side lacks. */
type Changes<Key extends string> = Record<Key, number | null>;
type Listed = Pick<RowChanges<never>, 'only'>;
type NetworkTotal =
  Exclude<keyof WelfareChange, CarbonKey> | 'price' | 'quantity' | 'tariffRevenue' | 'rentRevenue' | 'transportCost';
type MarketKey = 'price' | 'quantity' | 'consumerSurplus' | 'taxRevenue' | 'hhi';

export interface NetworkChange extends Changes<NetworkTotal>, Partial<Changes<CarbonKey>> {
  /** For a merger, each has the rise in its HHI with every share held as it was. */
  markets: (Listed & { name: string; hhiAtOldShares?: number | null } & Changes<MarketKey>)[];
  /** What consumers, the plants that stand there and the public purse gain in each place. */
  places: ({ name: string } & Changes<PlaceKey>)[];
  /** By who owns each plant after the change, with all the firms of a count. */
  owners: (Listed & { name: string } & Changes<'totalProfit'>)[];
  routes: (Listed & RouteName & Changes<RouteKey>)[];
}

/** In a network, welfare also has tariffs and rents, and a merger is screened on the market where it weighs most. */
export type MarketChange = WelfareChange & Partial<MergerScreen & Changes<DamagesKey>> & { network?: NetworkChange };

/** By the name of the figure, as in sweeps. */
export type SampledChanges = Record<string, { change: number; standardError: number }>;

export interface Comparison {
  results: Result[];
  /** One for each scenario after the first; null for programs, and unless both have an answer. */
  changes: (MarketChange | null)[];
  /** Likewise, where products change hands in a game of logit demand. */
  logit?: (LogitMerger | null)[];
  /** Likewise, where replications ran: the change in every figure, with its own error. */
  sampledChanges?: (SampledChanges | null)[];
}

function changesIn<Key extends string>(figures: Partial<Record<Key, FigureChange>>): Changes<Key> {
  const entries = Object.entries(figures) as [Key, FigureChange][];
  return Object.fromEntries(entries.map(([key, { change }]) => [key, change])) as Changes<Key>;
}

function flat<Key extends string>({ figures, ...row }: RowChanges<Key>): Listed & { name: string } & Changes<Key> {
  return { ...row, ...changesIn(figures) };
}

/** As the JSON has it, but for a merger's saving. */
export function releasedChange({ totals, hhiAtOldShares, damages, markets, network }: OutcomeChanges): MarketChange {
  const { consumerSurplus, producerSurplus, taxRevenue, welfare } = changesIn(totals);
  return {
    ...{ consumerSurplus, producerSurplus: producerSurplus ?? NaN, taxRevenue: taxRevenue ?? NaN, welfare },
    ...(totals.emissions && changesIn<CarbonKey>(Object.fromEntries(CARBON_KEYS.map((key) => [key, totals[key]])))),
    ...(hhiAtOldShares && { hhiAtOldShares: hhiAtOldShares.change }),
    ...(damages && changesIn(damages.figures)),
    ...(network && {
      network: {
        ...changesIn<NetworkTotal>(totals),
        markets: markets.map(flat<MarketKey>),
        places: network.places.map(flat),
        owners: network.profits.map(flat),
        routes: network.routes.map(({ route, only, figures }) => ({
          ...route,
          ...(only && { only }),
          ...changesIn(figures),
        })),
      },
    }),
  };
}
