import { max } from 'd3-array';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import type { Flow, FlowChart, Place, XY } from '../model';
import { formatNumber } from '../number-format';
import { wrapped } from '../text-width';
import { arranged, type Arrangement } from './arrange';
import type { Box, Size } from './layout';
import { arrow, baselines, LINE, outline, sizeOfText, type Shape } from './shapes';

/** What the window, the PDF and a saved picture all draw. */
export interface Diagram extends Size {
  /** Each with its own origin and scale. */
  layers: { at: XY; scale: number; shapes: Shape[] }[];
  title: string;
  /** All that is drawn, in words. */
  description: string;
}

/** As tall as fits a page with its title. */
const MOST_HEIGHT = 560;
/** Text would be under six points. Rather than shrink further, the least flows are left out. */
const LEAST_SCALE = 0.75;
const MARGIN = 3;
const PITCH = LINE + 2;
/** The room for a name, the most generous first. The last decides how many flows are drawn. */
const NAME_ROOMS = [
  { letters: 36, lines: 2 },
  { letters: 18, lines: 4 },
  { letters: 18, lines: 2 },
  { letters: 18, lines: 1 },
];
/** A longer name is worth this much shrinking, but no turn of the layout. */
const NAME_SCALE = 0.95;
const THICKNESS = { least: 0.8, most: 4.5 };
const PADDING = { place: { width: 6, height: 4 }, label: { width: 2.5, height: 1 } };

type NameRoom = (typeof NAME_ROOMS)[number];

export function diagramOf(chart: FlowChart, width: number): Diagram {
  const room = { width: width - 2 * MARGIN, height: MOST_HEIGHT };
  const largest = max(chart.flows, ({ share }) => share) ?? 0;
  const thicknessOf = ({ share }: Flow): number =>
    Math.max(THICKNESS.least, share > 0 ? (THICKNESS.most * share) / largest : 0);
  const arrangementOf = (flows: Flow[], forName: NameRoom): Arrangement => {
    const isWhole = flows.length === chart.flows.length;
    const sizes = chart.places.flatMap((place, k) =>
      isWhole || flows.some(({ from, to }) => from === k || to === k)
        ? [[k, sizeOfText([...nameOf(place, forName), ...place.lines], PADDING.place)] as const]
        : [],
    );
    const links = flows.map((flow) => ({
      from: flow.from,
      to: flow.to,
      weight: flow.share,
      thickness: 5 + 1.2 * thicknessOf(flow),
      label: sizeOfText(flow.lines, PADDING.label),
    }));
    return arranged(new Map(sizes), links, room);
  };
  let { flows } = chart;
  let forName = NAME_ROOMS[NAME_ROOMS.length - 1];
  let arrangement = arrangementOf(flows, forName);
  while (arrangement.scale < LEAST_SCALE && flows.length > 1) {
    const kept = Math.floor(0.85 * flows.length);
    flows = flows.filter(({ rank }) => rank < kept);
    arrangement = arrangementOf(flows, forName);
  }
  const hasCutName = chart.places.some((place) => nameOf(place, forName)[0] !== plainName(place));
  for (const roomier of hasCutName ? NAME_ROOMS.slice(0, -1) : []) {
    const tried = arrangementOf(flows, roomier);
    if (!isAsGood(tried, arrangement)) continue;
    [forName, arrangement] = [roomier, tried];
    break;
  }

  const { islands, scale } = arrangement;
  const places = islands.flatMap(({ layout }) => [...layout.boxes.keys()]).map((place) => chart.places[place]);
  const omissions = omissionsOf(chart, flows, places);
  // Above the picture, since the foot of a tall one is out of sight.
  const heading = omissions.map((text, k) => caption(text, { x: 0, y: (k + 0.5) * PITCH }, 'ink'));
  const start = MARGIN + PITCH * omissions.length;
  const layers = islands.map(({ layout: { boxes, courses, isUpright }, links, at }) => ({
    at: { x: (width - scale * arrangement.width) / 2 + scale * at.x, y: start + scale * at.y },
    scale,
    shapes: [
      ...courses.flatMap(({ points }, k) =>
        flowShapes(flows[links[k]].state, points, isUpright, thicknessOf(flows[links[k]])),
      ),
      ...courses.flatMap(({ label }, k) => labelShapes(flows[links[k]], label)),
      ...[...boxes].flatMap(([place, box]) => placeShapes(chart.places[place], box, forName)),
    ],
  }));
  const legend = legendOf(flows, places, width);
  const top = start + scale * arrangement.height + 8;
  return {
    width,
    height: Math.ceil(top + legend.height),
    layers: [
      { at: { x: 0, y: 0 }, scale: 1, shapes: heading },
      ...layers,
      { at: { x: 0, y: top }, scale: 1, shapes: legend.shapes },
    ],
    title: chart.title,
    description: [
      ...omissions,
      ...places.map(
        ({ name, isMarket, lines }) => `${[`${isMarket ? 'Market' : 'Place'} ${name}`, ...lines].join(', ')}.`,
      ),
      ...flows.map(
        ({ from, to, lines }) => `From ${chart.places[from].name} to ${chart.places[to].name}: ${lines.join(', ')}.`,
      ),
    ].join(' '),
  };
}

function isAsGood(tried: Arrangement, tight: Arrangement): boolean {
  const isTurned = tried.islands.some(({ layout }, k) => layout.isUpright !== tight.islands[k].layout.isUpright);
  return !isTurned && tried.scale >= Math.max(LEAST_SCALE, NAME_SCALE * tight.scale);
}

function plainName({ name }: Place): string {
  return name.replace(/\s+/g, ' ');
}

function nameOf(place: Place, { letters, lines }: NameRoom): string[] {
  return wrapped(plainName(place), letters, lines);
}

/** One line that starts at a point. */
function caption(text: string, at: XY, fill: 'ink' | 'muted'): Shape {
  return { x: at.x, y: baselines(at, 1)[0], text, fill, anchor: 'start' };
}

function textShapes(
  lines: string[],
  at: XY,
  style: (line: number) => { fill: 'ink' | 'muted'; isBold?: boolean },
): Shape[] {
  return baselines(at, lines.length).map((y, k) => ({
    ...style(k),
    x: at.x,
    y,
    text: lines[k],
    anchor: 'middle' as const,
  }));
}

function frameOf(isMarket: boolean, box: Box): Shape {
  return isMarket
    ? { path: outline(box, 0), fill: 'grid', stroke: 'ink', width: 0.8 }
    : { path: outline(box, Math.min(7, box.height / 2)), fill: 'paper', stroke: 'muted', width: 0.8 };
}

function placeShapes(place: Place, box: Box, forName: NameRoom): Shape[] {
  const name = nameOf(place, forName);
  const lines = textShapes([...name, ...place.lines], box, (k) => ({ fill: 'ink', isBold: k < name.length }));
  return [frameOf(place.isMarket, box), ...lines];
}

function flowShapes(state: Flow['state'], points: XY[], isUpright: boolean, width: number): Shape[] {
  const { line, head } = arrow(points, isUpright, width);
  const ink = ({ full: 'full', used: 'accent', unused: 'muted' } as const)[state];
  return [
    { path: line, stroke: ink, width, dashes: state === 'unused' ? '2.5 2.5' : undefined },
    { path: head, fill: ink },
  ];
}

/** A full route's label has a frame and says so, for those who cannot tell its colour. */
function tagOf(state: Flow['state'], box: Box): Shape {
  return { path: outline(box, 2), fill: 'paper', ...(state === 'full' && { stroke: 'full', width: 1.2 }) };
}

function labelShapes({ state, lines }: Flow, box: Box): Shape[] {
  return [
    tagOf(state, box),
    ...textShapes(lines, box, (k) => ({
      fill: state === 'unused' ? 'muted' : 'ink',
      isBold: lines[k].includes('full'),
    })),
  ];
}

/** Says what is not drawn. It is part of the picture, so that a saved one cannot mislead. */
function omissionsOf({ routes, hasEveryPlace, ...all }: FlowChart, flows: Flow[], places: Place[]): string[] {
  const used = flows.filter(({ state }) => state !== 'unused');
  const unused = routes.unused - (flows.length - used.length);
  const sentences: string[] = [];
  if (used.length < routes.used) {
    const which = used.some(({ state }) => state === 'full')
      ? 'full routes first, then the largest flows'
      : 'the largest flows';
    sentences.push(
      `Only ${used.length} of the ${counted(routes.used)} routes in use are drawn: ${which}.`,
      `They carry ${formatNumber(sum(used.map(({ share }) => share)), 'percent')} of all flow. A place's figures count all its routes.`,
    );
  } else if (unused > 0)
    sentences.push(
      unused > 1
        ? `${counted(unused)} routes that carry nothing are not drawn.`
        : 'One route that carries nothing is not drawn.',
    );
  if (used.length === routes.used && !(hasEveryPlace && places.length === all.places.length))
    sentences.push('Places that no flow touches are not drawn.');
  return sentences;
}

function legendOf(flows: Flow[], places: Place[], width: number): { shapes: Shape[]; height: number } {
  const has = (wanted: Flow['state']): boolean => flows.some(({ state }) => state === wanted);
  const ofPlace = (isMarket: boolean) => (at: XY) => [frameOf(isMarket, { ...at, width: 18, height: 8 })];
  const ofFlow =
    (state: Flow['state']) =>
    ({ x, y }: XY): Shape[] => [
      ...flowShapes(
        state,
        [-11, 11].map((shift) => ({ x: x + shift, y })),
        false,
        state === 'unused' ? THICKNESS.least : 1.6,
      ),
      ...(state === 'full' ? [tagOf(state, { x: x - 3, y, width: 7, height: 6 })] : []),
    ];
  const keys = [
    { text: 'Market', isUsed: places.some(({ isMarket }) => isMarket), draw: ofPlace(true) },
    { text: 'Other place', isUsed: places.some(({ isMarket }) => !isMarket), draw: ofPlace(false) },
    { text: 'Flow, by width', isUsed: has('used'), draw: ofFlow('used') },
    { text: 'Full route', isUsed: has('full'), draw: ofFlow('full') },
    { text: 'No flow', isUsed: has('unused'), draw: ofFlow('unused') },
  ].filter(({ isUsed }) => isUsed);
  const shapes: Shape[] = [];

  let [x, y] = [0, PITCH / 2];
  for (const { text, draw } of keys) {
    const length = 28 + sizeOfText([text], PADDING.label).width;
    if (x + length > width) [x, y] = [0, y + PITCH];
    shapes.push(...draw({ x: x + 12, y }), caption(text, { x: x + 26, y }, 'muted'));
    x += length;
  }
  return { shapes, height: y + PITCH / 2 };
}
