import { greatest, max, sort } from 'd3-array';
import { sum } from '../../support/numbers';
import type { XY } from '../model';
import { laidOut, type Layout, type Link, type Size } from './layout';

/** Places that links join, laid out by themselves with their corner `at` a point of the whole. */
export interface Island {
  layout: Layout;
  /** Indexes of its links, in the order of its courses. */
  links: number[];
  at: XY;
}

export interface Arrangement extends Size {
  islands: Island[];
  /** By how much it must shrink to fit. */
  scale: number;
}

const GAP = { across: 22, down: 14 };
/** Flows read best from left to right, so that is worth a little shrinking. */
const SCALE_ACROSS = 0.85;

/** Each group of joined places in the direction that fits best, and the groups in rows. */
export function arranged(sizes: Map<number, Size>, links: Link[], room: Size): Arrangement {
  const scaleOf = ({ width, height }: Size): number => Math.min(1, room.width / width, room.height / height);
  const groups = groupsOf([...sizes.keys()], links);
  // A group with most of the places may spread out, where others would rather share a row.
  const isMain = ({ size }: Set<number>): boolean => size > Math.max(1, sizes.size / 2);
  const islands = groups.map((places) => {
    const own = links.flatMap(({ from }, k) => (places.has(from) ? [k] : []));
    const towards = (isUpright: boolean): Layout =>
      laidOut(
        new Map([...sizes].filter(([place]) => places.has(place))),
        own.map((k) => links[k]),
        isUpright,
        isMain(places) ? room.width : 0,
      );
    const across = towards(false);
    const layout = scaleOf(across) >= SCALE_ACROSS ? across : (greatest([across, towards(true)], scaleOf) ?? across);
    return { layout, links: own, at: { x: 0, y: 0 } };
  });

  const width = Math.max(room.width, ...islands.map(({ layout }) => layout.width));
  const widthOf = (row: Island[]): number => sum(row.map(({ layout }) => layout.width + GAP.across)) - GAP.across;
  const rows: Island[][] = [];
  for (const island of sort(islands, ({ layout }) => -layout.boxes.size)) {
    const row = rows.find((others) => widthOf([...others, island]) <= width);
    if (row) row.push(island);
    else rows.push([island]);
  }
  let y = 0;
  for (const row of rows) {
    const height = max(row, ({ layout }) => layout.height) ?? 0;
    let x = (width - widthOf(row)) / 2;
    for (const island of row) {
      island.at = { x, y: y + (height - island.layout.height) / 2 };
      x += island.layout.width + GAP.across;
    }
    y += height + GAP.down;
  }
  const size = { width, height: y - GAP.down };
  return { ...size, islands, scale: scaleOf(size) };
}

function groupsOf(places: number[], links: Link[]): Set<number>[] {
  const groups: Set<number>[] = [];
  for (const place of places) {
    if (groups.some((group) => group.has(place))) continue;
    const group = new Set([place]);
    for (const member of group)
      for (const { from, to } of links) if (from === member || to === member) group.add(from).add(to);
    groups.push(group);
  }
  return groups;
}
