import { between, minus, plus, scaled, times, type Interval } from '../../support/interval';
import { dot, indices } from '../../support/numbers';
import type { Commitment } from './commitment';
import type { PayoffBounds } from './curve-by-move';
import type { StageSubgame } from './stage-subgame';

/** Between two moves with the same firms on the same segments, a state's slope is linear. */
export function stagePayoffBounds(
  { commitment, probabilities, hedges }: { commitment: Commitment; probabilities: Float64Array; hedges: boolean },
  a: StageSubgame,
  b: StageSubgame,
  leader: number,
): PayoffBounds {
  const [first, last] = [a.columns[leader], b.columns[leader]];
  const [from, to] = [a.positionsOf(leader), b.positionsOf(leader)];
  const isSmooth = (state: number): boolean => first.regimes[state] === last.regimes[state];
  const slopes = indices(probabilities.length).map((state) =>
    isSmooth(state)
      ? between(first.slopes[state], last.slopes[state])
      : commitment.slopeWithin(leader, from(state), to(state)),
  );
  const upperBounds = probabilities.map(() => Infinity);
  if (!hedges) return { upperBounds, slopes };

  const priceSlopes = slopes.map((_, state) =>
    isSmooth(state) ? between(first.priceSlopes[state], last.priceSlopes[state]) : between(-a.demandSlopes[state], 0),
  );
  const meanSlope = priceSlopes.reduce(
    (total, own, state) => plus(total, scaled(own, probabilities[state])),
    between(0, 0),
  );
  const agreed = between(dot(a.prices, probabilities), dot(b.prices, probabilities));
  const moves = between(a.moves[leader], b.moves[leader]);
  const settlement = (state: number): Interval =>
    plus(minus(agreed, between(a.prices[state], b.prices[state])), times(moves, minus(meanSlope, priceSlopes[state])));
  return { upperBounds, slopes: slopes.map((own, state) => plus(own, settlement(state))) };
}
