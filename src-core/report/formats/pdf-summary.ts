import type { Content } from 'pdfmake/interfaces';
import { LIGHT } from '../charts/palette';
import { headlineStretches } from '../line-breaks';
import { isWide, type Block, type Chart, type Figure, type Notes, type Report, type Table } from '../model';
import { shortened } from '../number-format';
import { isAskedFor, MOST_SUMMARY_ROWS, type Summary } from '../summary';
import { blockContent, chartHeight, chartRow, wrappable } from './pdf-blocks';

export interface FirstPage {
  /** A draft has blanks for its charts, and serves to measure the page. */
  content: (isDraft: boolean) => Content[];
  /** The blocks that it has in full. */
  shown: Block[];
}

/** How much a first page takes. Warnings are never cut. */
interface Allowance {
  findings: number;
  hasTable: boolean;
  /** As a share of their usual height. */
  charts: number;
  /** The most characters of the title, and half those of the question. */
  letters: number;
}

/** From the fullest to the barest. */
const ALLOWANCES: Allowance[] = [
  { findings: 8, hasTable: true, charts: 1, letters: 200 },
  { findings: 8, hasTable: false, charts: 1, letters: 200 },
  { findings: 5, hasTable: false, charts: 0.9, letters: 200 },
  { findings: 3, hasTable: false, charts: 0.8, letters: 140 },
  { findings: 1, hasTable: false, charts: 0.7, letters: 100 },
  { findings: 1, hasTable: false, charts: 0, letters: 100 },
  { findings: 0, hasTable: false, charts: 0, letters: 60 },
];
/** A study's findings are its answer, so its charts give way first. */
const FOR_A_STUDY: Allowance[] = [
  ...[1, 0.85, 0.7, 0].map((charts) => ({ findings: 10, hasTable: true, charts, letters: 200 })),
  ...[5, 1, 0].map((findings) => ({ findings, hasTable: false, charts: 0, letters: 100 })),
];
const TALLEST_DIAGRAM = 260;
const LONG_TITLE = 70;
const WARNING = { fill: '#fdf3e1', edge: '#b7791f' };

export function summaryPages(report: Report, summary: Summary, width: number): FirstPage[] {
  return (report.asked ? FOR_A_STUDY : ALLOWANCES).map((allowance) => summaryPage(report, summary, width, allowance));
}

/** What stands above the sections of a report without its summary. */
export function headingPage(report: Report, { warnings }: Summary): FirstPage {
  const { title, closing } = report;
  return {
    content: () => [
      titleContent(title, ALLOWANCES[0].letters),
      { text: answerOf(report), style: 'lead' },
      ...warningsContent(warnings),
      methodContent(closing),
    ],
    shown: [],
  };
}

function summaryPage(report: Report, summary: Summary, width: number, allowance: Allowance): FirstPage {
  const { title, question, keyFigures, closing } = report;
  const charts = allowance.charts > 0 ? summary.charts : [];
  const findings = mainFindings(summary.findings, allowance.findings);
  const left = itemsOf(summary.findings).length - itemsOf(findings).length;
  // A table that was asked for outlasts the charts.
  const tables = (summary.table && summary.table.rows.length <= MOST_SUMMARY_ROWS ? [summary.table] : []).filter(
    (table) => (isAskedFor(table) ? allowance.findings > 0 : allowance.hasTable),
  );
  const tableContent = (table: Table): Content => blockContent({ ...table, folded: undefined }, [], width);
  const isWhole = ({ id, items }: Notes): boolean =>
    findings.some((kept) => kept.id === id && kept.items.length === items.length);
  const labelled = (label: string, text: Content[]): Content[] => [
    { text: label, style: 'label' },
    { text, style: 'lead' },
  ];
  const findingContent = (block: Notes): Content =>
    blockContent({ ...block, title: shortened(block.title, allowance.letters) }, [], width);
  const chartsContent = (isDraft: boolean): Content[] =>
    rowsOf(charts).map((row) =>
      chartRow(row, width, (chart, each) => ({
        height: heightOf(chart, each, allowance.charts, charts.length > row.length),
        isBlank: isDraft,
      })),
    );
  return {
    content: (isDraft) => [
      titleContent(title, allowance.letters),
      ...(question
        ? labelled('The question', [wrappable(shortened(question.replace(/\s+/g, ' '), 2 * allowance.letters), 60)])
        : []),
      ...labelled('The answer', answerOf(report)),
      ...warningsContent(summary.warnings),
      ...(keyFigures.length > 0 ? [{ columns: keyFigures.map(keyFigure), columnGap: 8, marginTop: 10 }] : []),
      ...tables.filter(isAskedFor).map(tableContent),
      ...findings.filter(isAskedFor).map(findingContent),
      ...chartsContent(isDraft),
      ...findings.filter((block) => !isAskedFor(block)).map(findingContent),
      ...(left > 0
        ? [{ text: `The full report has ${left} more ${left > 1 ? 'findings' : 'finding'}.`, style: 'note' }]
        : []),
      ...tables.filter((table) => !isAskedFor(table)).map(tableContent),
      methodContent(closing),
    ],
    shown: [...charts, ...summary.findings.filter(isWhole)],
  };
}

function answerOf(report: Report): Content[] {
  return headlineStretches(report).map(({ text, isJoined }) =>
    isJoined ? { text, noWrap: true } : wrappable(text, 60),
  );
}

function itemsOf(findings: Notes[]): string[] {
  return findings.flatMap(({ items }) => items);
}

/** The first sentence of every block comes before the second of any. */
function mainFindings(findings: Notes[], most: number): Notes[] {
  const kept = findings
    .flatMap(({ items }, block) => items.map((_, place) => ({ block, place })))
    .sort((a, b) => a.place - b.place)
    .slice(0, most);
  return findings
    .map((notes, k) => ({ ...notes, items: notes.items.slice(0, kept.filter(({ block }) => block === k).length) }))
    .filter(({ items }) => items.length > 0);
}

/** A diagram cannot shrink, so a tall one is left to its section. */
export function suitsFirstPage(chart: Chart, width: number): boolean {
  return chart.kind !== 'flows' || chartHeight(chart, width) <= TALLEST_DIAGRAM;
}

function rowsOf(charts: Chart[]): Chart[][] {
  if (charts.length === 0) return [];
  return charts.some(isWide) ? charts.map((chart) => [chart]) : [charts];
}

/** Bars and diagrams keep the room that their labels need. */
function heightOf(chart: Chart, width: number, share: number, isStacked: boolean): number {
  const usual = chartHeight(chart, width);
  if (chart.kind === 'flows') return usual;
  const least = chart.kind === 'bars' ? 44 + 9 * chart.labels.length : 0;
  return Math.round(Math.max(least, usual * share * (isStacked ? 0.8 : 1)));
}

function titleContent(title: string, letters: number): Content {
  const text = shortened(title.replace(/\s+/g, ' '), letters);
  return { ...wrappable(text, 40), style: 'title', fontSize: text.length > LONG_TITLE ? 15 : 20 };
}

function keyFigure({ label, cell, unit }: Figure): Content {
  return {
    stack: [
      { text: label, style: 'note', margin: 0 },
      {
        text: [
          { text: cell.text, fontSize: cell.text.length > 11 ? 10.5 : 14 },
          { ...wrappable(unit ? ` ${unit}` : '', 18), style: 'note' },
        ],
      },
    ],
  };
}

function warningsContent(warnings: string[]): Content[] {
  if (warnings.length === 0) return [];
  return [
    {
      table: {
        widths: ['*'],
        body: warnings.map((warning) => [{ text: [{ text: 'Note. ', bold: true }, wrappable(warning, 80)] }]),
      },
      layout: {
        hLineWidth: () => 0,
        vLineWidth: (i) => (i === 0 ? 2 : 0),
        vLineColor: () => WARNING.edge,
        fillColor: () => WARNING.fill,
        paddingLeft: () => 8,
        paddingTop: () => 3,
        paddingBottom: () => 3,
      },
      marginTop: 8,
    },
  ];
}

function methodContent(closing: string): Content {
  return {
    text: [{ text: 'Method and accuracy. ', bold: true }, closing],
    fontSize: 8,
    color: LIGHT.muted,
    marginTop: 12,
  };
}
