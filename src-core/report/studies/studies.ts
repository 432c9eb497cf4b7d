import { sidesOf } from '../../analysis/compare/sides';
import { compare } from '../../analysis/compare/compare';
import { findMeasure } from '../../analysis/measures/measures';
import { searchForBest } from '../../analysis/optimize/optimize';
import { sweep } from '../../analysis/sweep/sweep';
import { rankInputs, tornado } from '../../analysis/tornado/tornado';
import { errorInWords } from '../../scenario/place-words';
import { InputError, NoAnswer } from '../../support/errors';
import type { OnProgress } from '../../support/progress';
import type { ComparisonSpec, OptimizationSpec, Scenario, SweepSpec, TornadoSpec } from '../../scenario/schema';
import { notes } from '../blocks';
import { comparisonBlocks } from './compare/comparison';
import type { Block, Report, Section } from '../model';
import { optimumBlocks } from './optimum';
import { sweepBlocks } from './sweep';
import { tornadoBlocks } from './tornado';

/** The figures of a sweep's table that the window can take in without a pause. */
const CELLS_ON_SCREEN = { preview: 2000, done: 40_000 };

export type Study =
  | { type: 'sweep'; spec: SweepSpec }
  | { type: 'optimization'; spec: OptimizationSpec }
  | { type: 'tornado'; spec: TornadoSpec }
  | { type: 'comparison'; spec: ComparisonSpec };

/** Runs a study and gives its part of a report. `onPreview` is the window's, and is offered the blocks so far to build if it wants them. */
export function studyBlocks(
  scenario: Scenario,
  study: Study,
  id: string,
  onProgress: OnProgress,
  onPreview?: (build: () => Block[]) => void,
): Block[] {
  if (study.type === 'optimization')
    return optimumBlocks(scenario, searchForBest(scenario, study.spec, onProgress), id);
  if (study.type === 'tornado') {
    const ranked = onPreview
      ? rankInputs(scenario, study.spec, onProgress, (partial) => onPreview(() => tornadoBlocks(scenario, partial())))
      : tornado(scenario, study.spec, onProgress);
    return tornadoBlocks(scenario, ranked);
  }
  if (study.type === 'comparison') {
    const { title, sides } = sidesOf(scenario, study.spec);
    return comparisonBlocks(
      sides,
      compare(
        sides.map((side) => side.scenario),
        onProgress,
      ),
      id,
      title,
      study.spec.change === 'baseline',
    ).blocks;
  }
  const { id: outcome } = findMeasure(scenario, study.spec.outcome, ['outcome']);
  const done = sweep(scenario, study.spec, (partial, total) => {
    onProgress({ stage: 'Sweeping', fraction: partial.points.length / total });
    onPreview?.(() => sweepBlocks(scenario, partial, outcome, id, CELLS_ON_SCREEN.preview));
  });
  return sweepBlocks(scenario, done, outcome, id, onPreview && CELLS_ON_SCREEN.done);
}

/** The report with the scenario's saved sweeps and comparisons. One that no longer fits the model is explained in its place. */
export function withSavedStudies(report: Report, scenario: Scenario, onProgress: OnProgress): Report {
  const run = (study: Study, id: string, name: string): Block[] => {
    try {
      return studyBlocks(scenario, study, id, onProgress);
    } catch (error) {
      if (error instanceof InputError || error instanceof NoAnswer)
        return notes(id, `${name} could not be run`, [errorInWords(error)]);
      throw error;
    }
  };
  const { sweeps = [], optimizations = [], tornado: ranking, comparisons = [] } = scenario;
  const studies: Section[] = [
    {
      id: 'what-if',
      title: 'What if',
      blocks: [
        ...optimizations.flatMap((spec, k) =>
          run({ type: 'optimization', spec }, `best-${k + 1}`, `Best ${k + 1}`).map((block, place) =>
            place === 0 ? { ...block, summaryRank: -1, summaryTitle: block.title } : block,
          ),
        ),
        ...sweeps.flatMap((spec, k) => run({ type: 'sweep', spec }, `sweep-${k + 1}`, `Sweep ${k + 1}`)),
        ...(ranking ? run({ type: 'tornado', spec: ranking }, 'tornado', 'The tornado chart') : []),
      ],
    },
    {
      id: 'compare',
      title: 'Comparisons',
      blocks: comparisons.flatMap((spec, k) =>
        // Its findings lead those of the first page, since the user asked for them.
        run({ type: 'comparison', spec }, `comparison-${k + 1}`, `Comparison ${k + 1}`).map((block, place) =>
          place === 0 ? { ...block, summaryRank: -1, summaryTitle: `Comparison: ${block.title}` } : block,
        ),
      ),
    },
  ];
  return {
    ...report,
    sections: [
      ...report.sections.slice(0, -1),
      ...studies.filter(({ blocks }) => blocks.length > 0),
      ...report.sections.slice(-1),
    ],
  };
}
