import { sort } from 'd3-array';
import { gameMeasures } from '../../analysis/measures/game-measures';
import type { Measure } from '../../analysis/measures/measure';
import { keysText } from '../../analysis/measures/quantities';
import type { GameRisk, GameSpread, GameStates } from '../../game/result';
import { QUANTILE_LEVELS } from '../../outcome/outcome';
import type { GameScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { latestMemoised, weaklyMemoised } from '../../support/memo';
import { counted } from '../../support/numerals';
import { quoted } from '../../support/suggest';
import { noteOf, notes, table } from '../blocks';
import { withUnit, type Block, type Chart, type Table } from '../model';
import { noRisk, riskBasis, spreadColumns } from '../sections/risk';
import { MOST_STATES_SHOWN, stateLabels, statesTable, type StateColumn } from '../sections/states';
import { riskView, shapeCharts, shownRow, type RiskRow } from './risk-view';
import { MOST_OPEN_ROWS, nameInFiles } from './tables';

const BY_PENALTY = 'The penalty method does not work out the risk of a game. The exact method does.';
const MOST_CHOICE_CHARTS = 4;

/** What the window needs to show any outcome's risk. */
export interface RiskChoices {
  rows: RiskRow[];
  /** Every outcome that depends on the shocks, in the order of the rules. One without a row takes another solve. */
  options: [id: string, label: string][];
}

const measuresById = latestMemoised(
  (scenario: GameScenario) =>
    new Map(gameMeasures(scenario).map((measure, place) => [measure.id, { ...measure, place }])),
);

/** A payoff is labelled as its player's objective is. */
function labelOf(name: string, { id, label }: Measure): string {
  return name === id ? label : label.replace(/^Objective/, 'Payoff');
}

function measureNamed(scenario: GameScenario, name: string): Measure | undefined {
  const measures = measuresById(scenario);
  return measures.get(name) ?? measures.get(name.replace(/\.payoff$/, '.objective'));
}

/** The answer's error shifts a whole distribution about as much as its mean. */
function withAnswersError({ name, errors }: GameSpread, own: number | undefined): GameSpread['errors'] {
  if (!own) return errors;
  const plus = (error = 0): number => Math.hypot(error, own);
  return {
    ...errors,
    name,
    quantiles: Object.fromEntries(QUANTILE_LEVELS.map((level) => [level, plus(errors?.quantiles[level])])),
    expectedShortfall: plus(errors?.expectedShortfall),
    cvar: plus(errors?.cvar),
  };
}

const rowsOf = weaklyMemoised((answer: Answer, scenario: GameScenario): RiskRow[] => {
  const { risk, states } = answer.game ?? {};
  const measures = measuresById(scenario);
  const labels =
    states && risk?.isExact && risk.points <= MOST_STATES_SHOWN ? stateLabels(states, scenario) : undefined;
  const columns = new Map(states?.outcomes.map(({ name, values }) => [name, values]));
  const inOrder = sort(risk?.spreads ?? [], ({ outcome }) => measures.get(outcome)?.place);
  return inOrder.flatMap((spread) => {
    const measure = measures.get(spread.outcome);
    if (!measure?.member) return [];
    const { quantity, keys } = measure.member;
    const own = measure.errorOf(answer);
    const values = columns.get(spread.name);
    return {
      ...spread,
      label: labelOf(spread.name, measure),
      unit: quantity.unit,
      errors: withAnswersError(spread, own),
      meanError: spread.errors?.mean ? Math.hypot(spread.errors.mean, own ?? 0) : own,
      family: {
        id: `${nameInFiles(quantity)}${spread.cvar ? '.payoff' : ''}`,
        label: labelOf(spread.name, { ...measure, label: quantity.label }),
        member: keysText(keys),
        size: quantity.members.length,
      },
      byState: values && labels?.map((label, state) => ({ label, value: values[state] })),
    };
  });
});

export function riskChoices(scenario: GameScenario, answer: Answer): RiskChoices | undefined {
  const risk = answer.game?.risk;
  if (!risk) return undefined;
  const rows = rowsOf(answer, scenario);
  const labels = new Map(rows.map(({ outcome, label }) => [outcome, label]));
  const others = new Set(risk.others);
  const offered = gameMeasures(scenario).filter(({ id }) => labels.has(id) || others.has(id));
  return { rows, options: offered.map(({ id, label }) => [id, labels.get(id) ?? label]) };
}

/** What is chosen after one shock, against that shock. */
export function choiceCharts(scenario: GameScenario, answer: Answer): Chart[] {
  const rows = rowsOf(answer, scenario);
  const choices = rows.filter(({ outcome, against }) => outcome.startsWith('variables.') && against);
  const charts = new Map(choices.flatMap((row) => shapeCharts(rows, row)).map((chart) => [chart.id, chart]));
  return [...charts.values()].slice(0, MOST_CHOICE_CHARTS);
}

/** The charts of one outcome, and the figures of all. */
export function riskBlocks(scenario: GameScenario, answer: Answer): { view: Block[]; rest: Block[] } {
  const { risk, states } = answer.game ?? {};
  if (!risk)
    return {
      view: [],
      rest: answer.method === 'penalty' && scenario.shocks?.length ? noRisk(BY_PENALTY, 'Not worked out') : [],
    };
  const rows = rowsOf(answer, scenario);
  const wanted = scenario.risk?.outcome;
  const row = shownRow(rows, wanted);
  if (!row)
    return {
      view: [],
      rest:
        risk.warnings.length > 0
          ? noRisk(risk.warnings[0], 'Not worked out')
          : noRisk('No variable or figure with a finite value depends on the shocks.'),
    };
  const missing = wanted !== undefined && wanted !== row.outcome && whyNoSpread(scenario, wanted);
  return {
    view: [...notes('no-spread', 'The outcome asked for', missing ? [missing] : []), ...riskView(rows, row)],
    rest: [
      ...tailTables(rows, answer),
      riskTable(rows, risk),
      ...(states && risk.isExact ? statesBlocks(states, scenario) : []),
    ],
  };
}

function whyNoSpread(scenario: GameScenario, id: string): string {
  const measure = measuresById(scenario).get(id);
  return measure
    ? `${measure.label} has no distribution: it does not depend on the shocks, or it has no finite value.`
    : `There is no outcome ${quoted(id)}, so another is shown.`;
}

/** An objective that is a figure by another name gets no row of its own. */
function riskTable(all: RiskRow[], risk: GameRisk): Table {
  const numbersOf = ({ sd, quantiles, expectedShortfall }: RiskRow): string =>
    JSON.stringify([sd, quantiles, expectedShortfall]);
  const figures = new Set(all.filter(({ name }) => name.startsWith('figures.')).map(numbersOf));
  const rows = all.filter((row) => !row.name.startsWith('players.') || !figures.has(numbersOf(row)));
  const columns = spreadColumns<RiskRow>('Outcome', undefined, 'Chance below zero').map((spec) => {
    if (spec.key === 'name') return { ...spec, text: ({ label, unit }: RiskRow) => withUnit(label, unit) };
    if (spec.key === 'chanceNegative') return { ...spec, isFileOnly: rows.every((row) => row.chanceNegative === 0) };
    // A low cost is no shortfall.
    return {
      ...spec,
      style: 'each-rough' as const,
      ...(spec.key === 'expectedShortfall' && { label: 'Mean of the lowest 5%' }),
    };
  });
  const note = noteOf([
    riskBasis(risk),
    risk.others.length > 0 &&
      `${counted(risk.others.length)} more outcomes depend on the shocks, and any can be chosen on the Risk tab or with --outcome.`,
    ...risk.warnings,
  ]);
  const whole = table('outcome-risk', 'Distributions', rows, columns, { note });
  return { ...whole, isLong: rows.length > MOST_OPEN_ROWS };
}

/** What those who mind a tail expect, beside what they act on. */
function tailTables(rows: RiskRow[], answer: Answer): Table[] {
  const cautious = rows.filter(({ cvar }) => cvar);
  if (cautious.length === 0) return [];
  const objectives = new Map(answer.game?.players.map(({ name, objective }) => [`players.${name}.payoff`, objective]));
  const player = ({ name }: RiskRow): string => name.slice('players.'.length, -'.payoff'.length);
  return [
    table(
      'caution',
      'Players who mind risk',
      cautious,
      [
        { key: 'name', label: 'Player', value: player },
        {
          key: 'mean',
          label: 'Expected payoff',
          style: 'rough',
          value: ({ mean }) => mean,
          error: (row) => row.meanError,
        },
        { key: 'tail', label: 'Tail', style: 'percent', value: ({ cvar }) => cvar?.tail },
        {
          key: 'cvar',
          label: 'Mean in the tail',
          style: 'rough',
          value: ({ cvar }) => cvar?.value,
          error: ({ errors }) => errors?.cvar,
        },
        {
          key: 'objective',
          label: 'Objective',
          style: 'rough',
          value: ({ name }) => objectives.get(name),
          error: (row) => row.meanError,
        },
      ],
      { note: "A payoff is the formula within the player's cvar, and its tail is that share of its lowest values." },
    ),
  ];
}

function outcomeColumns({ outcomes }: GameStates, scenario: GameScenario): StateColumn[] {
  return outcomes.map(({ name, values }) => {
    const measure = measureNamed(scenario, name);
    return { key: name, label: measure ? labelOf(name, measure) : name, unit: measure?.ownUnit, values };
  });
}

function statesBlocks(states: GameStates, scenario: GameScenario): Table[] {
  if (states.probability.length > MOST_STATES_SHOWN) return [];
  const columns = outcomeColumns(states, scenario);
  const note = `Every shock${states.leftOut > 0 ? ' and further outcomes are' : ', variable and figure is'} in the CSV export and in the copied cells.`;
  return [statesTable(states, scenario, columns, columns, note)];
}
