import { pairs } from 'd3-array';
import { steeringNotes } from '../../analysis/inputs/observed-inputs';
import { measuresOf } from '../../analysis/measures/measures';
import type { Search } from '../../analysis/optimize/optimize';
import type { OutcomeFormula } from '../../analysis/optimize/outcome-formula';
import type { Boundary, Optimum } from '../../analysis/optimize/result';
import { labelOf, limitInWords } from '../../analysis/optimize/why-none';
import type { SweepPoint } from '../../analysis/sweep/sweep';
import type { Scenario } from '../../scenario/schema';
import { isAnswer } from '../../solve';
import { difference, finiteOrNull } from '../../support/numbers';
import { counted, inFull, inSentence } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { amount, noteOf, table, unitOf, unitsOf, type ColumnSpec, type Units } from '../blocks';
import { withUnit, type Block, type Table } from '../model';
import { formatNumber } from '../number-format';
import { optimumCharts } from './optimum-charts';
import { caveatBlocks } from './sweep';
import { changesBetween, valueOf } from './sweep-charts';

const MOST_OTHER_OUTCOMES = 6;
const MOST_OTHER_PEAKS = 3;
const EXTREMES = { maximize: 'highest', minimize: 'lowest' };

function unitIn({ measure }: OutcomeFormula, units: Units): string | undefined {
  return measure && unitOf(measure, units);
}

export function optimumQuestion({ question: { ranges, goal, formula, target = 0, limits } }: Search): string {
  const inputs = listed(ranges.map(({ input }) => `"${input.label}"`));
  const aim = goal === 'target' ? `equal to ${inSentence(target)}` : EXTREMES[goal];
  const within = limits.length > 0 ? `, with ${listed(limits.map(limitInWords))}` : '';
  return `At what ${inputs} is "${labelOf(formula)}" ${aim}${within}?`;
}

/** A point at a jump or a gap must not be rounded onto its other side. */
function placeOf({ question: { ranges }, found, best }: Search, point: SweepPoint): string {
  const boundaries = 'result' in found && point === best ? found.boundaries : [];
  return listed(
    ranges.map(({ input: { id, label } }) => {
      const beyond = Math.sign(Number(point.at[id].toPrecision(6)) - point.at[id]);
      const side = beyond > 0 ? 'above' : 'below';
      const isAcross = beyond !== 0 && boundaries.some((one) => one.input === id && one.side === side && isSharp(one));
      return `"${label}" ${isAcross ? `just ${beyond > 0 ? 'below' : 'above'}` : 'at'} ${formatNumber(point.at[id])}`;
    }),
  );
}

function isSharp({ kind }: Boundary): boolean {
  return kind === 'jump' || kind === 'gap';
}

export function optimumHeadline(scenario: Scenario, search: Search): string {
  const { question, found, best } = search;
  if (!('result' in found)) return found.message;
  const { goal, formula } = question;
  const { value, gain, today, standardErrors } = found;
  const unit = unitIn(formula, unitsOf(scenario));
  const reached = amount(value, unit, standardErrors?.value, today.value === null ? [] : [today.value]);
  const finding =
    goal === 'target'
      ? `"${labelOf(formula)}" meets its target of ${reached} with ${placeOf(search, best)}.`
      : `"${labelOf(formula)}" is ${EXTREMES[goal]}, at ${reached}, with ${placeOf(search, best)}.`;
  if (gain === null || today.value === null) return `${finding} The model as it stands gives it no value.`;
  if (gain === 0) return `${finding} That is the same as today.`;
  const error = standardErrors?.gain ?? undefined;
  const before = inSentence(today.value, standardErrors?.value, [value]);
  const change =
    Math.abs(gain) <= 2 * (error ?? 0)
      ? 'within sampling error of'
      : `${amount(Math.abs(gain), unit === '%' ? 'percentage points' : unit, error)} ${gain > 0 ? 'more' : 'less'} than`;
  return `${finding} That is ${change} today's ${before}${today.meetsLimits ? '' : ', which breaks a limit'}.`;
}

function boundarySentence(search: Search, boundary: Boundary, beyond: SweepPoint): string {
  const { ranges, formula, limits, goal } = search.question;
  const { side, kind, limit = 0 } = boundary;
  const label = `"${ranges.find(({ input }) => input.id === boundary.input)?.input.label ?? ''}"`;
  const past = `${side} this value of ${label}`;
  if (kind === 'edge')
    return `${label} is at the ${side === 'below' ? 'lower' : 'upper'} edge of its range, and ${goal === 'target' ? 'values beyond it may meet the target too' : 'a better value may lie beyond'}.`;
  if (kind === 'limit') return `The limit of ${limitInWords(limits[limit])} binds.`;
  if (kind === 'gap')
    return isAnswer(beyond.result)
      ? `Just ${past}, an outcome has no finite value.`
      : `Just ${past} the model has no answer (${beyond.result.status}): ${beyond.result.message}`;
  const cause = changesBetween(search.best, beyond);
  const jumping = boundary.limit === undefined ? formula : limits[limit].formula;
  const to = inSentence(jumping.of(beyond), undefined, [jumping.of(search.best)]);
  return `This point lies at a jump, so leave a margin. Just ${past}, ${cause.length > 0 ? `${listed(cause, 3)}, and ` : ''}"${labelOf(jumping)}" jumps to ${to}${jumping === formula ? '' : ', past its limit'}.`;
}

function laterCrossings({ question: { ranges, formula, target = 0 }, scan, best }: Search): string[] {
  const { id } = ranges[0].input;
  const later = scan.filter((point) => ranges.length === 1 && point.at[id] > best.at[id]);
  const cells = pairs(later).filter(
    ([a, b]) =>
      formula.of(a) < target !== formula.of(b) < target &&
      Math.abs(formula.of(a) - formula.of(b)) > 1e-9 * Math.abs(target),
  );
  const places = cells.map(([a, b]) => `between ${inSentence(a.at[id])} and ${inSentence(b.at[id])}`);
  return places.length > 0 ? [`It passes the target again ${listed(places, MOST_OTHER_PEAKS)}.`] : [];
}

function findings(search: Search, found: Optimum): string[] {
  const { question, others, beyond, best } = search;
  const { ranges, goal, formula } = question;
  const isApart = ({ at }: SweepPoint): boolean =>
    ranges.some(({ input: { id }, low, high, points }) => Math.abs(at[id] - best.at[id]) >= (high - low) / points);
  const rivals = (found.flatUpTo === undefined ? others : []).filter(isApart).slice(0, MOST_OTHER_PEAKS);
  const { flatUpTo } = found;
  return [
    ...new Set([
      ...found.boundaries.map((boundary, k) => boundarySentence(search, boundary, beyond[k])),
      ...(flatUpTo === undefined ? [] : [`It is just as good up to ${inSentence(flatUpTo)}.`]),
      ...(goal === 'target'
        ? laterCrossings(search)
        : rivals.map(
            (point) =>
              `Another ${goal === 'maximize' ? 'peak' : 'trough'} gives ${inSentence(formula.of(point), undefined, [found.value])}, with ${placeOf(search, point)}.`,
          )),
    ]),
  ];
}

/** All that a search can claim. */
function scanSentence({ question: { ranges, goal }, scan, found }: Search): string {
  const spans = ranges.map(({ input, low, high }) => `"${input.label}" from ${inSentence(low)} to ${inSentence(high)}`);
  const isComplete = ranges.every(({ isWhole, low, high, points }) => isWhole && points === high - low + 1);
  if (isComplete) return `Every whole value of ${listed(spans)} was tried.`;
  const missed = goal === 'target' ? 'lesser value that meets the target' : 'better point';
  return `The search scanned ${counted(scan.length)} points, with ${listed(spans)}, and refined the most promising, in ${counted(found.solves)} solves. A ${'result' in found ? missed : 'point that will do'} could lie between those scanned.`;
}

interface Row {
  key: string;
  label: string;
  of: (point: SweepPoint) => number | null;
  errors?: Optimum['standardErrors'];
}

/** The inputs, the objective and what is limited, then the model's leading outcomes. */
function rowsOf(scenario: Scenario, { question, found }: Search, others: number): Row[] {
  const units = unitsOf(scenario);
  const formulas = [question.formula, ...question.limits.map(({ formula }) => formula)];
  const named = formulas.flatMap(({ measures }) => measures);
  const inputs = question.ranges.map(({ input: { id, label } }): Row => {
    return { key: `input.${id}`, label, of: ({ at }) => finiteOrNull(at[id]) };
  });
  const outcomes = [
    ...formulas.map((formula, k): Row => ({
      key: formula.measure?.id ?? formula.text,
      label: withUnit(labelOf(formula), unitIn(formula, units)),
      of: (point) => finiteOrNull(formula.of(point)),
      errors: k === 0 && 'result' in found ? found.standardErrors : undefined,
    })),
    ...[...named, ...measuresOf(scenario).slice(0, others)].map((measure): Row => ({
      key: measure.id,
      label: withUnit(measure.label, unitOf(measure, units)),
      of: (point) => valueOf(point, measure),
    })),
  ];
  return [...inputs, ...outcomes.filter(({ key }, k) => outcomes.findIndex((row) => row.key === key) === k)];
}

function changeTable(scenario: Scenario, search: Search, found: Optimum, id: string): Table {
  const { today, best } = search;
  const rows = rowsOf(scenario, search, MOST_OTHER_OUTCOMES).filter(({ of }) => of(best) !== null);
  const change = ({ of }: Row): number | null => finiteOrNull(difference(of(best) ?? NaN, of(today) ?? NaN));
  const error = ({ errors }: Row): number | undefined => errors?.value;
  const errorOfChange = ({ errors }: Row): number | undefined => errors?.gain ?? undefined;
  const inAllDigits = ({ key, of }: Row): string | undefined =>
    found.boundaries.some((one) => key === `input.${one.input}` && isSharp(one))
      ? inFull(Number(of(best)?.toPrecision(10)), 1e12, 10)
      : undefined;
  const after = search.question.goal === 'target' ? 'On target' : 'Best';
  const listing = table(id, 'What would change', rows, [
    { key: 'figure', label: 'Figure', value: ({ label }) => label },
    { key: 'today', label: 'Today', style: 'each', value: ({ of }) => of(today), error },
    { key: 'best', label: after, style: 'each', value: ({ of }) => of(best), error, text: inAllDigits },
    { key: 'change', label: 'Change', style: 'each', value: change, error: errorOfChange },
    { key: 'standardError', label: 'Its standard error', style: 'error', value: errorOfChange, isOptional: true },
  ]);
  const isMoved = Object.entries(found.at).some(([input, value]) => value !== found.today.at[input]);
  return { ...listing, ...(isMoved && { proposal: found.at }) };
}

/** `id` tells this study's blocks from those of others in the same report. */
export function optimumBlocks(scenario: Scenario, search: Search, id: string): Block[] {
  const { question, found, scan, lines, best, brokenAt } = search;
  const headline = optimumHeadline(scenario, search);
  const said = 'result' in found ? findings(search, found) : [];
  const inputs = question.ranges.map(({ input }) => input);
  const doubts = [...found.warnings, ...steeringNotes(scenario, inputs)];
  const points = question.ranges.length > 1 ? scan : lines[0];
  const meets: ColumnSpec<SweepPoint> = {
    key: 'meetsLimits',
    label: 'Meets the limits',
    value: (point) => (!isAnswer(point.result) ? null : brokenAt(point).length > 0 ? 'no' : 'yes'),
  };
  const listing = table(
    `${id}-points`,
    question.ranges.length > 1 ? 'The points scanned' : 'The points tried',
    points,
    [
      { key: 'point', label: 'Point', value: (_, k) => `${k + 1}` },
      ...rowsOf(scenario, search, 0).map(({ key, label, of }) => ({ key, label, value: of })),
      ...(question.limits.length > 0 ? [meets] : []),
      { key: 'status', label: 'Status', value: ({ result }) => result.status },
    ],
    {
      note: noteOf([
        points.includes(best) && 'result' in found && `Point ${points.indexOf(best) + 1} is the one found.`,
      ]),
    },
  );
  return [
    {
      kind: 'notes',
      id,
      title: optimumQuestion(search),
      items: [headline, ...said, scanSentence(search), ...doubts],
      caveats: doubts,
    },
    ...optimumCharts(search, withUnit(labelOf(question.formula), unitIn(question.formula, unitsOf(scenario))), id),
    ...('result' in found ? [changeTable(scenario, search, found, `${id}-change`)] : []),
    ...caveatBlocks(scan, id),
    { ...listing, isLong: true },
  ];
}
