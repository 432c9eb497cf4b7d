import { gameMeasures } from '../../analysis/measures/game-measures';
import { isScalar, leading, quantitiesOf } from '../../analysis/measures/quantities';
import type { GameOutcome } from '../../game/result';
import type { GameScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { noteOf } from '../blocks';
import type { Block, Body } from '../model';
import { solverSection } from '../sections/solver';
import { MOST_SUMMARY_ROWS } from '../summary';
import { chartId, groupCharts } from './charts';
import { groupsOf } from './groups';
import { gameHeadline, gameKeyFigures } from './headline';
import { gameClaims, otherEquilibriaTables, playerTables } from './players';
import { choiceCharts, riskBlocks } from './risk';
import { groupTables, scalarTable } from './tables';
import { onMeansBlocks, uncertaintyFindings } from './uncertainty';

/** Only the first outcomes can have their risk drawn on the first page. */
const MOST_CHARTED = 64;

export function gameBody(scenario: GameScenario, solved: Answer, game: GameOutcome): Body {
  // The penalty method counts samples even where there is no shock, and no figure is then an expectation.
  const answer: Answer = scenario.shocks?.length ? solved : { ...solved, sampling: { rule: 'none', points: 1 } };
  const quantities = quantitiesOf(scenario);
  const first = leading(quantities);
  const indexed = groupsOf(quantities).flatMap((group): Block[] => {
    const own = first.filter((one) => group.quantities.includes(one));
    return [
      ...groupCharts(answer, group, own.length > 0 ? own : group.quantities.slice(0, 1)).map((chart) =>
        game.after ? { ...chart, note: noteOf([chart.note, 'On average over the shocks.']) } : chart,
      ),
      ...groupTables(answer, group),
    ];
  });
  const scalars = quantities.filter((one) => isScalar(one) && one.kind !== 'player');
  const choices = choiceCharts(scenario, answer);
  const blocks = [
    ...uncertaintyFindings(scenario, answer, game),
    ...choices,
    ...indexed,
    ...(scalars.length > 0 ? [scalarTable(answer, scalars)] : []),
    ...playerTables(answer, game),
    ...otherEquilibriaTables(quantities, answer, game),
  ];
  const { view, rest } = riskBlocks(scenario, answer);
  const risk = [
    ...view.filter(({ id }) => !choices.some((chart) => chart.id === id)),
    ...rest,
    ...onMeansBlocks(scenario, answer, game),
  ];
  // Its multipliers are those of the derived conditions, which the user never wrote. The shadow prices take their place.
  const certificate = { ...answer.certificate, multipliers: undefined };
  return {
    headline: gameHeadline(quantities, answer),
    keyFigures: gameKeyFigures(quantities, answer),
    sections: [
      { id: 'equilibrium', title: 'Equilibrium', blocks },
      ...(risk.length > 0 ? [{ id: 'risk', title: 'Risk', blocks: risk } as const] : []),
      solverSection({ ...solved, certificate }, gameClaims(answer, game)),
    ],
  };
}

/** The ids of the blocks that a first page draws on. */
export function gameSummary(scenario: GameScenario): string[] {
  const quantities = quantitiesOf(scenario);
  const short = groupsOf(quantities).filter(({ members }) => members.length <= MOST_SUMMARY_ROWS);
  const outcomes = scenario.shocks?.length ? gameMeasures(scenario).slice(0, MOST_CHARTED) : [];
  return [
    'uncertainty',
    ...outcomes.flatMap(({ id, member }) => (member?.quantity.kind === 'variable' ? `${id}-against` : [])),
    ...leading(quantities).map(chartId),
    ...outcomes.map(({ id }) => `${id}-distribution`),
    ...short.map(({ id }) => id),
    'players',
    'figures',
  ];
}
