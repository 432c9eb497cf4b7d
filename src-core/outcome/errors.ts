import type { Figure } from '../sampling/figures';
import { byName } from '../smpec/solution';
import { quoted } from '../support/suggest';
import { flattened, leadersTotal, type OutcomeErrors, type Parts } from './assemble';
import { FIGURES, FRINGE, phraseOf, sizesOf, totalOf, type Declared, type Sizes } from './figures';
import { QUANTILE_LEVELS, type Errors, type Spread, type SpreadErrors, type Spreads } from './outcome';

/** Is shown each figure in turn, and gives its error. */
export type ErrorOf = (label: string, value: number | null | undefined, scale: number) => number | undefined;

/** One walk over the figures serves both to list them and to put their errors in place, so the two cannot fall out of step. */
export type Walk<T> = (errorOf: ErrorOf) => T;

/** Owners times markets up to which each sale has an error bar. */
const MOST_SALES = 5000;

export function figuresOf(walk: Walk<unknown>): Figure[] {
  const figures: Figure[] = [];
  walk((label, value, scale) => {
    figures.push({ label, value: value ?? NaN, scale: Math.max(Math.abs(value ?? 0), scale || 0) });
    return undefined;
  });
  return figures;
}

export function errorsOf<T>(walk: Walk<T>, errors: number[]): T {
  let next = 0;
  return walk((_, value) => {
    const error = errors[next++];
    return typeof value === 'number' && Number.isFinite(error) ? error : undefined;
  });
}

/** Over the figures that the row has and the table gives a scale. A null one keeps its place, since another sample may give it a value. */
export function rowWalk<Key extends string, Row>(
  table: Record<Key, Declared<Row>>,
  row: Row & Partial<Record<NoInfer<Key>, number | null>>,
  sizes: Sizes,
  phrase: (figure: Declared<Row>) => string,
): Walk<Errors<Key>> {
  return (errorOf) => {
    const errors: Errors<Key> = {};
    for (const key in table) {
      const scale = row[key] === undefined ? undefined : table[key].scale?.(sizes, row);
      const error = scale === undefined ? undefined : errorOf(phrase(table[key]), row[key], scale);
      if (error !== undefined) errors[key] = error;
    }
    return errors;
  };
}

export function errorWalk({ kind, markets, plants, owners, routes, ...parts }: Parts): Walk<OutcomeErrors> {
  const [leaderQuantity, leaderProfit] = [leadersTotal(plants, 'quantity'), leadersTotal(plants, 'profit')];
  const totals = { ...parts.totals, leaderQuantity, leaderProfit };
  const sizes = sizesOf(totals);
  // A single market's figures are the totals.
  const places = kind === 'network' ? markets : [];
  const names = places.length * owners.length <= MOST_SALES ? places.map(({ name }) => name) : [];
  const ofTotals = { ...FIGURES.totals, price: totalOf(kind, 'price') };
  return (errorOf) => ({
    totals: rowWalk(ofTotals, totals, sizes, phraseOf('totals', ''))(errorOf),
    markets: places.map((row) => rowWalk(FIGURES.markets, row, sizes, phraseOf('markets', quoted(row.name)))(errorOf)),
    plants: plants.map((row) =>
      rowWalk(FIGURES.plants, flattened(row), sizes, phraseOf('plants', quoted(row.name)))(errorOf),
    ),
    owners: owners.map((row) => {
      const name = quoted(row.name);
      const errors = rowWalk(FIGURES.owners, row, sizes, phraseOf('owners', name))(errorOf);
      const ofSales = (market: string): number | undefined =>
        errorOf(`the sales of ${name}`, row.sales?.[market], Math.max(sizes.goods, row.quantity));
      return names.length > 0 ? { ...errors, sales: byName(names, names.map(ofSales)) } : errors;
    }),
    routes: routes.map((row) =>
      rowWalk(FIGURES.routes, row, sizes, phraseOf('routes', `${quoted(row.from)} to ${quoted(row.to)}`))(errorOf),
    ),
  });
}

export function riskWalk({ prices, profits, owners }: Spreads, outcome: Parts): Walk<Spreads<SpreadErrors>> {
  const { money } = sizesOf(outcome.totals);
  return (errorOf) => {
    const ofProfit = (of: Spread, revenue: number): SpreadErrors =>
      spreadErrors(errorOf, of, `the risk of ${quoted(of.name)}`, Math.max(money, Math.abs(revenue)));
    const where = ({ name }: Spread): string => (outcome.kind === 'network' ? ` in ${quoted(name)}` : '');
    return {
      prices: prices.map((of) => spreadErrors(errorOf, of, `the risk of the price${where(of)}`, 0)),
      profits: profits.map((of, row) => ofProfit(of, outcome.plants[row].revenue)),
      owners: owners.map((of) => ofProfit(of, 0)),
    };
  };
}

export function spreadErrors(errorOf: ErrorOf, of: Spread, label: string, size: number): SpreadErrors {
  const scale = Math.max(size, Math.abs(of.mean), of.sd);
  const quantiles: SpreadErrors['quantiles'] = {};
  for (const level of QUANTILE_LEVELS) quantiles[level] = errorOf(label, of.quantiles[level], scale);
  return {
    name: of.name,
    sd: errorOf(label, of.sd, FRINGE * scale),
    quantiles,
    chanceNegative: errorOf(label, of.chanceNegative, 1),
    expectedShortfall: errorOf(label, of.expectedShortfall, scale),
  };
}
