/** A report is plain data. The window, the terminal, CSV and PDF all show this one model. */
export interface Report {
  title: string;
  /** What was asked, for the first page of the PDF. */
  question?: string;
  /** The finding, in a sentence. */
  headline: string;
  /** Where a saved study is what the report is for: what the PDF then opens with, in place of the model's own. */
  asked?: Pick<Report, 'question' | 'headline' | 'closing'>;
  keyFigures: Figure[];
  warnings: string[];
  /** Limits to what was shown, which the solver's section has and a first page must repeat. */
  caveats?: string[];
  sections: Section[];
  /** Method, accuracy, seed and version. */
  closing: string;
}

/** The part of a report that differs between kinds of scenario. */
export interface Body extends Pick<Report, 'headline' | 'keyFigures' | 'sections' | 'caveats'> {
  /** Gives a block that would fill pages a short form of its own. Without one, its first rows are printed. */
  withBrief?: (block: Block) => Block;
}

export type SectionId = 'assumptions' | 'data' | 'equilibrium' | 'welfare' | 'risk' | 'what-if' | 'compare' | 'solver';

export interface Section {
  id: SectionId;
  title: string;
  blocks: Block[];
}

export type Block = Notes | Figures | Table | Chart;

interface Titled {
  id: string;
  title: string;
  note?: string;
  /** Offers it to the first page of the PDF, which takes two charts, sentences and a small table, the lowest rank first. */
  summaryRank?: number;
  /** Its title on the first page, if its own makes sense only in its section. It is then printed in both places. */
  summaryTitle?: string;
  /** Sentences that cast doubt on its figures. A first page that draws on it has them all, as warnings. */
  caveats?: string[];
}

/** A value at full precision, and as it is shown. */
export interface Cell {
  value: number | string | null;
  text: string;
}

export interface Notes extends Titled {
  kind: 'notes';
  items: string[];
}

export interface Figure {
  key: string;
  label: string;
  cell: Cell;
  unit?: string;
  /** What it means, in plain words. */
  hint?: string;
}

export interface Figures extends Titled {
  kind: 'figures';
  figures: Figure[];
}

export interface Column {
  key: string;
  label: string;
  unit?: string;
  isNumeric: boolean;
}

/** Its first column names the row. */
export interface Table extends Titled {
  kind: 'table';
  columns: Column[];
  rows: Cell[][];
  colours?: (Colour | undefined)[];
  /** By row: the rows that it sums up, such as an owner's plants. `rows` are whole without them, so a short report may leave them out. */
  folded?: (Cell[][] | undefined)[];
  /** Only the CSV has it, since another table shows the same figures. Pages take their blocks through `isShown`. */
  isFileOnly?: boolean;
  /** A listing behind a chart: folded on screen, and left to the CSV if it would fill pages. */
  isLong?: boolean;
  /** Lines of the user's own text: a PDF has them all, with their indents. */
  isVerbatim?: boolean;
  /** Its id in the CSV, where it continues a table that was too wide for a page. */
  fileId?: string;
  /** What the CSV has in its place: more columns than fit a page, or a plain row for each plant. */
  data?: Table;
  /** Values of inputs, by id, that the window offers to put into the model. */
  proposal?: Record<string, number>;
  /** What a PDF has in its place if it would fill pages, and a sentence on what that shows. */
  brief?: { table: Table; shows: string };
}

/** One line of a table as it is laid out. `row` is its place in `rows`, or that of the row that it is folded beneath. */
export interface TableLine {
  cells: Cell[];
  row: number;
  isFolded: boolean;
}

/** Each row, followed by those folded beneath it if it is open. */
export function linesOf({ rows, folded }: Table, isOpen: (row: number) => boolean = () => true): TableLine[] {
  return rows.flatMap((cells, row) => [
    { cells, row, isFolded: false },
    ...(isOpen(row) ? (folded?.[row] ?? []) : []).map((part) => ({ cells: part, row, isFolded: true })),
  ]);
}

export function isShown(block: Block): boolean {
  return block.kind !== 'table' || !block.isFileOnly;
}

/** A number is an owner's place among the owners, so it and its plants have one colour everywhere. */
export type Colour = number | 'ink' | 'muted' | 'accent';

export interface Axis {
  label: string;
  isLog?: boolean;
  isPercent?: boolean;
  fromZero?: boolean;
  /** Values that the axis shows whether or not the data reach them. */
  covers?: number[];
}

export interface XY {
  x: number;
  y: number;
}

/** A series without a label is left out of the legend. */
export type Series = { label?: string; colour: Colour } & (
  | { type: 'line'; points: (XY | null)[]; isDashed?: boolean }
  | { type: 'band'; points: { x: number; low: number; high: number }[] }
  /** Filled between zero and its outline, which starts and ends there. */
  | { type: 'area'; points: XY[] }
  | { type: 'marks'; points: XY[]; shape: 'dot' | 'ring' | 'diamond' | 'cross' }
  | { type: 'columns'; points: XY[]; width: number }
);

export interface PlotChart extends Titled {
  kind: 'plot';
  /** It has much detail, so it takes a whole row. */
  isWide?: boolean;
  x: Axis;
  y: Axis;
  series: Series[];
}

/** Horizontal bars, each from one value to another. */
export interface BarChart extends Titled {
  kind: 'bars';
  /** Its labels are long, so it takes a whole row. */
  isWide?: boolean;
  x: Axis;
  labels: string[];
  series: BarSeries[];
}

export interface BarSeries {
  label?: string;
  colours: Colour[];
  ranges: [from: number, to: number][];
  /** A `pale` bar lies behind another. A `tick` marks one value, at which its range begins and ends. */
  look?: 'pale' | 'tick';
}

/** A value over a grid of two inputs. */
export interface HeatChart extends Titled {
  kind: 'heat';
  x: Axis;
  y: Axis;
  valueLabel: string;
  /** A cell's value is null where there is no answer. Cells still to be solved are absent. */
  cells: { x: number; y: number; value: number | null }[];
  cellSize: XY;
  /** The grid's corners, which hold the axes still while cells stream in. */
  corners: [XY, XY];
  /** Between cells in different regimes. */
  borders: [XY, XY][];
  /** A point to ring. */
  mark?: XY;
}

/** Places and the routes between them. Where they go, and how many have room, is settled when it is drawn. */
export interface FlowChart extends Titled {
  kind: 'flows';
  places: Place[];
  /** In the scenario's order, so that an edit moves little. */
  flows: Flow[];
  /** How many routes are in use, drawn or not, and how many are not. */
  routes: { used: number; unused: number };
  /** Whether `places` are all that the network has. */
  hasEveryPlace: boolean;
}

export interface Place {
  name: string;
  isMarket: boolean;
  lines: string[];
}

export interface Flow {
  /** Indexes of places. */
  from: number;
  to: number;
  state: 'full' | 'used' | 'unused';
  lines: string[];
  /** Of the flows on all routes together. */
  share: number;
  /** The highest ranks are the first to be left out. */
  rank: number;
}

export type AxisChart = PlotChart | BarChart | HeatChart;
export type Chart = AxisChart | FlowChart;

export function isChart(block: Block): block is Chart {
  return block.kind !== 'notes' && block.kind !== 'figures' && block.kind !== 'table';
}

export function withUnit(label: string, unit: string | undefined): string {
  return unit ? `${label} (${unit})` : label;
}

export function isWide(chart: Chart): boolean {
  return chart.kind === 'heat' || chart.kind === 'flows' || chart.isWide === true;
}
