import { sum } from 'd3-array';
import { firmLines } from '../../../analysis/compare/differences';
import type { Rows } from '../../../analysis/compare/merger';
import { counted } from '../../../support/numerals';
import { LINES_KEPT, MOST_LINES } from '../../abridged';
import type { Units } from '../../blocks';
import { withUnit, type BarChart, type Block, type Table } from '../../model';
import { coloursByOwner, foldedBy, holdingsOf, type Holding } from '../../owners';
import { changeTable, difference, type Line, type LineOf } from './change-table';

const MOST_BARS = 14;
const ONE_OF_A_COUNT = 'A row with a count shows one of its firms.';

interface Sides {
  before: Rows;
  after: Rows;
  lineOf: LineOf;
}

/** One figure of every plant and owner, on both sides. */
interface Changes {
  plants: Line[];
  /** Of the owners that the change creates, whose errors were measured. */
  measured: Line[];
  owners: (Holding & { line: Line })[];
}

/** The changes in output and profit, by who owns each plant after the change. */
export function ownerChangeBlocks(sides: Sides, units: Units, id: string): Block[] {
  const [outputs, profits] = [changesIn(sides, 'quantity'), changesIn(sides, 'profit')];
  const formerOwner = new Map(sides.before.firms.map(({ name, owner }) => [name, owner]));
  const changeHands = sides.after.firms.some(({ name, owner }) => (formerOwner.get(name) ?? owner) !== owner);
  const blocks = [
    ...chartOf(outputs, `${id}-quantity-chart`, 'Change in output', units.quantity),
    ...chartOf(profits, `${id}-profit-chart`, 'Change in profit', units.money),
    tableOf(outputs, `${id}-outputs`, 'Outputs', units.quantity, changeHands),
    tableOf(profits, `${id}-profits`, 'Expected profits', units.money, changeHands),
  ];
  if (![...sides.before.firms, ...sides.after.firms].some(({ count }) => count > 1)) return blocks;
  return blocks.map((block) => ({ ...block, note: [block.note, ONE_OF_A_COUNT].filter(Boolean).join(' ') }));
}

function changesIn({ before, after, lineOf }: Sides, measure: 'quantity' | 'profit'): Changes {
  const all = firmLines(before, after, measure);
  const linesOf = (ofOwners: boolean): Line[] =>
    all
      .filter(({ isOwner }) => isOwner === ofOwners)
      .map((firm) => lineOf(firm.id, { label: firm.name, before: firm.before, after: firm.after }));
  const [plants, measured] = [linesOf(false), linesOf(true)];
  const both = [...before.firms, ...after.firms];
  const ownerOf = new Map(both.map(({ name, owner }) => [name, owner]));
  // An owner keeps the colour that it has in the rest of the report.
  const colourOf = coloursByOwner(both);
  const owners = holdingsOf(plants.map(({ label }) => ({ name: label, owner: ownerOf.get(label) }))).map((holding) => {
    const own = holding.rows.map((row) => plants[row]);
    const line = measured.find(({ label }) => label === holding.name) ?? summed(holding.name, own);
    return { ...holding, colour: colourOf.get(holding.name) ?? 0, line };
  });
  return { plants, measured, owners };
}

function summed(label: string, lines: Line[]): Line {
  if (lines.length === 1) return { ...lines[0], label };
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

function mostChanged(owners: Changes['owners'], most: number): Changes['owners'] {
  const size = ({ line }: { line: Line }): number => Math.abs(difference(line) ?? 0);
  return [...owners].sort((a, b) => size(b) - size(a)).slice(0, most);
}

/** None where nothing changes. */
function chartOf({ owners }: Changes, id: string, title: string, unit: string | undefined): BarChart[] {
  if (owners.every(({ line }) => !difference(line))) return [];
  const shown = owners.length > MOST_BARS ? mostChanged(owners, MOST_BARS) : owners;
  const chart: BarChart = {
    kind: 'bars',
    id,
    title: owners.length > MOST_BARS ? `${title}: the largest` : title,
    x: { label: withUnit(title, unit) },
    labels: shown.map(({ name }) => name),
    series: [
      { colours: shown.map(({ colour }) => colour), ranges: shown.map(({ line }) => [0, difference(line) ?? 0]) },
    ],
  };
  return [chart];
}

function tableOf(changes: Changes, id: string, title: string, unit: string | undefined, changeHands: boolean): Table {
  const { plants, measured, owners } = changes;
  const listing = (lines: Line[]): Table => changeTable(id, title, 'Firm', lines, unit);
  const hasSummedErrors = owners.some(({ rows, line }) => rows.length > 1 && line.errors && !measured.includes(line));
  const note = [
    ...(changeHands ? ['On both sides, a firm has the plants that it owns after the change.'] : []),
    ...(hasSummedErrors ? ["An owner's error is the sum of its plants' errors, which overstates it."] : []),
  ].join(' ');
  const whole: Table = {
    ...foldedBy(owners, plants, ({ line }) => line, listing),
    note: note || undefined,
    data: listing([...plants, ...measured.map((line) => ({ ...line, label: `${line.label}, together` }))]),
  };
  if (owners.length <= MOST_LINES) return whole;
  const brief = { ...listing(mostChanged(owners, LINES_KEPT).map(({ line }) => line)), note: whole.note };
  return {
    ...whole,
    brief: { table: brief, shows: `Of ${counted(owners.length)}, the ${LINES_KEPT} that change most are listed.` },
  };
}
