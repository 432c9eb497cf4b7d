import type { FigureChange } from '../../../analysis/compare/change';
import { lacksCovariance } from '../../../analysis/compare/damages';
import { variesByState } from '../../../analysis/compare/further-figures';
import type { Comparison } from '../../../analysis/compare/result';
import { NO_DAMAGES, type NamedScenario } from '../../../analysis/compare/sides';
import { isUnproved } from '../../../analysis/outcome-of';
import { isAnswer, type Answer } from '../../../solve';
import { listed } from '../../../support/suggest';
import { notes, unitsOf } from '../../blocks';
import type { Block } from '../../model';
import { caveatsOf, searchCaveats } from '../../sections/method';
import { attitudeSentences } from './change-moves';
import { changeTable, movement, type Part, type Writing } from './change-table';
import { gamePart } from './game-comparison';
import { negativeCostCaveats, withLogitMerger } from './logit-merger';
import { editsPart } from './model-edits';
import { outcomePart } from './outcome-comparison';
import { contrastOf } from './overview';
import { flatCostCaveats } from './ownership';

const NOT_ALONE = 'The damages count every change between the two sides, and not the break-up alone.';
const EXPECTATIONS =
  'The damages multiply expected prices by expected outputs. They are too low if the price falls most in the states where most is sold.';

/** What is said of one side against the first. */
export interface SidePart {
  blocks: Block[];
  finding: string;
  /** The sentences that screen a merger. */
  screening: string[];
  caveats: string[];
}

/** Before, after and change for each scenario against the first. `listsEdits` is for sides that no one change tells apart. */
export function comparisonBlocks(
  sides: NamedScenario[],
  comparison: Comparison,
  id: string,
  title?: string,
  listsEdits = title === undefined,
): { blocks: Block[]; finding: string; parts: SidePart[] } {
  const { results, changes } = comparison;
  const units = unitsOf(sides[0].scenario);
  const parts = sides.slice(1).map((side, k): SidePart => {
    const [before, after] = [results[0], results[k + 1]];
    const partId = sides.length > 2 ? `${id}-${k + 1}` : id;
    const heading = title ?? side.title ?? `${side.label}, against ${sides[0].label}`;
    const edits = listsEdits ? editsPart(sides[0].scenario, side.scenario, partId) : { sentences: [], blocks: [] };
    const contrasted = contrastOf({ sides, comparison }, k + 1);
    if (!contrasted || !isAnswer(before) || !isAnswer(after)) {
      const failures = [before, after].flatMap((result, i) =>
        isAnswer(result)
          ? []
          : [`${i === 0 ? sides[0].label : side.label} has no answer (${result.status}). ${result.message}`],
      );
      return {
        finding: failures[0],
        screening: [],
        caveats: failures,
        blocks: [
          ...notes(`${partId}-finding`, heading, failures).map((block) => ({ ...block, caveats: failures })),
          ...edits.blocks,
        ],
      };
    }
    const change = changes[k];
    const { figures, outcome, lineOf } = contrasted;
    const writing = { id: partId, units, lineOf };
    const merger = comparison.logit?.[k] ?? undefined;
    const {
      sentences: findings,
      blocks: tables,
      screening = [],
    } = outcome && change
      ? outcomePart(outcome, change, writing)
      : withLogitMerger((before.game ? gamePart : figuresPart)(figures, writing), merger, side.scenario, writing);
    const hasDamages = (outcome ?? merger)?.damages !== undefined;
    const caveats = [
      ...(hasDamages && (listsEdits || side.isCombined) ? [NOT_ALONE] : []),
      ...(outcome && lacksCovariance(outcome) && variesByState({ ...sides[0], answer: before }) ? [EXPECTATIONS] : []),
      ...(JSON.stringify(unitsOf(side.scenario)) === JSON.stringify(units)
        ? []
        : ['The two scenarios name different units, and nothing was converted.']),
      ...(outcome ? flatCostCaveats(sides[0].scenario, outcome) : []),
      ...negativeCostCaveats(merger),
      ...localCaveats([sides[0].label, before], [side.label, after]),
      ...new Set([
        ...before.warnings.map((warning) =>
          after.warnings.includes(warning) ? warning : `${sides[0].label}: ${warning}`,
        ),
        ...after.warnings.map((warning) => (before.warnings.includes(warning) ? warning : `${side.label}: ${warning}`)),
      ]),
    ];
    const ofSolver = [before, after].flatMap((one) => (isUnproved(one) ? searchCaveats([one]) : caveatsOf(one)));
    const allCaveats = [...caveats, ...new Set(ofSolver)];
    return {
      finding: findings[0],
      screening,
      caveats: allCaveats,
      blocks: [
        ...notes(`${partId}-finding`, heading, [
          ...findings,
          ...(side.terms ?? []).filter((term) => !hasDamages || term !== NO_DAMAGES),
          ...edits.sentences,
          ...attitudeSentences(sides[0].scenario, side.scenario),
          ...caveats,
        ]).map((block) => ({ ...block, caveats: allCaveats })),
        ...edits.blocks,
        ...tables,
      ],
    };
  });
  return { blocks: parts.flatMap(({ blocks }) => blocks), finding: parts[0].finding, parts };
}

function localCaveats(...sides: [label: string, answer: Answer][]): string[] {
  const local = sides.filter(([, answer]) => isUnproved(answer)).map(([label]) => `"${label}"`);
  return local.length > 0
    ? [
        `In ${listed(local)} the leader's plan is the best that was found, and a better one is not ruled out. Part of a change may come from the search.`,
      ]
    : [];
}

/** For a program. Its first figure is its objective, if it has one. */
function figuresPart(figures: FigureChange[], { id, lineOf }: Writing): Part {
  const lines = figures.map((figure) => lineOf(figure));
  const hasObjective = figures[0].id === 'objective';
  return {
    sentences: [`${movement(hasObjective ? 'The objective' : figures[0].figure.label, lines[0], undefined)}.`],
    blocks: [
      changeTable(
        `${id}-variables`,
        hasObjective ? 'Objective and variables' : 'Variables',
        'Figure',
        lines,
        undefined,
        true,
      ),
    ],
  };
}
