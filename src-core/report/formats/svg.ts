import { scalesOf, type Scale } from '../charts/axes';
import { shareOf, ticksOf } from '../charts/ticks';
import { narrowed, roomInLetters, widthInLetters } from '../text-width';
import { HEAT_BORDER, heatKey } from '../charts/heat';
import type { AxisChart, BarChart, BarSeries, HeatChart, Series, XY } from '../model';
import { keyColour, LIGHT, paint, PALE } from '../charts/palette';
import { element, escaped, picture } from './svg-elements';

export interface SvgOptions {
  width: number;
  height: number;
  font: string;
}

interface Frame {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

const SIZE = 8;
/** A generous width of one character, for laying out text without measuring it. */
const CHARACTER = 0.56 * SIZE;
const LEGEND_LINE = 12;
/** Between the labels of two ticks, side by side and one above the other. */
const TICK_GAP = { across: 1.5 * SIZE, up: SIZE };
const theme = LIGHT;

function label(text: string, x: number, y: number, anchor: string, extra: Record<string, string> = {}): string {
  return element('text', { x, y, 'text-anchor': anchor, fill: theme.ink, ...extra }, escaped(text));
}

function rule(x1: number, y1: number, x2: number, y2: number, stroke: string): string {
  return element('line', { x1, y1, x2, y2, stroke, 'stroke-width': 0.5 });
}

function box(
  x1: number,
  y1: number,
  x2: number,
  y2: number,
  fill: string,
  extra: Record<string, string | number> = {},
): string {
  return element('rect', {
    x: Math.min(x1, x2),
    y: Math.min(y1, y2),
    width: Math.abs(x2 - x1),
    height: Math.abs(y2 - y1),
    fill,
    ...extra,
  });
}

function placing(scale: Scale, from: number, to: number): (value: number) => number {
  return (value) => from + shareOf(scale, value) * (to - from);
}

/** A chart as vector graphics, from the definition that the screen draws. */
export function toSvg(chart: AxisChart, { width, height, font }: SvgOptions): string {
  const { x, y } = scalesOf(chart);
  const legend = layOutLegend(chart, width);
  const [top, bottom] = [chart.kind === 'heat' ? 6 + LEGEND_LINE : 6, height - 28 - legend.lines * LEGEND_LINE];
  const yTicks = y ? ticksOf(y, bottom - top, () => SIZE + TICK_GAP.up) : [];
  const names =
    chart.kind === 'bars'
      ? chart.labels.map((name) => narrowed(name, Math.floor((0.42 * width) / CHARACTER)))
      : yTicks.map(({ text }) => text);
  // A short name such as "Home" has no narrow letters to make up for its wide ones, so bars leave room for one more.
  const left = Math.max(...names.map(y ? widthInLetters : roomInLetters), 1) * CHARACTER + (y ? 18 : 4 + CHARACTER);
  const frame = { left, right: width - 16, top, bottom };
  const xTicks = ticksOf(x, frame.right - left, (text) => text.length * CHARACTER + TICK_GAP.across);
  // A long label at the end of the axis moves in, or the edge would cut it.
  const centreOf = (value: number, text: string): number => Math.min(atX(value), width - (text.length * CHARACTER) / 2);
  const atX = placing(x, frame.left, frame.right);

  const parts = [
    box(0, 0, width, height, theme.paper),
    ...xTicks.flatMap(({ value, text }) => [
      rule(atX(value), frame.top, atX(value), frame.bottom, value === 0 ? theme.muted : theme.grid),
      label(text, centreOf(value, text), frame.bottom + 11, 'middle', { fill: theme.muted }),
    ]),
    label(narrowed(x.label, 60), (frame.left + frame.right) / 2, frame.bottom + 23, 'middle'),
  ];
  if (chart.kind === 'bars') parts.push(...bars(chart, names, frame, atX));
  else if (y) {
    const atY = placing(y, frame.bottom, frame.top);
    const middle = (frame.top + frame.bottom) / 2;
    const place = (point: XY): XY => ({ x: atX(point.x), y: atY(point.y) });
    parts.push(
      ...yTicks.flatMap(({ value, text }) => [
        rule(frame.left, atY(value), frame.right, atY(value), value === 0 ? theme.muted : theme.grid),
        label(text, frame.left - 4, atY(value) + 3, 'end', { fill: theme.muted }),
      ]),
      label(narrowed(y.label, Math.floor(height / CHARACTER)), 0, 0, 'middle', {
        transform: `translate(8 ${middle.toFixed(1)}) rotate(-90)`,
      }),
      ...(chart.kind === 'heat' ? heat(chart, place) : chart.series.map((series) => draw(series, place))),
    );
  }
  // No axis says what the colours stand for.
  if (chart.kind === 'heat') {
    const heading = narrowed(chart.valueLabel, Math.floor((frame.right - left) / CHARACTER));
    parts.push(label(heading, (left + frame.right) / 2, LEGEND_LINE, 'middle', { 'font-weight': 'bold' }));
  }
  parts.push(rule(frame.left, frame.bottom, frame.right, frame.bottom, theme.muted), ...legend.draw(frame.bottom + 36));
  return picture({ width, height, font, title: chart.title }, SIZE, parts);
}

function bars(chart: BarChart, names: string[], frame: Frame, atX: (value: number) => number): string[] {
  const pitch = (frame.bottom - frame.top) / names.length;
  const half = Math.min(0.35 * pitch, 9);
  return names.flatMap((name, k) => {
    const middle = frame.top + (k + 0.5) * pitch;
    const drawn = chart.series.map(({ ranges, colours, look }) =>
      bar(look, atX(ranges[k][0]), atX(ranges[k][1]), middle, half, paint(colours[k], theme)),
    );
    return [label(name, frame.left - 4, middle + 3, 'end'), ...drawn];
  });
}

function bar(look: BarSeries['look'], from: number, to: number, middle: number, half: number, fill: string): string {
  if (look === 'tick') return box(from - 0.6, middle - half - 1, to + 0.6, middle + half + 1, fill);
  return box(from, middle - half, to, middle + half, fill, look === 'pale' ? { 'fill-opacity': PALE } : {});
}

function heat(chart: HeatChart, place: (point: XY) => XY): string[] {
  const { fill } = heatKey(chart);
  const { x: width, y: height } = chart.cellSize;
  const cells = chart.cells.map(({ x, y, value }) => {
    if (value === null) return mark('cross', place({ x, y }), theme.muted);
    const [from, to] = [place({ x: x - width / 2, y: y - height / 2 }), place({ x: x + width / 2, y: y + height / 2 })];
    // The outline closes the hairline that a viewer would leave between neighbours.
    return box(from.x, from.y, to.x, to.y, fill(value), { stroke: fill(value), 'stroke-width': 0.3 });
  });
  const d = path(chart.borders.flatMap((ends) => [...ends.map(place), null]));
  return [
    ...cells,
    ...(d
      ? [element('path', { d, fill: 'none', stroke: HEAT_BORDER, 'stroke-width': 1.2, 'stroke-linecap': 'square' })]
      : []),
    ...(chart.mark ? [mark('ring', place(chart.mark), theme.ink)] : []),
  ];
}

function path(points: (XY | null)[]): string {
  return points
    .map((point, k) =>
      point ? `${k === 0 || !points[k - 1] ? 'M' : 'L'}${point.x.toFixed(2)} ${point.y.toFixed(2)}` : '',
    )
    .join('');
}

function draw(series: Series, place: (point: XY) => XY): string {
  const colour = paint(series.colour, theme);
  switch (series.type) {
    case 'line':
      return element('path', {
        d: path(series.points.map((point) => point && place(point))),
        fill: 'none',
        stroke: colour,
        'stroke-width': 1.3,
        'stroke-linejoin': 'round',
        ...(series.isDashed && { 'stroke-dasharray': '3 2' }),
      });
    case 'band': {
      const outline = [
        ...series.points.map(({ x, high }) => ({ x, y: high })),
        ...series.points.map(({ x, low }) => ({ x, y: low })).reverse(),
      ];
      return element('path', { d: `${path(outline.map(place))}Z`, fill: colour, 'fill-opacity': 0.16 });
    }
    case 'area':
      return element('path', { d: `${path(series.points.map(place))}Z`, fill: colour, 'fill-opacity': 0.7 });
    case 'marks':
      return series.points.map((point) => mark(series.shape, place(point), colour)).join('');
    case 'columns':
      return series.points
        .map(({ x, y }) => {
          const [foot, head] = [place({ x: x - 0.46 * series.width, y: 0 }), place({ x: x + 0.46 * series.width, y })];
          return box(foot.x, foot.y, head.x, head.y, colour, { 'fill-opacity': 0.7 });
        })
        .join('');
  }
}

function mark(shape: Extract<Series, { type: 'marks' }>['shape'], { x, y }: XY, colour: string): string {
  const start = `M${x.toFixed(2)} ${y.toFixed(2)}`;
  if (shape === 'diamond') return element('path', { d: `${start}m0 -3.4l3.4 3.4l-3.4 3.4l-3.4 -3.4Z`, fill: colour });
  if (shape === 'cross')
    return element('path', {
      d: `${start}m-2.2 -2.2l4.4 4.4m0 -4.4l-4.4 4.4`,
      fill: 'none',
      stroke: colour,
      'stroke-width': 1,
    });
  return element('circle', {
    cx: x,
    cy: y,
    r: 2.4,
    fill: shape === 'ring' ? theme.paper : colour,
    stroke: colour,
    'stroke-width': 1,
  });
}

function layOutLegend(chart: AxisChart, width: number): { lines: number; draw: (top: number) => string[] } {
  const swatch =
    (colour: string, opacity = 1) =>
    ({ x, y }: XY) =>
      box(x - 5, y - 3, x + 5, y + 3, colour, { 'fill-opacity': opacity });
  const keyOf = (series: Series): ((at: XY) => string) => {
    if (series.type === 'marks') return (at) => mark(series.shape, at, paint(series.colour, theme));
    if (series.type === 'line')
      return ({ x, y }) => draw({ ...series, points: [-5, 5].map((shift) => ({ x: x + shift, y })) }, (point) => point);
    return swatch(paint(series.colour, theme), series.type === 'band' ? 0.16 : 1);
  };
  const barKey =
    ({ look, colours }: BarSeries) =>
    ({ x, y }: XY): string => {
      const half = look === 'tick' ? 0 : 5;
      return bar(look, x - half, x + half, y, 3, paint(keyColour(colours), theme));
    };
  const entries =
    chart.kind === 'heat'
      ? heatKey(chart).legend.map(({ text, colour }) => ({ text, key: swatch(colour) }))
      : chart.kind === 'bars'
        ? chart.series.map((series) => ({ text: series.label, key: barKey(series) }))
        : chart.series.map((series) => ({ text: series.label, key: keyOf(series) }));

  let [x, line] = [Infinity, -1];
  const placed = entries.flatMap(({ text, key }) => {
    if (text === undefined) return [];
    const shown = narrowed(text, 36);
    const length = 22 + widthInLetters(shown) * CHARACTER * 0.92;
    if (x + length > width) [x, line] = [14, line + 1];
    x += length;
    return [{ shown, key, x: x - length, line }];
  });
  return {
    lines: line + 1,
    draw: (top) =>
      placed.flatMap(({ shown, key, x: at, line: row }) => [
        key({ x: at + 5, y: top + row * LEGEND_LINE - 3 }),
        label(shown, at + 13, top + row * LEGEND_LINE, 'start'),
      ]),
  };
}
