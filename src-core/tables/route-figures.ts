import type { Entry } from '../scenario/schema';
import type { FirmRow } from './firm-rows';

export const ROUTE_FIGURES = ['cost', 'tariff', 'capacity'] as const;
export type RouteFigure = (typeof ROUTE_FIGURES)[number];

/** What a table of routes does not say of itself. */
export interface RouteReading {
  /** Without this, what the headers and cells suggest. */
  isMatrix?: boolean;
  /** What the cells of a matrix are. Without this, what its corner says, or else costs. */
  fills?: RouteFigure;
  /** Each route also runs back, unless the table says otherwise. */
  bothWays?: boolean;
  /** The rows of a matrix are where routes end. Without this, only if its corner reads "to / from". */
  isTurned?: boolean;
}

export function figureIn(row: FirmRow, figure: RouteFigure, names: readonly string[]): Entry | undefined {
  if (figure !== 'capacity' && !row.isGap(figure) && (row.isPercentage(figure) || row.isHeadedAsPercentage(figure)))
    row.fail(figure, `A ${figure} is an amount of money for each unit, and cannot be a share of the price.`);
  return row.entry(figure, names);
}
