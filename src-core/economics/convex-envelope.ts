import { bracketedRoot, closerEnd } from '../optimize/root';
import { boundary } from '../optimize/scan';
import type { Interval } from '../support/interval';
import { clamp } from '../support/numbers';
import { arcsOf, linearArc, type Arc } from './arcs';
import { AFTER, BEFORE, bendAt, kinksBetween, type Side } from './curve';
import { meritOrderOf } from './least-cost';
import { outputGrid, type PlantCost } from './plant-cost';

/** A range of outputs on which a plant's cost is convex, with the best output there at a price. */
interface ConvexPiece extends Interval {
  supply: (price: number, side: Side) => number;
}

/** A linear piece of the envelope, below a non-convex part of the cost. The plant attains it only at the ends. */
export interface LinearPiece extends Interval {
  marginalCost: number;
}

/** The greatest convex function under a plant's cost on a range of outputs. */
export interface Envelope {
  arcs: Arc[];
  linearPieces: LinearPiece[];
}

/** A plant whose marginal cost falls somewhere below `top`, taken apart once so that any range's envelope is quick. */
export class NonconvexCost {
  private readonly pieces: ConvexPiece[];

  constructor(
    private readonly plant: PlantCost,
    top: number,
  ) {
    this.pieces = convexRanges(plant, top).map(({ low, high }) => {
      const order = meritOrderOf({ plants: [plant], weights: [1], arcs: arcsOf(plant, 0, low, high), fixed: 0 });
      return { low, high, supply: (price, side) => low + order.reply(price, 0, side).output };
    });
  }

  envelope({ low, high }: Interval): Envelope {
    const inside = this.pieces
      .filter((piece) => piece.high >= low && piece.low <= high)
      .map(({ supply, ...piece }): ConvexPiece => ({
        low: Math.max(low, piece.low),
        high: Math.min(high, piece.high),
        supply: (price, side) => clamp(supply(price, side), Math.max(low, piece.low), Math.min(high, piece.high)),
      }))
      .filter((piece) => piece.low < piece.high);
    const point = (output: number): ConvexPiece => ({ low: output, high: output, supply: () => output });
    if (inside.at(0)?.low !== low) inside.unshift(point(low));
    if (inside.at(-1)?.high !== high) inside.push(point(high));

    // Each piece takes over at the price where it first earns more than the one before; some never do.
    const hull: { piece: ConvexPiece; entryPrice: number }[] = [];
    for (const piece of inside) {
      let entryPrice = -Infinity;
      for (let last = hull.at(-1); last; last = hull.at(-1)) {
        entryPrice = this.commonTangent(last.piece, piece);
        if (entryPrice > last.entryPrice) break;
        hull.pop();
      }
      hull.push({ piece, entryPrice });
    }

    const envelope: Envelope = { arcs: [], linearPieces: [] };
    let reached = low;
    hull.forEach(({ piece, entryPrice }, k) => {
      const from = k === 0 ? low : Math.max(reached, piece.supply(entryPrice, BEFORE));
      const to = k === hull.length - 1 ? high : Math.max(from, piece.supply(hull[k + 1].entryPrice, AFTER));
      if (from > reached) {
        envelope.arcs.push(linearArc(0, reached, from, entryPrice, 0));
        envelope.linearPieces.push({ low: reached, high: from, marginalCost: entryPrice });
      }
      envelope.arcs.push(...arcsOf(this.plant, 0, from, to));
      reached = to;
    });
    return envelope;
  }

  /** The price at which the best outputs on two pieces earn the same. */
  private commonTangent(first: ConvexPiece, second: ConvexPiece): number {
    const { plant } = this;
    const advantage = (price: number): number => {
      const [less, more] = [first.supply(price, BEFORE), second.supply(price, AFTER)];
      return price * (more - less) - (plant.cost(more) - plant.cost(less));
    };
    const chord = (plant.cost(second.high) - plant.cost(first.low)) / (second.high - first.low);
    if (first.low === first.high && second.low === second.high) return chord;
    const atChord = advantage(chord);
    let [other, atOther] = [chord, atChord];
    for (let step = Math.abs(chord) || 1; atOther * atChord > 0; step *= 4) {
      other = chord - Math.sign(atChord) * step;
      atOther = advantage(other);
    }
    return closerEnd(
      bracketedRoot(
        advantage,
        other < chord
          ? { low: other, high: chord, atLow: atOther, atHigh: atChord }
          : { low: chord, high: other, atLow: atChord, atHigh: atOther },
      ),
    );
  }
}

function convexRanges(plant: PlantCost, top: number): Interval[] {
  const { curve } = plant;
  if (!curve) return plant.slope >= 0 ? [{ low: 0, high: top }] : [];
  const ends = [0, ...kinksBetween(curve.kinks, 0, top), top];
  const grid = outputGrid(top);
  const ranges: Interval[] = [];
  ends.slice(1).forEach((end, k) => {
    const start = ends[k];
    const isConvexAt = (output: number): boolean =>
      curve.at(output, end - output < output - start ? BEFORE : AFTER).curvature >= 0;
    const outputs = [start, ...grid.filter((output) => output > start && output < end), end];
    outputs.slice(1).forEach((to, i) => {
      const from = outputs[i];
      const atEnd = isConvexAt(to);
      const atStart = from === 0 ? atEnd : isConvexAt(from);
      if (!atStart && !atEnd) return;
      const low = atStart ? from : boundary(isConvexAt, to, from)[0];
      const high = atEnd ? to : boundary(isConvexAt, from, to)[0];
      const last = ranges.at(-1);
      if (last?.high === low && !(low === start && bendAt(curve, start) < 0)) last.high = high;
      else ranges.push({ low, high });
    });
  });
  return ranges.filter(({ low, high }) => low < high);
}
