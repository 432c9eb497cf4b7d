import { group, max } from 'd3-array';
import { recalibrated, steeringNotes } from '../../analysis/inputs/observed-inputs';
import type { Measure } from '../../analysis/measures/measure';
import { findMeasure, measuresOf } from '../../analysis/measures/measures';
import type { Sweep, SweepPoint } from '../../analysis/sweep/sweep';
import { outlineOf } from '../../scenario/kinds';
import { counted, inSentence } from '../../support/numerals';
import { presentationOf } from '../kinds';
import type { Scenario } from '../../scenario/schema';
import { isAnswer } from '../../solve';
import { listed } from '../../support/suggest';
import { amount, asCaveats, noteOf, notes, table, unitOf, unitsOf, type ColumnSpec } from '../blocks';
import { formatNumber } from '../number-format';
import { coloursByRow } from '../owners';
import { withUnit, type Block, type Table } from '../model';
import { searchCaveats } from '../sections/method';
import { decisionLines } from './decisions';
import {
  changesBetween,
  familyCharts,
  heatMap,
  isLocal,
  lackAt,
  lineChart,
  MOST_LINES,
  valueOf,
  type Trace,
} from './sweep-charts';

const MOST_NOTES = 12;
const MOST_DOUBTS = 4;
const MOST_CAUSES = 3;
/** The other outcomes in a sweep's table. */
const MOST_SHOWN_OUTCOMES = 5;
/** Those that stand before the status in its `data`. The rest follow it, but not in the window. */
const FIRST_OUTCOMES = 120;

const OPTIMUM: ColumnSpec<SweepPoint> = {
  key: 'optimum',
  label: 'Optimum',
  value: ({ result }) => (isAnswer(result) ? result.optimum : undefined),
};

/** Gives each measure's largest error over the points that have error bars. */
function largestErrors(points: SweepPoint[]): (measure: Measure) => number | undefined {
  const measured = points.flatMap(({ result }) => (isAnswer(result) && result.standardErrors ? result : []));
  return ({ errorOf }) => max(measured, errorOf);
}

function placeOf({ at }: SweepPoint): string {
  const values = Object.values(at).map((value) => formatNumber(value));
  return values.length > 1 ? `(${values.join('; ')})` : values[0];
}

/** What casts doubt on some of the points. */
export function caveatBlocks(points: SweepPoint[], id: string): Block[] {
  const gaps = points.flatMap(({ at, result }) => (isAnswer(result) ? [] : [{ at, result }]));
  const answers = points.flatMap(({ result }) => (isAnswer(result) ? [result] : []));
  const rough = answers.filter(({ status }) => status === 'approximate');
  const several = points.filter(({ result }) => isAnswer(result) && result.game?.otherEquilibria);
  const local = points.filter(isLocal);
  // Each cause of a missing answer is given once, with the points that have it.
  const causes = [...group(gaps, ({ result }) => `(${result.status}): ${result.message}`)]
    .slice(0, MOST_CAUSES)
    .map(([cause, alike]) => `At ${listed(alike.map(placeOf), 4)} ${cause}`);
  const doubts = [...new Set(rough.flatMap(({ warnings }) => warnings))].slice(0, MOST_DOUBTS);
  const at = (some: unknown[]): string => `at ${counted(some.length)} of ${counted(points.length)} points`;
  return [
    ...notes(`${id}-gaps`, `No ${lackAt(gaps)} ${at(gaps)}`, causes),
    ...notes(`${id}-doubts`, `Approximate ${at(rough)}`, doubts),
    ...notes(`${id}-local`, `A local optimum ${at(local)}`, local.length > 0 ? [localSentence(local, points)] : []),
    ...notes(`${id}-searched`, 'Not proved at every point', searchCaveats(answers)),
    ...notes(`${id}-several`, `Other equilibria ${at(several)}`, several.length > 0 ? [severalSentence(several)] : []),
  ].map(asCaveats);
}

/** A calibration grows more doubtful towards the ends of a range, so the first and the last answer stand for the rest. */
function calibrationDoubts(scenario: Scenario, { axes, points }: Sweep): string[] {
  const answered = points.filter(({ result }) => isAnswer(result));
  return [...new Set([...answered.slice(0, 1), ...answered.slice(-1)])].flatMap((point) => {
    const changes = axes.map(({ input }) => ({ input, value: point.at[input.id] }));
    return recalibrated(scenario, changes).doubts.map((doubt) => `At ${placeOf(point)}: ${doubt}`);
  });
}

function severalSentence(several: SweepPoint[]): string {
  return `At ${listed(several.map(placeOf), MOST_NOTES)} the game has other equilibria too. A jump may be a move from one to another.`;
}

/** Where a leader may have a better plan, and by how much. */
function localSentence(local: SweepPoint[], points: SweepPoint[]): string {
  const gaps = local.map(({ result }) => (isAnswer(result) ? result.network?.bound?.gap : undefined) ?? Infinity);
  const widest = max(gaps) ?? Infinity;
  const where = local.length === points.length ? 'every point' : listed(local.map(placeOf), MOST_NOTES);
  return `At ${where} the leader's plan is the best that was found, and a better one is not ruled out${widest < Infinity ? `, which would earn it at most ${inSentence(widest)} more` : ''}. A jump or a change of regime beside such a point may come from the search. More search effort may settle it.`;
}

export function sweepQuestion(scenario: Scenario, { axes }: Sweep, outcomeId: string): string {
  const inputs = axes.map(({ input }) => `"${input.label}"`);
  return `How does "${findMeasure(scenario, outcomeId, ['outcome']).label}" depend on ${listed(inputs)}?`;
}

export function sweepHeadline(scenario: Scenario, { points }: Sweep, outcomeId: string): string {
  const outcome = findMeasure(scenario, outcomeId, ['outcome']);
  const values = points.flatMap((point) => valueOf(point, outcome) ?? []).sort((a, b) => a - b);
  if (values.length === 0)
    return `${outcome.label} has no finite value at any of the ${counted(points.length)} points.`;
  const error = largestErrors(points)(outcome);
  const top = amount(values[values.length - 1], unitOf(outcome, unitsOf(scenario)), error, [values[0]]);
  return `${outcome.label} ranges from ${inSentence(values[0], error, values.slice(-1))} to ${top} over the ${counted(points.length)} points.`;
}

/** `id` tells this sweep's blocks from those of others in the same report. Its table ends after about `mostCells` figures. */
export function sweepBlocks(
  scenario: Scenario,
  sweep: Sweep,
  outcomeId: string | undefined,
  id: string,
  mostCells = Infinity,
): Block[] {
  const units = unitsOf(scenario);
  const outcome = findMeasure(scenario, outcomeId, ['outcome']);
  const { axes, points } = sweep;
  const title = `${outcome.label} by ${axes.map(({ input }) => input.label).join(' and ')}`;
  const all = measuresOf(scenario);
  const allOthers = all.filter((one) => one.id !== outcome.id);
  const [others, further] = [allOthers.slice(0, FIRST_OUTCOMES), allOthers.slice(FIRST_OUTCOMES)];
  const isWhole = mostCells === Infinity;
  const rows = points.slice(0, Math.floor(mostCells / (others.length + axes.length + 3)));
  const errorOf = largestErrors(points);
  const hasLocalOptima = points.some(isLocal);
  const columnOf = (one: Measure): ColumnSpec<SweepPoint> => {
    const { id: key, label, style } = one;
    const error = errorOf(one);
    const value = (point: SweepPoint): number | null => valueOf(point, one);
    return { key, label, unit: unitOf(one, units), style, value, error: error === undefined ? undefined : () => error };
  };
  const tableOf = (outcomes: Measure[], last: Measure[] = []): Table =>
    table(id, title, rows, [
      { key: 'point', label: 'Point', value: (_, k) => `${k + 1}` },
      ...axes.map(({ input }): ColumnSpec<SweepPoint> => ({
        key: outcomes.some((one) => one.id === input.id) ? `input.${input.id}` : input.id,
        label: input.label,
        value: ({ at }) => at[input.id],
      })),
      ...outcomes.map(columnOf),
      { key: 'status', label: 'Status', value: ({ result }) => result.status },
      ...last.map(columnOf),
      ...(hasLocalOptima ? [OPTIMUM] : []),
    ]);
  const note = noteOf([
    rows.length < points.length &&
      `The first ${formatNumber(rows.length, 'whole')} of ${formatNumber(points.length, 'whole')} points. A CSV export has them all.`,
    !isWhole &&
      further.length > 0 &&
      `Copied cells have ${others.length + 1} outcomes, and a CSV export all ${formatNumber(allOthers.length + 1, 'whole')}.`,
  ]);
  const hasValues = (one: Measure): boolean => rows.some((point) => typeof valueOf(point, one) === 'number');
  const listing: Table = {
    ...tableOf([outcome, ...others.filter(hasValues).slice(0, MOST_SHOWN_OUTCOMES - axes.length)]),
    isLong: true,
    data: tableOf([outcome, ...others], isWhole ? further : []),
    note,
  };

  const names = { id: `${id}-chart`, title, valueLabel: withUnit(outcome.label, unitOf(outcome, units)) };
  const steering = steeringNotes(
    scenario,
    axes.map(({ input }) => input),
  );
  const ending = [
    ...notes(`${id}-observed`, 'Away from the data', steering).map(asCaveats),
    ...notes(`${id}-calibration`, 'The calibration', calibrationDoubts(scenario, sweep)).map(asCaveats),
    ...caveatBlocks(points, id),
    listing,
  ];
  if (axes.length === 2) return [heatMap(sweep, outcome, names), ...ending];

  const [{ values }] = axes;
  const changes = points.flatMap((point, k) => {
    const words = changesBetween(points[k - 1], point);
    if (words.length === 0) return [];
    const [from, to] = [values[k - 1], values[k]];
    const doubt = isLocal(points[k - 1]) || isLocal(point) ? ', at a local optimum' : '';
    const text = `Between ${inSentence(from, undefined, [to])} and ${inSentence(to, undefined, [from])}: ${listed(words, 4)}${doubt}.`;
    return [{ x: (from + to) / 2, text }];
  });
  const marked = changes.length <= MOST_NOTES ? changes.map(({ x }) => x) : [];
  const chartOfFirst = (traces: Trace[], name: string, heading: string, valueLabel: string): Block =>
    lineChart(sweep, traces.slice(0, MOST_LINES), marked, {
      id: `${id}-${name}`,
      title: traces.length > MOST_LINES ? `${heading} (the first ${MOST_LINES})` : heading,
      valueLabel,
    });
  const labels = presentationOf(scenario).decisions;
  const decisions = (): Trace[] =>
    decisionLines(scenario).map(({ of, ...line }) => ({ ...line, outcome: { ...outcome, of } }));
  const colours = coloursByRow(outlineOf(scenario).firms);
  const moves = [outcome, ...others].flatMap((one) =>
    one.move ? [{ ...one.move, colour: colours[one.move.row], outcome: one }] : [],
  );
  // A single move that is the chosen outcome has its chart already, and so has a family of one.
  const moveTitle = moves.length > Number(outcome.move !== undefined) ? moves[0].title : undefined;
  return [
    lineChart(sweep, [{ outcome, colour: 'accent' }], marked, names),
    ...(moveTitle ? [chartOfFirst(moves, 'moves', moveTitle, withUnit(moveTitle, units.quantity))] : []),
    ...familyCharts(
      sweep,
      all.filter((one) => one !== outcome || one.family?.name !== ''),
      marked,
      id,
      units,
    ),
    ...(labels ? [chartOfFirst(decisions(), 'decisions', labels.title, labels.valueLabel)] : []),
    ...notes(`${id}-regimes`, 'Changes of regime', [
      ...changes.slice(0, MOST_NOTES).map(({ text }) => text),
      ...(changes.length > MOST_NOTES ? [`And ${counted(changes.length - MOST_NOTES)} more, too many to mark.`] : []),
    ]),
    ...ending,
  ];
}
