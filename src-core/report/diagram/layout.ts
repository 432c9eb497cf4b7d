import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import { max, sort } from 'd3-array';
import { sum } from '../../support/numbers';
import type { XY } from '../model';

export interface Size {
  width: number;
  height: number;
}

/** Around its centre. */
export type Box = XY & Size;

export interface Link {
  from: number;
  to: number;
  /** In a cycle, the lightest link runs against the layout. */
  weight: number;
  /** The room that it needs where it meets a place. */
  thickness: number;
  label: Size;
}

export interface Layout extends Size {
  /** Whether the links run down the page, and not across it. */
  isUpright: boolean;
  /** By place. */
  boxes: Map<number, Box>;
  /** By link: its label, and its course from its start to its end. Each stretch leaves and arrives along the layout. */
  courses: { label: Box; points: XY[] }[];
}

const GAP = { ranks: 44, places: 12, links: 6 };
/** Where there is room, ranks move apart by this factor, or until a tall layout is square. That eases the curves. */
const STRETCH = 1.5;

/** Places in ranks, by dagre. A link runs straight past each rank, so it never passes through a place or a label. */
export function laidOut(sizes: Map<number, Size>, links: Link[], isUpright: boolean, room: number): Layout {
  // An upright layout is one from left to right with its axes swapped.
  const turned = ({ width, height }: Size): Size => (isUpright ? { width: height, height: width } : { width, height });
  const backward = backwardOf(links);
  const edges = links.map(({ from, to }, k) => {
    const isBackward = backward.has(k);
    return { v: String(isBackward ? to : from), w: String(isBackward ? from : to), name: String(k), isBackward };
  });
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ rankdir: 'LR', ranksep: GAP.ranks, nodesep: GAP.places, edgesep: GAP.links });
  for (const [place, size] of sizes) {
    const { width, height } = turned(size);
    const [leaving, arriving] = (['v', 'w'] as const).map((end) =>
      sum(edges.map((edge, k) => (edge[end] === String(place) ? links[k].thickness : 0))),
    );
    graph.setNode(String(place), { width, height: Math.max(height, leaving + GAP.links, arriving + GAP.links) });
  }
  edges.forEach(({ v, w, name }, k) => graph.setEdge(v, w, { ...turned(links[k].label), labelpos: 'c' }, name));
  layout(graph, { useDynamic: false });

  const { width = 0, height = 0 } = graph.graph();
  const stretch = isUpright ? 1 : Math.max(1, Math.min(Math.max(STRETCH, height / width), room / width));
  const boxOf = ({ x = 0, y = 0, ...size }: NodeLabel | EdgeLabel): Box => ({
    x: x * stretch,
    y,
    width: size.width ?? 0,
    height: size.height ?? 0,
  });
  const boxes = new Map([...sizes.keys()].map((place) => [place, boxOf(graph.node(String(place)))]));
  const drawn = edges.map(({ v, w, name, isBackward }) => {
    const edge = graph.edge(v, w, name);
    const bends = (edge.points ?? []).slice(1, -1).map(({ x, y }) => ({ x: x * stretch, y }));
    return { label: boxOf(edge), bends: isBackward ? bends.reverse() : bends };
  });
  const all = [...boxes.values(), ...drawn.map(({ label }) => label)];
  const pastRank = (x: number, way: number): number =>
    x + (way * (max(all, (box) => (Math.abs(box.x - x) < 1 ? box.width : 0)) ?? 0)) / 2;
  const ports = portsOf(
    boxes,
    links,
    drawn.map(({ bends }) => bends),
  );
  const courses = drawn.map(({ label, bends }, k) => {
    const [start, end] = [ports[k].from, ports[k].to];
    const way = Math.sign(end.x - start.x);
    const points = [
      start,
      { x: pastRank(start.rank, way), y: start.y },
      ...bends.flatMap(({ x, y }) => [-way, way].map((side) => ({ x: pastRank(x, side), y }))),
      { x: pastRank(end.rank, -way), y: end.y },
      end,
    ];
    return { label, points };
  });

  const left = Math.min(...all.map((box) => box.x - box.width / 2));
  const right = Math.max(...all.map((box) => box.x + box.width / 2));
  const top = Math.min(0, ...courses.flatMap(({ points }) => points.map(({ y }) => y)));
  const bottom = Math.max(height, ...courses.flatMap(({ points }) => points.map(({ y }) => y)));
  const at = ({ x, y }: XY): XY => (isUpright ? { x: y - top, y: x - left } : { x: x - left, y: y - top });
  const placed = (box: Box): Box => ({ ...at(box), ...turned(box) });
  return {
    ...turned({ width: right - left, height: bottom - top }),
    isUpright,
    boxes: new Map(Array.from(boxes, ([place, box]) => [place, placed(box)])),
    courses: courses.map(({ label, points }) => ({ label: placed(label), points: points.map(at) })),
  };
}

/** The links that would close a cycle with heavier ones. Dagre would turn some too, but not the lightest. */
function backwardOf(links: Link[]): Set<number> {
  const [backward, forward] = [new Set<number>(), new Array<Pick<Link, 'from' | 'to'>>()];
  for (const k of sort(links.keys(), (one) => -links[one].weight)) {
    const { from, to } = links[k];
    const beyond = new Set([to]);
    for (const place of beyond) for (const link of forward) if (link.from === place) beyond.add(link.to);
    if (beyond.has(from)) backward.add(k);
    else forward.push({ from, to });
  }
  return backward;
}

type Port = XY & { rank: number };

/** Where each link meets its places: side by side, in the order in which they leave, so that none cross there. */
function portsOf(boxes: Map<number, Box>, links: Link[], bends: XY[][]): Record<'from' | 'to', Port>[] {
  const ports = links.map(() => ({ from: { x: 0, y: 0, rank: 0 }, to: { x: 0, y: 0, rank: 0 } }));
  for (const [place, box] of boxes) {
    const meeting = links.flatMap((link, k) =>
      (['from', 'to'] as const)
        .filter((end) => link[end] === place)
        .map((end) => ({ port: ports[k][end], next: bends[k][end === 'from' ? 0 : bends[k].length - 1], link })),
    );
    for (const side of [-1, 1]) {
      const here = sort(
        meeting.filter(({ next }) => Math.sign(next.x - box.x) === side),
        ({ next }) => next.y,
      );
      const needed = sum(here.map(({ link }) => link.thickness));
      const spare = Math.max(0, box.height - GAP.links - needed) / Math.max(1, here.length);
      let y = box.y - (needed + spare * here.length) / 2;
      for (const { port, link } of here) {
        Object.assign(port, { x: box.x + (side * box.width) / 2, y: y + (link.thickness + spare) / 2, rank: box.x });
        y += link.thickness + spare;
      }
    }
  }
  return ports;
}
