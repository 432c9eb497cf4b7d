import { groups, sum } from 'd3-array';
import { counted } from '../../support/numerals';
import { isOverlong, LINES_KEPT, MOST_LINES } from '../abridged';
import type { Table } from '../model';
import { changeTable, difference, type Line } from './change-table';

export interface PlantLine {
  owner: string;
  line: Line;
}

/** Gives an overlong table of changes its form for a short report: by owner, and of many owners those that change most. */
export function withChangesBrief(whole: Table, plants: PlantLine[], unit: string | undefined): Table {
  if (!isOverlong(whole)) return whole;
  const owners = groups(plants, ({ owner }) => owner).map(([owner, own]) =>
    summed(
      owner,
      own.map(({ line }) => line),
    ),
  );
  const size = (line: Line): number => Math.abs(difference(line) ?? 0);
  const shown =
    owners.length > MOST_LINES ? [...owners].sort((a, b) => size(b) - size(a)).slice(0, LINES_KEPT) : owners;
  const hasPlants = owners.length < plants.length;
  const shows = [
    hasPlants && `The ${counted(plants.length)} plants are summed by their owner after the change.`,
    hasPlants && shown.some(({ errors }) => errors) && 'So are their errors, which overstates them.',
    shown.length < owners.length && `Of ${counted(owners.length)}, the ${LINES_KEPT} that change most are listed.`,
  ];
  const table = changeTable(whole.id, whole.title, hasPlants ? 'Owner' : 'Firm', shown, unit);
  return { ...whole, brief: { table, shows: shows.filter(Boolean).join(' ') } };
}

function summed(label: string, lines: Line[]): Line {
  const side = (key: 'before' | 'after'): number | undefined =>
    lines.some((line) => typeof line[key] === 'number') ? sum(lines, (line) => Number(line[key] ?? 0)) : undefined;
  const error = (key: 'before' | 'after' | 'change'): number => sum(lines, ({ errors }) => errors?.[key]);
  return {
    label,
    before: side('before'),
    after: side('after'),
    change: sum(lines, difference),
    errors: lines.some(({ errors }) => errors)
      ? { before: error('before'), after: error('after'), change: error('change') }
      : undefined,
  };
}
