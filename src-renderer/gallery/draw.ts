import type { Block, Figure, Report } from '../../src-core/report/model';
import { reportOf } from '../../src-core/report/report';
import { withSavedStudies } from '../../src-core/report/studies/studies';
import type { Scenario } from '../../src-core/scenario/schema';
import { isAnswer, solve } from '../../src-core/solve';
import { ignoreProgress } from '../../src-core/support/progress';
import { exampleOf, GROUPS } from './groups';
import { sketchOf, type Sketch } from './sketch';

/** What a card shows of its example's answer. */
export type Picture = Sketch | { figures: Figure[] };

const blocksOf = ({ sections }: Report): Block[] => sections.flatMap(({ blocks }) => blocks);

export function pictureOf(scenario: Scenario, chart?: string): Picture {
  const result = solve(scenario);
  if (!isAnswer(result)) throw new Error(`The example "${scenario.title ?? ''}" has no answer. ${result.message}`);
  const report = reportOf(scenario, result);
  const own = blocksOf(report);
  const isNamed = ({ id }: Block): boolean => id === chart;
  // Only the studies up to the named one are run, since every build waits for them.
  const upTo = (study: string): number => (chart?.startsWith(study) ? Number(chart.split('-')[1]) : 0);
  const studied = {
    ...scenario,
    tornado: undefined,
    optimizations: undefined,
    sweeps: scenario.sweeps?.slice(0, upTo('sweep')),
    comparisons: scenario.comparisons?.slice(0, upTo('comparison')),
  };
  const searched = !chart || own.some(isNamed) ? own : blocksOf(withSavedStudies(report, studied, ignoreProgress));
  return (
    [...searched.filter(isNamed), ...own].map(sketchOf).find(Boolean) ?? { figures: report.keyFigures.slice(0, 2) }
  );
}

/** By file. The build calls this, so that the start page has nothing to solve. */
export function pictures(): Record<string, Picture> {
  const cards = GROUPS.flatMap((group) => group.cards);
  return Object.fromEntries(cards.map((card) => [card.file, pictureOf(exampleOf(card), card.chart)]));
}
