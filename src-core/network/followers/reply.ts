/** The followers' equilibrium in one state. */
export interface Reply {
  /** By variable. */
  quantities: Float64Array;
  /** By row: a market's total, a route's rent, or a node's potential. */
  rows: Float64Array;
}
