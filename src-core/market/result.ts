import type { CarbonKey } from '../outcome/emissions';
import type { FigureKey } from '../outcome/figures';
import type {
  CarbonTotals,
  Errors,
  InMarket,
  Owner,
  Plant,
  Risk as Risks,
  Spread,
  SpreadErrors,
  Spreads,
  States,
  Totals,
} from '../outcome/outcome';

export interface FirmOutcome extends Plant, InMarket {}
export type OwnerOutcome = Owner;

/** `deterred`: out, but in if the leaders ignored the threat. `blockaded`: out even then. */
export type EntryRegime = 'blockaded' | 'deterred' | 'accommodated';

/** The leaders' total move and objective under some plan. The move is an output, a capacity or a forward sale, as the timing has it. */
export interface Plan {
  output: number;
  profit: number;
}

/** A follower that may stay out. */
export interface Candidate {
  name: string;
  count: number;
  entered: number;
  /** How many more would be in if the leaders ignored the threat of entry. */
  deterred: number;
  /** What one more of them would earn by joining; null if all are in. */
  profitByJoining: number | null;
}

export interface Entry {
  candidates: Candidate[];
  /** `deterred` if any candidate is; otherwise `accommodated` if any is in. Null with no leader in the market. */
  regime: EntryRegime | null;
  /** The least that the leaders must make for no candidate to enter; null if they cannot. */
  limitOutput: number | null;
  /** Where entry is deterred: what the leaders would do beside the same firms, if no other could enter. */
  unthreatened?: Plan;
  /** Where entry is deterred: their profit then, less their profit here. */
  costOfDeterrence?: number;
  /** Where a single leader deters entry: its best among the outputs that let more in. */
  accommodating?: Plan;
  /** Where a single leader lets some in: its best among the outputs that keep all out, if it has any. */
  deterring?: Plan;
}

/** An equilibrium between several leaders. */
export interface LeadersEquilibrium {
  price: number;
  /** Their moves, in the order of the leaders in `owners`; expected outputs under `all-observe`. */
  outputs: number[];
}

type Shares = 'consumerSurplus' | 'producerSurplus' | 'taxRevenue';

export interface MarketOutcome
  extends Required<Pick<Totals, 'quantity' | 'elasticity' | 'hhi' | Shares | 'welfare'>>, Partial<CarbonTotals> {
  price: number;
  firms: FirmOutcome[];
  /** In the order of their first rows. */
  owners: OwnerOutcome[];
  /** Null unless there is exactly one. */
  leader: string | null;
  /** Followers whom the leader's output only just keeps out. */
  deterred: string[];
  /** The most that any follower could gain by another output. */
  largestFollowerGain: number;
  /** With several leaders: the most that any of them could gain by another output, over its whole range. */
  largestLeaderGain?: number;
  /** With several leaders: those found besides the one shown. */
  otherEquilibria?: LeadersEquilibrium[];
  /** Where a follower may stay out. */
  entry?: Entry;
  /** What the leader's optimum and the check of the followers rest on: bounds that prove them, or only a grid. */
  evidence?: 'bounds' | 'grid';
  /** Where many splits of the total are equilibria: the range of each follower's expected output over them. */
  splits?: { name: string; least: number; most: number }[];
  /** Of the figures that were sampled, where replications ran. */
  standardErrors?: MarketErrors;
}

export interface RegimeOutcome extends Pick<MarketOutcome, 'price' | 'quantity' | 'hhi' | Shares | CarbonKey> {
  leaderProfit: number | null;
  /** Against a planner who levies no tax and counts the damage from emissions; null where that benchmark does not exist. */
  deadweightLoss: number | null;
}

export type Benchmark = RegimeOutcome | { unavailable: string };

export interface Welfare {
  deadweightLoss: number | null;
  /** The leader's profit less what it would earn under Cournot. */
  firstMoverValue: number | null;
  benchmarks: { cournot: Benchmark; competition: Benchmark; cartel: Benchmark };
  /** Why a figure above is null although the market has it, or is one of many. */
  welfareNotes?: string[];
}

export interface Risk extends Omit<Risks, 'prices'> {
  price: Spread;
}

/** `output` is the leader's move, whatever the timing makes that, and `profit` its objective. */
export interface ProfitPoint {
  output: number;
  profit: number;
  /** The expected output of each series in `Curves.reactions`. */
  replies: number[];
  /** The followers have no equilibrium for some outputs just before this one. */
  afterGap?: true;
  /** Other firms are in the market than at the point before, which has the same output: profit jumps between the two. */
  afterJump?: true;
}

/** A plant's place in the merit order: its expected marginal cost runs from `firstCost` to `lastCost` over its output. */
export interface MeritStep {
  row: number;
  from: number;
  to: number;
  firstCost: number;
  lastCost: number;
}

/** One leader's best output against the other's. */
export interface ReactionCurve {
  leader: string;
  points: { rival: number; reply: number; afterJump?: true }[];
}

/** What one of a leader's moves would give. `shortfall` is the mean of the worst outcomes: its own tail under CVaR, otherwise 5%. */
export interface FrontierPoint {
  move: number;
  expectedProfit: number;
  sd: number;
  shortfall: number;
  objective: number;
}

export interface Curves {
  /** The expected price, and its 5% and 95% quantiles. */
  demand: { quantity: number; price: number; low: number; high: number }[];
  profit: ProfitPoint[];
  kinks: { output: number; profit: number }[];
  peaks: { output: number; profit: number }[];
  /** The rows that each series of replies adds up: a plant, or all of a follower's. A last one of several followers is the rest. */
  reactions: number[][];
  /** Beside followers who are not Cournot: the expected price that consumers pay against the leaders' output, once the followers have replied. */
  residualDemand?: { output: number; price: number }[];
  /** Beside such followers, where plants have capacities: all that are in the market, by rising cost, with the tax that consumers would pay on top. */
  meritOrder?: MeritStep[];
  /** With exactly two leaders. */
  reactionCurves?: ReactionCurve[];
  /** For a single leader with an attitude to risk and a move before the shocks, by rising move. Its own move is among them. */
  frontier?: FrontierPoint[];
  /** Where the states are listed: the price that is reached or passed with each chance, which rises from 0 to 1. */
  duration?: { share: number; price: number }[];
}

/** What the shocks and the firms' attitudes to them change. */
export interface UncertaintyEffects {
  /** With one leader and a move before the shocks: its best move with every shock at its mean, and the objective that this gives up. */
  planOnMeans?: { move: number; loss: number };
  /**
   * In an uncertain market: the equilibrium with every shock at its mean, if there is one. `changesDecisions` is false
   * if every choice made before the shocks, and every expected output, is the same as here, within the sampling error.
   */
  onMeans?: { price: number; quantity: number; changesDecisions: boolean };
  /**
   * For each firm whose attitude to risk bears on a choice: its expected output and profit if it were neutral. The other
   * firms keep their attitudes unless `allAtOnce`. `profitGivenUp` is that profit less its own, and may be below zero.
   */
  caution?: {
    firms: { name: string; quantityIfNeutral: number; profitIfNeutral: number; profitGivenUp: number }[];
    allAtOnce: boolean;
  };
}

/** The equilibrium in each state, in columns. */
export interface StateTable extends Omit<States, 'markets' | 'routes'> {
  price: number[];
  quantity: number[];
}

/** The figures that take further solving or sampling. */
export interface MarketDetails extends Welfare, UncertaintyEffects {
  /** Where every state is listed, and there are several. */
  states?: StateTable;
  /** Absent when nothing is uncertain. */
  risk?: Risk;
  curves: Curves;
}

export type RegimeErrors = Errors<keyof RegimeOutcome>;

/** The error of each figure, in the place that the figure has in the result. */
export interface OutcomeErrors extends Errors<FigureKey<'totals'>> {
  firms: ({ name: string } & Errors<FigureKey<'plants'>>)[];
  /** Only for owners of several plants, and those with an attitude to risk or a forward sale. */
  owners?: ({ name: string } & Errors<FigureKey<'owners'>>)[];
}

export interface WelfareErrors extends Errors<'deadweightLoss' | 'firstMoverValue'> {
  benchmarks: Record<keyof Welfare['benchmarks'], RegimeErrors>;
}

export interface EffectErrors {
  planOnMeans?: Errors<'move' | 'loss'>;
  caution?: ({ name: string } & Errors<'quantityIfNeutral' | 'profitIfNeutral' | 'profitGivenUp'>)[];
  entry?: Errors<'limitOutput' | 'costOfDeterrence'>;
}

export interface MarketErrors extends Partial<OutcomeErrors>, Partial<WelfareErrors>, EffectErrors {
  risk?: Omit<Spreads<SpreadErrors>, 'prices'> & { price: SpreadErrors };
}
