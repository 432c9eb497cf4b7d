import type { FigureChange } from '../../../analysis/compare/change';
import { differencesBetween } from '../../../analysis/compare/differences';
import type { Comparison, MarketChange } from '../../../analysis/compare/result';
import type { NamedScenario } from '../../../analysis/compare/sides';
import { isUnproved } from '../../../analysis/outcome-of';
import { isAnswer, type Answer } from '../../../solve';
import { listed } from '../../../support/suggest';
import { notes, unitsOf } from '../../blocks';
import type { Block } from '../../model';
import { caveatsOf, searchCaveats } from '../../sections/method';
import { attitudeSentences } from './change-moves';
import { changeTable, linesWith, movement, type Part, type Writing } from './change-table';
import { gamePart } from './game-comparison';
import { editsPart } from './model-edits';
import { outcomePart } from './outcome-comparison';

/** Before, after and change for each scenario against the first. `listsEdits` is for sides that no one change tells apart. */
export function comparisonBlocks(
  sides: NamedScenario[],
  { results, changes, sampledChanges }: Comparison,
  id: string,
  title?: string,
  listsEdits = title === undefined,
): { blocks: Block[]; finding: string } {
  const units = unitsOf(sides[0].scenario);
  const parts = sides.slice(1).map((side, k) => {
    const [before, after] = [results[0], results[k + 1]];
    const partId = sides.length > 2 ? `${id}-${k + 1}` : id;
    const heading = title ?? `${side.label}, against ${sides[0].label}`;
    const edits = listsEdits ? editsPart(sides[0].scenario, side.scenario, partId) : { sentences: [], blocks: [] };
    if (!isAnswer(before) || !isAnswer(after)) {
      const failures = [before, after].flatMap((result, i) =>
        isAnswer(result)
          ? []
          : [`${i === 0 ? sides[0].label : side.label} has no answer (${result.status}). ${result.message}`],
      );
      return {
        finding: failures[0],
        blocks: [
          ...notes(`${partId}-finding`, heading, failures).map((block) => ({ ...block, caveats: failures })),
          ...edits.blocks,
        ],
      };
    }
    const change = changes[k];
    const { figures, outcome } = differencesBetween(
      { scenario: sides[0].scenario, answer: before },
      { scenario: side.scenario, answer: after },
      (market) => change && surplusChangeIn(change, market),
    );
    const writing = { id: partId, units, lineOf: linesWith(sampledChanges?.[k] ?? {}) };
    const { sentences: findings, blocks: tables } =
      outcome && change
        ? outcomePart(outcome, change, writing)
        : (before.game ? gamePart : figuresPart)(figures, writing);
    const caveats = [
      ...(JSON.stringify(unitsOf(side.scenario)) === JSON.stringify(units)
        ? []
        : ['The two scenarios name different units, and nothing was converted.']),
      ...localCaveats([sides[0].label, before], [side.label, after]),
      ...new Set([
        ...before.warnings.map((warning) =>
          after.warnings.includes(warning) ? warning : `${sides[0].label}: ${warning}`,
        ),
        ...after.warnings.map((warning) => (before.warnings.includes(warning) ? warning : `${side.label}: ${warning}`)),
      ]),
    ];
    return {
      finding: findings[0],
      blocks: [
        ...notes(`${partId}-finding`, heading, [
          ...findings,
          ...edits.sentences,
          ...attitudeSentences(sides[0].scenario, side.scenario),
          ...caveats,
        ]).map((block) => ({
          ...block,
          caveats: [
            ...caveats,
            ...new Set(
              [before, after].flatMap((answer) => (isUnproved(answer) ? searchCaveats([answer]) : caveatsOf(answer))),
            ),
          ],
        })),
        ...edits.blocks,
        ...tables,
      ],
    };
  });
  return { blocks: parts.flatMap(({ blocks }) => blocks), finding: parts[0].finding };
}

function localCaveats(...sides: [label: string, answer: Answer][]): string[] {
  const local = sides.filter(([, answer]) => isUnproved(answer)).map(([label]) => `"${label}"`);
  return local.length > 0
    ? [
        `In ${listed(local)} the leader's plan is the best that was found, and a better one is not ruled out. Part of a change may come from the search.`,
      ]
    : [];
}

/** The change in an infinite surplus took further solves, so the answers alone do not have it. */
function surplusChangeIn({ consumerSurplus, network }: MarketChange, market: string): number | null | undefined {
  return network ? network.markets.find(({ name }) => name === market)?.consumerSurplus : consumerSurplus;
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
