import { findMeasure } from '../../analysis/measures/measures';
import { searchForBest } from '../../analysis/optimize/optimize';
import { sweep } from '../../analysis/sweep/sweep';
import { rankInputs, tornado } from '../../analysis/tornado/tornado';
import { errorInWords } from '../../scenario/place-words';
import { unlessRefused } from '../../support/errors';
import type { OnProgress } from '../../support/progress';
import type { ComparisonSpec, OptimizationSpec, Scenario, SweepSpec, TornadoSpec } from '../../scenario/schema';
import { asCaveats, notes } from '../blocks';
import { ASKED_FOR, overviewOfSaved, savedComparison } from './compare/study';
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
  if (study.type === 'comparison') return savedComparison(scenario, study.spec, id, onProgress).blocks;
  const { id: outcome } = findMeasure(scenario, study.spec.outcome, ['outcome']);
  const done = sweep(scenario, study.spec, (partial, total) => {
    onProgress({ stage: 'Sweeping', fraction: partial.points.length / total });
    onPreview?.(() => sweepBlocks(scenario, partial, outcome, id, CELLS_ON_SCREEN.preview));
  });
  return sweepBlocks(scenario, done, outcome, id, onPreview && CELLS_ON_SCREEN.done);
}

/** The report with the scenario's saved sweeps and comparisons. One that no longer fits the model is explained in its place. */
export function withSavedStudies(report: Report, scenario: Scenario, onProgress: OnProgress): Report {
  const excuse = (error: Error, id: string, name: string): Block[] =>
    notes(id, `${name} could not be run`, [errorInWords(error)]);
  const run = (study: Study, id: string, name: string): Block[] => {
    const blocks = unlessRefused(() => studyBlocks(scenario, study, id, onProgress));
    return blocks instanceof Error ? excuse(blocks, id, name) : blocks;
  };
  const { sweeps = [], optimizations = [], tornado: ranking, comparisons = [] } = scenario;
  const compared = comparisons.map((spec, k) => {
    const [id, name] = [`comparison-${k + 1}`, `Comparison ${k + 1}`];
    const attempt = (asked: ComparisonSpec) => unlessRefused(() => savedComparison(scenario, asked, id, onProgress));
    const whole = attempt(spec);
    // A range that no longer fits the model does not take its comparison with it.
    const part = whole instanceof Error && spec.over ? attempt({ ...spec, over: undefined }) : whole;
    const { blocks, cases, asked } = part instanceof Error ? { blocks: excuse(part, id, name), cases: [] } : part;
    const isCut = whole instanceof Error && !(part instanceof Error);
    const lost = isCut ? excuse(whole, `${id}-range`, `The range of comparison ${k + 1}`) : [];
    // Its findings lead those of the first page, since the user asked for them.
    const [first, ...rest] = blocks;
    const leading = { ...first, summaryRank: ASKED_FOR.findings, summaryTitle: `Comparison: ${first.title}` };
    return {
      blocks: [leading, ...lost.map((block) => ({ ...asCaveats(block), summaryRank: ASKED_FOR.range })), ...rest],
      // A baseline has a first side of its own.
      ...(spec.change === 'baseline' ? { cases: [], asked, isBefore: false } : { cases, asked, isBefore: true }),
    };
  });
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
      blocks: [...overviewOfSaved(scenario, compared), ...compared.flatMap(({ blocks }) => blocks)],
    },
  ];
  const main = compared.find(({ asked }) => asked);
  // Beside a first page on a change, the model's own answer could be taken for the one after it.
  const dated = (section: Section): Section =>
    main?.isBefore && ['equilibrium', 'welfare', 'risk'].includes(section.id)
      ? { ...section, title: `${section.title}, before the change` }
      : section;
  const sections = [
    ...report.sections.slice(0, -1).map(dated),
    ...studies.filter(({ blocks }) => blocks.length > 0),
    ...report.sections.slice(-1),
  ];
  return { ...report, ...(main && { asked: main.asked }), sections };
}
