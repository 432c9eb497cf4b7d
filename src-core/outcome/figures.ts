import { memoised } from '../support/memo';
import type { InMarket, KeyOf, Outcome, Owner, OwnerRow, Plant, PlantRow } from './outcome';

/** What any figure is called and how it is written, whatever kind of scenario it comes from. */
export interface Labelled {
  /** In a column, or a list of totals. */
  label: string;
  unit?: 'price' | 'quantity' | 'money' | 'emissions' | 'carbonPrice';
  /** In place of one of the scenario's units: the one that a game's label states. */
  ownUnit?: string;
  /** How it is written, if not as a plain number. */
  style?: 'whole' | 'percent' | 'rough';
  /** Null stands for infinite, and not for undefined. */
  mayBeInfinite?: true;
  /** It is no amount of which a missing row has none, so it has a change only where both sides have it. */
  needsBothSides?: true;
}

/** The size of a whole market or network. A small firm, market or route is judged against a share of it. */
export interface Sizes {
  price: number;
  spending: number;
  /** That share of total output, and of spending. */
  goods: number;
  money: number;
  /** Of total emissions too. */
  emissions: number;
}

export interface Declared<Row = unknown> extends Labelled {
  /** Its label beside a row's name, where that is not "Output of Alpha" or "Price in North". */
  title?: (name: string) => string;
  /** Set if its sampling error is measured: the error is judged against this size, or the figure's own if that is larger. */
  scale?: (sizes: Sizes, row: Row) => number | undefined;
  /** What a note on that error calls it, where that is not "the" and its label. */
  called?: string | ((name: string) => string);
}

/** A row of each level. */
export interface Rows {
  totals: Outcome['totals'];
  markets: Outcome['markets'][number];
  plants: PlantRow;
  owners: OwnerRow;
  routes: Outcome['routes'][number];
}

/** What a scale may read of a row. */
interface Scaled extends Record<Level, unknown> {
  plants: Plant & Partial<InMarket>;
  owners: Owner;
}

export type Level = keyof Rows;
/** The figures of a level. The rest of a row's numbers repeat the scenario, or serve only to work out a change. */
export type FigureKey<L extends Level> = Exclude<
  KeyOf<Rows[L]>,
  'count' | 'conduct' | 'fixedCost' | 'surplusFromReference' | 'carbonCap'
>;

/** The share of the whole below which a firm, a market or a route counts as small. */
export const FRINGE = 0.05;

export function sizesOf({
  price,
  quantity,
  emissions = 0,
}: Pick<Rows['totals'], 'price' | 'quantity' | 'emissions'>): Sizes {
  const level = Math.abs(price ?? 0);
  return {
    price: level,
    spending: level * quantity,
    goods: FRINGE * quantity,
    money: FRINGE * level * quantity,
    emissions: FRINGE * Math.abs(emissions),
  };
}

const itself = (): number => 0;
const price = (sizes: Sizes): number => sizes.price;
const goods = (sizes: Sizes): number => sizes.goods;
const money = (sizes: Sizes): number => sizes.money;
const spending = (sizes: Sizes): number => sizes.spending;
/** A profit is a difference that may be near zero, so it is judged against the revenue behind it. */
const turnover = (sizes: Sizes, { revenue }: Plant): number => Math.max(sizes.money, Math.abs(revenue));
const ownersTurnover = (sizes: Sizes, { quantity }: Owner): number => sizes.money + sizes.price * quantity;

const PRICE = { label: 'Price', unit: 'price', needsBothSides: true, scale: price } as const;
const HHI = { label: 'HHI', style: 'whole', needsBothSides: true, called: 'the HHI' } as const;
const CONSUMER_SURPLUS = {
  label: 'Consumer surplus',
  unit: 'money',
  mayBeInfinite: true,
  scale: money,
  called: 'consumer surplus',
} as const;
const TAX_REVENUE = { label: 'Tax revenue', unit: 'money', scale: money, called: 'tax revenue' } as const;
const WELFARE = { label: 'Welfare', unit: 'money', mayBeInfinite: true, called: 'welfare' } as const;
const OUTPUT = { label: 'Output', unit: 'quantity', scale: goods } as const;
const SHARE = { label: 'Share', style: 'percent', scale: () => FRINGE, called: 'the output' } as const;
const PROFIT = { label: 'Profit', unit: 'money' } as const;
const REVENUE = { label: 'Revenue', unit: 'money' } as const;
const ROUTE_CHARGES = { label: 'Route charges', unit: 'money' } as const;
const TARIFFS_PAID = { label: 'Tariffs paid', unit: 'money', called: 'the route charges' } as const;
const EMISSIONS = { label: 'Emissions', unit: 'emissions', scale: (sizes: Sizes) => sizes.emissions } as const;
const CARBON_PAID = { label: 'Paid for emissions', unit: 'money' } as const;
const CHANCE_FULL = {
  label: 'Chance full',
  style: 'percent',
  needsBothSides: true,
  title: (name: string) => `Chance that ${name} is full`,
  scale: () => 1,
  called: (name: string) => `how often ${name} is full`,
} as const;

/**
 * Every figure, declared once. Its key reads it from a row, and names it in the JSON, in the CSV and in its id.
 * Its error bar, its place among a sweep's outcomes and its row in a comparison all follow from here.
 */
export const FIGURES: { [L in Level]: Record<FigureKey<L>, Declared<Scaled[L]>> } = {
  totals: {
    price: PRICE,
    quantity: { label: 'Total output', unit: 'quantity', scale: itself, called: 'total output' },
    elasticity: { label: 'Elasticity of demand', style: 'rough', scale: itself, called: 'the elasticity' },
    hhi: { ...HHI, scale: itself },
    consumerSurplus: CONSUMER_SURPLUS,
    producerSurplus: { label: 'Producer surplus', unit: 'money', scale: spending, called: 'producer surplus' },
    taxRevenue: TAX_REVENUE,
    tariffRevenue: { label: 'Tariff revenue', unit: 'money', scale: money, called: 'tariff revenue' },
    rentRevenue: { label: 'Rents on full routes', unit: 'money', scale: money, called: 'the rents' },
    emissions: { ...EMISSIONS, called: 'emissions' },
    // An error in it matters as far as it moves what is paid for emissions.
    carbonPrice: {
      label: 'Carbon price',
      unit: 'carbonPrice',
      scale: (sizes) => (FRINGE * sizes.money) / sizes.emissions,
    },
    carbonRevenue: { label: 'Carbon revenue', unit: 'money', scale: money, called: 'carbon revenue' },
    carbonDamage: { label: 'Damage from emissions', unit: 'money', scale: money },
    welfare: { ...WELFARE, scale: spending },
    transportCost: { label: 'Transport costs', unit: 'money', scale: money, called: 'the cost of transport' },
    leaderQuantity: { label: "Leader's output", unit: 'quantity', scale: goods },
    leaderProfit: { label: "Leader's profit", unit: 'money', scale: spending },
    deadweightLoss: { label: 'Deadweight loss', unit: 'money', scale: money },
    firstMoverValue: { label: 'Value of moving first', unit: 'money', scale: money },
  },
  markets: {
    price: PRICE,
    quantity: { label: 'Sales', unit: 'quantity', scale: goods, called: 'sales' },
    consumerSurplus: CONSUMER_SURPLUS,
    welfare: WELFARE,
    hhi: { ...HHI, scale: () => 10_000 },
    taxRevenue: TAX_REVENUE,
  },
  plants: {
    quantity: OUTPUT,
    share: SHARE,
    revenue: { ...REVENUE, scale: turnover },
    routeCharges: { ...ROUTE_CHARGES, scale: turnover },
    tariffsPaid: { ...TARIFFS_PAID, scale: turnover },
    profit: { ...PROFIT, scale: turnover },
    marginalCost: { label: 'Marginal cost', unit: 'price', scale: price },
    averagePrice: { label: 'Average price received', unit: 'price', needsBothSides: true, scale: price },
    emissions: EMISSIONS,
    carbonPaid: CARBON_PAID,
    markup: { label: 'Markup', unit: 'price', scale: price },
    lerner: { label: 'Lerner index', style: 'percent', scale: () => 1, called: 'the markup' },
    shadowPrice: { label: 'Shadow price of capacity', unit: 'price', scale: price, called: 'the shadow price' },
    capacity: {
      label: 'Capacity',
      unit: 'quantity',
      scale: (sizes, own) => ((own.built ?? own.capacityVaries) ? sizes.goods : undefined),
    },
    chanceFull: CHANCE_FULL,
    entered: { label: 'Entered', style: 'whole', title: (name) => `Entry of ${name}` },
  },
  owners: {
    quantity: OUTPUT,
    share: SHARE,
    revenue: REVENUE,
    routeCharges: ROUTE_CHARGES,
    tariffsPaid: TARIFFS_PAID,
    emissions: EMISSIONS,
    carbonPaid: CARBON_PAID,
    profit: { ...PROFIT, scale: ownersTurnover },
    riskAdjustedProfit: { label: 'Risk-adjusted profit', unit: 'money', needsBothSides: true, scale: ownersTurnover },
    forward: { label: 'Forward sale', unit: 'quantity', scale: (sizes, own) => Math.max(sizes.goods, own.quantity) },
    contracted: { label: 'Contracted', unit: 'quantity' },
  },
  routes: {
    flow: { label: 'Flow', unit: 'quantity', scale: goods },
    leaderFlow: { label: "Leader's part", unit: 'quantity' },
    capacity: { label: 'Capacity', unit: 'quantity' },
    chanceFull: { ...CHANCE_FULL, called: (name) => `how often the route from ${name} is full` },
    rent: {
      label: 'Rent per unit',
      unit: 'price',
      title: (name) => `Rent from ${name}`,
      scale: price,
      called: 'the rent',
    },
    transportCost: { label: 'Transport in all', unit: 'money' },
    tariffRevenue: { label: 'Tariffs in all', unit: 'money' },
    rentRevenue: { label: 'Rents in all', unit: 'money' },
  },
};

/** In the table's order. */
export function keysOf<L extends Level>(level: L): FigureKey<L>[] {
  return Object.keys(FIGURES[level]) as FigureKey<L>[];
}

/** The price of several markets is their average. */
export function totalOf(kind: Outcome['kind'], key: FigureKey<'totals'>): Declared {
  return kind === 'network' && key === 'price' ? { ...PRICE, label: 'Average price' } : FIGURES.totals[key];
}

const PREPOSITIONS: Record<Level, string> = { totals: '', markets: 'in', plants: 'of', owners: 'of', routes: 'from' };

/** A figure's name in sweeps and comparisons. Totals have no row's name, and nor has a single market. */
export function idOf(level: Level | 'places', name: string, key: string): string {
  return name === '' ? key : `${level === 'plants' ? 'firms' : level}.${name}.${key}`;
}

/** Such as "Price in North". */
export function titleOf({ label, title }: Declared<never>, level: Level, name: string): string {
  return name === '' ? label : (title?.(name) ?? `${label} ${PREPOSITIONS[level]} ${name}`);
}

const withArticle = memoised((words: string) => `the ${words[0].toLowerCase()}${words.slice(1)}`);

/** What a note calls the figures of a row, such as "the price in North". */
export function phraseOf(level: Level, name: string): (figure: Declared<never>) => string {
  const where = name && ` ${PREPOSITIONS[level]} ${name}`;
  return ({ label, called }) => (typeof called === 'function' ? called(name) : (called ?? withArticle(label)) + where);
}
