import { group } from 'd3-array';
import { plusMultiple } from '../../../linear/vectors';
import { GOLDSTEIN, type Balance } from '../../../optimize/goldstein';
import type { Judgement } from '../../../smpec/solve-exact';
import { brief, dot, sum } from '../../../support/numbers';
import type { Player } from '../../model';
import type { ShadowPrice } from './problem';
import type { Response } from './reduced';
import type { Responses, Row } from './responses';
import { mixtureAt } from './ties';

/** What the slopes around a leader's choice certify. `constraints` is its largest violation. */
export function judgementOf(
  { reading, residual: stationarity, isOnKink }: Balance<Response>,
  constraints: number,
): Judgement {
  const { residual: complementarity, biactive } = reading.solution;
  const residuals = { constraints, complementarity, stationarity };
  const isBalanced = stationarity <= GOLDSTEIN.residual;
  const isSmooth = biactive().length === 0 && !isOnKink;
  return {
    certificate: {
      certifier: 'implicit',
      stationarity: !isBalanced ? 'none' : isSmooth ? 'strong' : 'C',
      residual: Math.max(...Object.values(residuals)),
      residuals,
      tolerance: GOLDSTEIN.radius,
      licq: null,
      strictComplementarity: isSmooth,
      // A line has only two sides, and both were read.
      noDescentBranch: isSmooth || reading.x.length <= 1 ? isBalanced : null,
      secondOrder: null,
    },
    refusal: undefined,
    doubts: isBalanced
      ? []
      : [
          `This is the best choice found, but the slopes around it do not show it to be optimal (residual ${brief(stationarity, 2)}).`,
        ],
  };
}

/** The weights that balance the slopes are the multipliers. That of a constraint in every state falls on its worst states. */
export function shadowPricesFrom(
  { residual, shares }: Balance<Response>,
  { sense }: Player,
  rows: Row[],
  responses: Responses,
  units: Float64Array,
): ShadowPrice[] {
  if (!(residual <= GOLDSTEIN.residual)) return [];
  const multiplierOf = ({ solution }: Response, weights: Float64Array, row: number): number => {
    const unscaled = weights.map((weight, k) => (weight * units[0]) / units[k]);
    const mixture = mixtureAt(solution);
    return unscaled[row] + (mixture?.row === row ? dot(unscaled, mixture.rates) : 0);
  };
  return [...group(rows.keys(), (r) => rows[r].constraint)].map(([constraint, own]) => {
    const parts = own.flatMap((r) =>
      shares.map(({ reading, weights }) => ({
        price: -sense * rows[r].sign * multiplierOf(reading, weights, 1 + r),
        states: () => responses.worstStates(reading.solution.x, r),
      })),
    );
    const value = sum(parts.map(({ price }) => price));
    if (!constraint.expr.random) return { constraint, value };
    const columns = parts.map(({ price, states }): Float64Array => states().map((density) => price * density));
    return { constraint, value, byState: columns.reduce((all, column) => plusMultiple(all, column, 1)) };
  });
}
