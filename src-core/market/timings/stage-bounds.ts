import { between, minus, plus, scaled, times, type Interval } from '../../support/interval';
import { dot } from '../../support/numbers';
import type { SlopeBounds } from './curve-by-move';
import type { Stage, StageSubgame } from './stage-subgame';

/** Between two moves with the same firms on the same segments, a state's slope is linear. */
export function addStageSlopes(
  stage: Stage,
  a: StageSubgame,
  b: StageSubgame,
  leader: number,
  slopes: SlopeBounds,
): void {
  const [first, last] = [a.columnsOf(leader), b.columnsOf(leader)];
  const [from, to] = [a.positionsOf(leader), b.positionsOf(leader)];
  const settlementIn = stage.hedges(leader) ? settlementSlopes(stage, a, b, leader) : undefined;
  for (let state = 0; state < first.slopes.length; state++) {
    const selling =
      first.regimes[state] === last.regimes[state]
        ? between(first.slopes[state], last.slopes[state])
        : stage.commitment.slopeWithin(leader, from(state), to(state));
    const { low, high } = settlementIn ? plus(selling, settlementIn(state)) : selling;
    slopes.add(state, low, high);
  }
}

/** Bounds on the slope of what a forward sale settles for in each state. */
function settlementSlopes(
  { economy: { probabilities } }: Stage,
  a: StageSubgame,
  b: StageSubgame,
  leader: number,
): (state: number) => Interval {
  const [first, last] = [a.columnsOf(leader), b.columnsOf(leader)];
  const priceSlopeIn = (state: number): Interval =>
    first.regimes[state] === last.regimes[state]
      ? between(first.priceSlopes[state], last.priceSlopes[state])
      : between(-a.demandSlopes[state], 0);
  const meanSlope = probabilities.reduce(
    (total, probability, state) => plus(total, scaled(priceSlopeIn(state), probability)),
    between(0, 0),
  );
  const agreed = between(dot(a.prices, probabilities), dot(b.prices, probabilities));
  const moves = between(a.moves[leader], b.moves[leader]);
  return (state) =>
    plus(minus(agreed, between(a.prices[state], b.prices[state])), times(moves, minus(meanSlope, priceSlopeIn(state))));
}
