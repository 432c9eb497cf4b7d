import { sum } from 'd3-array';
import type { ObservedProductsSpec } from '../scenario/schema';
import { unlessInvalid } from '../support/errors';
import { tableError } from './cells';
import { mapColumns, PRODUCT_FIELDS, suggests } from './fields';
import { firmRows, ownersSpeltAlike, present, type FirmRow } from './firm-rows';
import { marginsIn } from './observed';
import type { DataTable } from './table';

/** Products as observed. Shares come from a column of them, or from quantities, which then also give `total`. */
export function productsIn(table: DataTable): Pick<ObservedProductsSpec, 'products' | 'total'> {
  const { product, seller: owner, ...found } = mapColumns(table, PRODUCT_FIELDS, ['price'], []);
  const name = product ?? owner;
  if (name === undefined)
    throw tableError('There is no "product" column. Say which one holds the names with --column product=HEADER.');
  const field = found.share === undefined ? 'quantity' : 'share';
  if (found[field] === undefined)
    throw tableError(
      'There is no "share" or "quantity" column. Say which one holds the shares with --column share=HEADER.',
    );
  if (owner === undefined) table.note('There is no "owner" column, so each product has an owner of its own.');
  const rows = firmRows(table, { ...found, name, owner }, false);
  const required = (row: FirmRow, own: 'price' | typeof field): number => {
    const value = row.number(own) ?? row.fail(own, `The ${own} is missing.`);
    return value > 0 ? value : row.fail(own, `Under logit demand every ${own} is above zero. Leave this product out.`);
  };
  const sales = rows.map((row) => required(row, field));
  const total = field === 'quantity' ? sum(sales) : undefined;
  if (total !== undefined && rows.some((row) => row.isPercentage(field)))
    rows[0].fail(field, 'The column holds percentages, so head it "share", or use --column share=HEADER.');
  if (field === 'share' && found.quantity !== undefined) table.note('The shares were used, and not the quantities.');
  const isBare = (row: FirmRow): boolean => !row.isPercentage(field);
  const isInHundredths = rows.some((row, j) => isBare(row) && (sales[j] > 1 || row.isHeadedAsPercentage(field)));
  const margins = found.margin === undefined ? [] : marginsIn(table, rows, found.margin);
  const nests = ownersSpeltAlike(
    table,
    rows.map((row) => row.label('nest')),
    'Nests',
  );
  if (margins.some((margin, j) => margin !== undefined && !rows[j].isGap('marginal')))
    table.note('Where a product has both a margin and a marginal cost, the margin was used.');
  const products = rows.map((row, j) => {
    const { name: own, owner: seller } = row.identity();
    const [price, cost] = [required(row, 'price'), row.number('marginal')];
    const margin = margins.at(j) ?? (cost === undefined ? undefined : 1 - cost / price);
    const share = Number((sales[j] / (total ?? (isInHundredths && isBare(row) ? 100 : 1))).toPrecision(15));
    return { name: own, ...present({ owner: seller, nest: nests[j] }), price, share, ...present({ margin }) };
  });
  return { products, ...present({ total }) };
}

/** Whether the rows have prices that differ, which a market with one price cannot meet. */
export function hasOwnPrices(table: DataTable): boolean {
  return table.headers.some((header, column) => {
    if (!suggests(header, 'price') && !/\bprices?\b/i.test(header.replace(/_/g, ' '))) return false;
    if (suggests(header, 'margin') || /taker|elasticit/i.test(header)) return false;
    const prices = table.rows.flatMap((row) => {
      // A price that cannot be read is a fault only where it is used.
      const price = unlessInvalid(() => table.number(row, column));
      return price instanceof Error ? table.shown(row, column) : (price ?? []);
    });
    return new Set(prices).size > 1;
  });
}

/** For a calibration of one price to a table that has several. */
export const OWN_PRICES =
  'The rows have prices of their own, which linear and isoelastic demand ignore: they take every firm to sell one good at one price. Logit demand (--form logit) meets each price.';
