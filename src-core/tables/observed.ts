import type { RiskSpec } from '../scenario/schema';
import { brief, sum } from '../support/numbers';
import { quoted } from '../support/suggest';
import { behavioursIn } from './behaviour';
import { tableError } from './cells';
import { mapColumns, OBSERVED_FIELDS } from './fields';
import { firmRows, present, SHARE_ROUNDING, type FirmRow, type Identity } from './firm-rows';
import type { DataTable } from './table';

/** A firm as observed: its output, and all that a scenario has about it, though its marginal cost may be unknown. */
export interface ObservedFirm extends Identity {
  quantity: number;
  /** (price − marginal cost)/price, at the observed output. */
  margin?: number;
  /** As in a scenario: with a `slope`, the cost of the first unit. */
  marginal?: number;
  slope?: number;
  fixed?: number;
  capacity?: number;
  count?: number;
  conduct?: number;
  mayStayOut?: boolean;
  risk?: RiskSpec;
}

/** Outputs come from a `quantity` column, or from shares of `total`. */
export function observedIn(table: DataTable, total?: number): ObservedFirm[] {
  const columns = mapColumns(table, OBSERVED_FIELDS, ['name'], []);
  const field = columns.quantity === undefined ? 'share' : 'quantity';
  if (columns[field] === undefined)
    throw tableError(
      'There is no "quantity" or "share" column. Say which one holds the outputs with --column quantity=HEADER or --column share=HEADER.',
    );
  const rows = firmRows(table, columns);
  const margins = columns.margin === undefined ? [] : marginsIn(table, rows, columns.margin);
  const behaviours = behavioursIn(rows, (row, field) => row.number(field));
  const firms = rows.map((row, i): ObservedFirm => {
    const identity = row.identity();
    requireCertain(row);
    const [marginal, slope, fixed, capacity, count] = (
      ['marginal', 'slope', 'fixed', 'capacity', 'count'] as const
    ).map((one) => row.number(one));
    return {
      ...identity,
      quantity: row.number(field) ?? row.fail(field, `The ${field} is missing.`),
      ...present({ margin: margins.at(i), marginal, slope, fixed, capacity, count }),
      ...behaviours[i],
    };
  });
  if (field === 'share') return fromShares(table, firms, total);
  rows
    .find((row) => row.isPercentage(field))
    ?.fail(field, 'This is a percentage, so the column holds shares. Head it "share", or use --column share=HEADER.');
  if (columns.share !== undefined || total !== undefined)
    table.note('The outputs in the table were used, and not the shares or a total output.');
  return firms;
}

/** One observed price and set of outputs is a market without shocks, in which nothing is built. */
function requireCertain(row: FirmRow): void {
  if (!row.isGap('capacityCost'))
    row.fail(
      'capacityCost',
      'A capacity cost cannot be calibrated: observed outputs are read as choices of output, not of capacity. Leave the column out (--column capacityCost=), and enter the cost in the calibrated market.',
    );
  if (row.isFormula('capacity'))
    row.fail(
      'capacity',
      `A calibration has no shocks or parameters, so a capacity cannot be the formula ${quoted(row.text('capacity'))}. Give the capacity that the plant had when it was observed.`,
    );
}

function fromShares(table: DataTable, firms: ObservedFirm[], total: number | undefined): ObservedFirm[] {
  const added = sum(firms.map(({ quantity, count = 1 }) => quantity * count));
  const whole = added > 10 ? 100 : 1;
  const percent = `${brief((100 * added) / whole, 5)}%`;
  if (Math.abs(added / whole - 1) > SHARE_ROUNDING) {
    throw tableError(
      `The shares add up to ${percent}, not 100%. Every firm needs a row; a row with a count stands for that many firms, each with the share given.`,
    );
  }
  if (Math.abs(added / whole - 1) > 1e-9) table.note(`The shares add up to ${percent}, and were scaled to 100%.`);
  if (total === undefined)
    table.note('No total output was given (--quantity), so it is taken as 100: outputs are percentages of the market.');
  return firms.map((firm) => ({ ...firm, quantity: (firm.quantity / added) * (total ?? 100) }));
}

/** Without a percent sign, 25 is 25% if the header says so, or if no margin in the column could be a fraction. */
export function marginsIn(table: DataTable, rows: FirmRow[], column: number): (number | undefined)[] {
  const isBare = (row: FirmRow): boolean => !row.isGap('margin') && !row.isPercentage('margin');
  const bare = rows.filter(isBare);
  const large = bare.filter((row) => (row.number('margin') ?? 0) > 1);
  const saysPercent = table.isHeadedAsPercentage(column);
  if (!saysPercent && large.length > 0 && large.length < bare.length)
    large[0].fail('margin', 'This margin is above 1 and others are not. Write them all as fractions, or all with "%".');
  if (saysPercent && bare.length > 0 && large.length === 0)
    bare[0].fail('margin', 'The header says percent, but the margins look like fractions. Write them with "%".');
  if (!saysPercent && large.length > 0)
    table.note('The margins are above 1, so they were read as percentages of the price.');
  return rows.map((row) => {
    const margin = row.number('margin');
    return margin !== undefined && isBare(row) && large.length > 0 ? margin / 100 : margin;
  });
}
