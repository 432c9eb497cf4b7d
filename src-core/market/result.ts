/** Expected figures for a row of the scenario; with a count, for one of its firms. docs/model.md defines each. */
export interface FirmOutcome {
  name: string;
  role: 'leader' | 'follower';
  owner: string;
  count: number;
  /** Where economies of scale leave only some of a count producing: how many. The figures are those of one of them. */
  entered?: number;
  capacity: number | null;
  /** `sometimes` is for a follower who observes the shocks and is idle or full only in some states. */
  state: 'active' | 'idle' | 'at-capacity' | 'sometimes-idle' | 'sometimes-at-capacity';
  quantity: number;
  share: number | null;
  revenue: number;
  profit: number;
  fixedCost: number;
  marginalCost: number | null;
  markup: number | null;
  lerner: number | null;
  shadowPrice: number | null;
}

/** How many firms a row's figures stand for. */
export function producing({ count, entered = count }: FirmOutcome): number {
  return entered;
}

export interface MarketOutcome {
  price: number;
  quantity: number;
  elasticity: number | null;
  hhi: number | null;
  /** Null where it is infinite. */
  consumerSurplus: number | null;
  producerSurplus: number;
  taxRevenue: number;
  firms: FirmOutcome[];
  leader: string | null;
  /** Followers whom the leader's output only just keeps out. */
  deterred: string[];
  /** The most that any follower could gain by another output. */
  largestFollowerGain: number;
  /** What the leader's optimum and the check of the followers rest on: bounds that prove them, or only a grid. */
  evidence?: 'bounds' | 'grid';
  /** Where many splits of the total are equilibria: the range of each follower's expected output over them. */
  splits?: { name: string; least: number; most: number }[];
  /** Of the figures that were sampled, where replications ran. */
  standardErrors?: MarketErrors;
}

export interface RegimeOutcome {
  price: number;
  quantity: number;
  hhi: number | null;
  leaderProfit: number | null;
  consumerSurplus: number | null;
  producerSurplus: number;
  taxRevenue: number;
  /** Against perfect competition without taxes; null where that benchmark does not exist. */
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

export interface Histogram {
  /** A bar for each value if there are few; otherwise for each interval between two edges. */
  values?: number[];
  edges?: number[];
  probabilities: number[];
}

export const QUANTILE_LEVELS = ['0.01', '0.05', '0.25', '0.5', '0.75', '0.95', '0.99'] as const;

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

export interface Risk {
  points: number;
  /** Every state was listed, so the figures have no sampling error. */
  isExact: boolean;
  price: Spread;
  /** By row, in the scenario's order. */
  profits: Spread[];
  /** The joint profit of each owner of several plants. */
  owners: Spread[];
}

export interface ProfitPoint {
  output: number;
  profit: number;
  /** The expected output of each series in `Curves.reactions`. */
  replies: number[];
  /** The followers have no equilibrium for some outputs just before this one. */
  afterGap?: true;
}

export interface Curves {
  /** The expected price, and its 5% and 95% quantiles. */
  demand: { quantity: number; price: number; low: number; high: number }[];
  profit: ProfitPoint[];
  kinks: { output: number; profit: number }[];
  peaks: { output: number; profit: number }[];
  /** The followers drawn one by one, by row; a last series with several rows stands for the rest. */
  reactions: number[][];
}

/** The figures that take further solving or sampling. */
export interface MarketDetails extends Welfare {
  /** Absent when nothing is uncertain. */
  risk?: Risk;
  curves: Curves;
}

/** The error of each figure, in the place that the figure has in the result. Absent where the figure is. */
type Errors<Key extends string> = Partial<Record<Key, number>>;

export type FirmFigure =
  'quantity' | 'share' | 'revenue' | 'profit' | 'marginalCost' | 'markup' | 'lerner' | 'shadowPrice';
export type FirmErrors = { name: string } & Errors<FirmFigure>;
export type RegimeErrors = Errors<keyof RegimeOutcome>;
export type SpreadErrors = { name: string; quantiles: Errors<keyof Spread['quantiles']> } & Errors<
  'sd' | 'chanceNegative' | 'expectedShortfall'
>;

export interface OutcomeErrors extends Errors<
  Exclude<keyof RegimeOutcome, 'deadweightLoss'> | 'elasticity' | 'welfare' | 'leaderQuantity'
> {
  firms: FirmErrors[];
}

export interface WelfareErrors extends Errors<'deadweightLoss' | 'firstMoverValue'> {
  benchmarks: Record<keyof Welfare['benchmarks'], RegimeErrors>;
}

export interface RiskErrors {
  price: SpreadErrors;
  profits: SpreadErrors[];
  owners: SpreadErrors[];
}

export interface MarketErrors extends Partial<OutcomeErrors>, Partial<WelfareErrors> {
  risk?: RiskErrors;
}
