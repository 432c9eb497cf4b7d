import type { Curves } from '../../market/result';
import type { Colour, Series, XY } from '../model';

type Shape = Extract<Series, { type: 'marks' }>['shape'];

/** No points give no series, so the legend names nothing that is not drawn. */
export function marks(label: string, shape: Shape, points: XY[], colour: Colour = 'ink'): Series[] {
  return points.length > 0 ? [{ type: 'marks', label, shape, colour, points }] : [];
}

export function demandLine(demand: Curves['demand'], colour: Colour): Series & { type: 'line'; points: XY[] } {
  const label = demand.some(({ low, high }) => low < high) ? 'Expected demand' : 'Demand';
  return { type: 'line', label, colour, points: demand.map(({ quantity: x, price: y }) => ({ x, y })) };
}

/** A curve that is not joined across a gap or a jump. A dashed line spans each jump, as in a textbook. */
export function lineWithJumps<Point extends { afterGap?: true; afterJump?: true }>(
  points: Point[],
  place: (point: Point) => XY,
  style: { label?: string; colour: Colour; isDashed?: boolean },
): Series[] {
  const pieces = points.flatMap((point) => [...((point.afterGap ?? point.afterJump) ? [null] : []), place(point)]);
  const jumps = points.flatMap((point, k) =>
    point.afterJump && k > 0 ? [place(points[k - 1]), place(point), null] : [],
  );
  const line: Series = { type: 'line', ...style, points: pieces };
  return jumps.length > 0 ? [line, { type: 'line', colour: style.colour, isDashed: true, points: jumps }] : [line];
}

/** The part of an unbroken line that lies between two heights. */
export function between(points: XY[], low: number, high: number): XY[] {
  return points.flatMap((point, k) => {
    const before = points[Math.max(0, k - 1)];
    const crossings = (before.y > point.y ? [high, low] : [low, high])
      .filter((y) => (before.y - y) * (point.y - y) < 0)
      .map((y) => ({ x: before.x + ((y - before.y) / (point.y - before.y)) * (point.x - before.x), y }));
    return point.y >= low && point.y <= high ? [...crossings, point] : crossings;
  });
}
