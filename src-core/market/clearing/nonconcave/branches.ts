import { AFTER, BEFORE, kinksBetween, type Side } from '../../../economics/curve';
import type { Reply } from '../../../economics/firm-cost';
import { outputGrid, type PlantCost } from '../../../economics/plant-cost';
import { interiorReply } from '../../../economics/single-plant';
import { bracketedRoot, closerEnd } from '../../../optimize/root';
import { indices } from '../../../support/numbers';
import { ABSENT, perceivedSlope, type Branch, type Terms } from '../../producer';
import { SAME_SLOPE } from './flat-replies';

/** Local peaks of one firm's profit. */
const MOST_PEAKS = 4;

/** A plant's marginal cost at an output, and its slope. */
interface Node {
  output: number;
  cost: number;
  rise: number;
}

/** Idle, at capacity, or at the first, second, … local peak of profit from the top. */
export function branchesOf(plant: PlantCost, top: number, conduct = 1): Branch[] {
  const last = Math.min(plant.limit, top);
  const kinks = kinksBetween(plant.kinks, 0, last);
  const nodeAt = (output: number, side: Side): Node => ({
    output,
    cost: plant.marginalCost(output, side),
    rise: plant.curvature(output, side),
  });
  const grid = [
    ...outputGrid(last).flatMap((output) => (kinks.includes(output) ? [] : [nodeAt(output, BEFORE)])),
    ...kinks.flatMap((output) => [nodeAt(output, BEFORE), nodeAt(output, AFTER)]),
  ].sort((a, b) => a.output - b.output);

  function peaksAt({ price, demandSlope, curvature }: Terms): Reply[] {
    const peaks: Reply[] = [];
    const marginalProfit = ({ output, cost }: Node): number => price - demandSlope * output - cost;
    function rootBetween(a: Node, b: Node, f: (node: Node) => number): Node {
      const at = (output: number): Node => nodeAt(output, b.output - output < output - a.output ? BEFORE : AFTER);
      return at(
        closerEnd(
          bracketedRoot((output) => f(at(output)), { low: a.output, high: b.output, atLow: f(a), atHigh: f(b) }),
        ),
      );
    }
    function search(a: Node, b: Node): void {
      if (marginalProfit(a) > 0 === marginalProfit(b) > 0) return;
      const isStep = a.output === b.output;
      const { output, rise } = isStep ? a : rootBetween(a, b, marginalProfit);
      // A profit that is level without end has no peak, and following it would only chase rounding.
      const leastBend = plant.limit < Infinity ? 0 : SAME_SLOPE * demandSlope;
      if (isStep ? marginalProfit(a) > 0 : curvature * output - 2 * demandSlope - rise <= -leastBend)
        peaks.push(interiorReply(plant, output, demandSlope));
    }
    for (let k = grid.length - 2; k >= 0; k--) {
      const [a, b] = [grid[k], grid[k + 1]];
      // Two roots that are about to meet share a cell, on the two sides of a turn.
      const turns = a.output < b.output && (a.rise + demandSlope) * (b.rise + demandSlope) < 0;
      const turn = turns ? rootBetween(a, b, ({ rise }) => rise + demandSlope) : undefined;
      search(turn ?? a, b);
      if (turn) search(a, turn);
    }
    return peaks;
  }
  // Every active set asks about the same totals.
  const known = new Map<number, { demandSlope: number; peaks: Reply[] }>();
  const peaks = (terms: Terms): Reply[] => {
    let found = known.get(terms.total);
    if (found?.demandSlope !== terms.demandSlope)
      known.set(terms.total, (found = { demandSlope: terms.demandSlope, peaks: peaksAt(terms) }));
    return found.peaks;
  };

  const idle: Branch = ({ price }) =>
    price <= plant.marginal ? { output: 0, responsiveness: 0, activeSet: 0 } : ABSENT;
  const full: Branch = ({ price, demandSlope }) =>
    plant.limit < Infinity && price - demandSlope * plant.limit >= plant.marginalCost(plant.limit, BEFORE)
      ? { output: plant.limit, responsiveness: 0, activeSet: 1 }
      : ABSENT;
  const interior = indices(MOST_PEAKS).map((rank): Branch => (terms) => {
    const found = peaks(terms);
    return rank < found.length ? { ...found[rank], activeSet: 8 * found[rank].activeSet + found.length } : ABSENT;
  });
  const asPerceived =
    (branch: Branch): Branch =>
    (terms) =>
      branch({
        ...terms,
        demandSlope: perceivedSlope(terms.demandSlope, conduct),
        curvature: conduct ** 2 * terms.curvature,
      });
  return conduct === 1 ? [idle, full, ...interior] : [idle, full, ...interior].map(asPerceived);
}
