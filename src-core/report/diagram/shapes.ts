import type { XY } from '../model';
import { roomInLetters } from '../text-width';
import type { Box, Size } from './layout';

export const FONT_SIZE = 8;
export const LINE = 9.6;
/** A generous width of one character, for laying out text without measuring it. */
const CHARACTER = 0.56 * FONT_SIZE;

/** A colour of the theme, or that of a full route. */
export type Ink = 'paper' | 'ink' | 'muted' | 'accent' | 'grid' | 'full';

export type Shape =
  | { path: string; fill?: Ink; stroke?: Ink; width?: number; dashes?: string }
  | (XY & { text: string; fill: Ink; isBold?: boolean; anchor: 'start' | 'middle' });

export function sizeOfText(lines: string[], padding: Size): Size {
  return {
    width: CHARACTER * Math.max(...lines.map(roomInLetters)) + 2 * padding.width,
    height: LINE * lines.length + 2 * padding.height,
  };
}

/** The baseline of each of some lines that are centred on a point. */
export function baselines({ y }: XY, count: number): number[] {
  return Array.from({ length: count }, (_, k) => y + (k - (count - 1) / 2) * LINE + 0.35 * FONT_SIZE);
}

function point({ x, y }: XY): string {
  return `${x.toFixed(2)} ${y.toFixed(2)}`;
}

export function outline({ x, y, width, height }: Box, radius: number): string {
  const [left, right, top, bottom] = [x - width / 2, x + width / 2, y - height / 2, y + height / 2];
  const corner = (atX: number, atY: number, from: XY, to: XY): string =>
    `${point({ x: atX + from.x * radius, y: atY + from.y * radius })}Q${point({ x: atX, y: atY })} ${point({ x: atX + to.x * radius, y: atY + to.y * radius })}`;
  const [east, west, north, south] = [
    { x: 1, y: 0 },
    { x: -1, y: 0 },
    { x: 0, y: -1 },
    { x: 0, y: 1 },
  ];
  return `M${corner(left, top, south, east)}L${corner(right, top, west, south)}L${corner(right, bottom, north, west)}L${corner(left, bottom, east, north)}Z`;
}

/** A line through the points that runs along the layout at each, and the head that ends it. */
export function arrow(points: XY[], isUpright: boolean, width: number): { line: string; head: string } {
  const along = isUpright ? 'y' : 'x';
  const across = isUpright ? 'x' : 'y';
  const tip = points[points.length - 1];
  const way = Math.sign(tip[along] - points[0][along]);
  const [length, half] = [4.5 + 0.5 * width, 2 + 0.6 * width];
  const base = { ...tip, [along]: tip[along] - way * length };
  const course = points.map((at) => (way * (at[along] - base[along]) > 0 ? base : at));
  const stretches = course.slice(1).map((to, k) => {
    const middle = (course[k][along] + to[along]) / 2;
    return `C${point({ ...course[k], [along]: middle })} ${point({ ...to, [along]: middle })} ${point(to)}`;
  });
  const wings = [-half, half].map((side) => point({ ...base, [across]: base[across] + side }));
  return { line: `M${point(course[0])}${stretches.join('')}`, head: `M${point(tip)}L${wings.join('L')}Z` };
}
