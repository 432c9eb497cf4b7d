import { isChart, isShown, type Block, type Chart, type Notes, type Report, type Section, type Table } from './model';
import { figuresTable } from './blocks';

const CHARTS = 2;
/** A longer table is left to its section. */
export const MOST_SUMMARY_ROWS = 12;

/** What a report's first page is made of, each the most important first. */
export interface Summary {
  /** All that casts doubt on the answer. None of it may be left out. */
  warnings: string[];
  charts: Chart[];
  findings: Notes[];
  table: Table | undefined;
}

/** Offers blocks to the summary in the order of `ids`. One that is not there is passed over. */
export function markedForSummary(sections: Section[], ids: readonly string[]): Section[] {
  return sections.map((section) => ({
    ...section,
    blocks: section.blocks.map((block) =>
      ids.includes(block.id) ? { ...block, summaryRank: ids.indexOf(block.id) } : block,
    ),
  }));
}

/** A saved study is often what the question is about, so it stands with the answer, above the charts. */
export function isAskedFor({ summaryRank = 0 }: Block): boolean {
  return summaryRank < 0;
}

/** In a report with no marks, such as that of a single study, every block of results is offered as it comes. */
export function summaryOf(
  { sections, warnings, caveats = [], headline, asked }: Report,
  hasRoomFor: (chart: Chart) => boolean = () => true,
): Summary {
  const all = sections.flatMap(({ blocks }) => blocks).filter(isShown);
  const marked = all.filter(({ summaryRank }) => summaryRank !== undefined);
  const offered: Block[] =
    marked.length > 0
      ? marked.sort((a, b) => (a.summaryRank ?? 0) - (b.summaryRank ?? 0))
      : sections.flatMap(({ id, blocks }) => (id === 'assumptions' || id === 'solver' ? [] : blocks.filter(isShown)));
  const doubts = offered.flatMap(({ title, caveats: own = [] }) =>
    own
      .filter((text) => ![...warnings, ...caveats].includes(text) && text !== headline)
      .map((text) => `${title}. ${text}`),
  );
  // The model's own findings and charts would be taken for those of the study.
  const wanted = asked ? offered.filter(isAskedFor) : offered;
  const findings = wanted
    .filter((block) => block.kind === 'notes')
    .map((block) => ({
      ...block,
      title: block.summaryTitle ?? block.title,
      items: block.items.filter((text) => !headline.includes(text) && !block.caveats?.includes(text)),
    }));
  const table = wanted.find((block) => block.kind === 'table' || block.kind === 'figures');
  const charts = wanted.filter(isChart).filter(hasRoomFor);
  return {
    warnings: [...new Set([...warnings, ...caveats, ...doubts])],
    // A diagram has the prices and outputs that the next charts would repeat.
    charts: charts.slice(0, charts.at(0)?.kind === 'flows' ? 1 : CHARTS),
    findings: findings.filter(({ items }) => items.length > 0),
    table: table?.kind === 'figures' ? figuresTable(table) : table,
  };
}
