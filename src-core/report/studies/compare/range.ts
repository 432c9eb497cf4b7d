import { extent, group, pairs, sort } from 'd3-array';
import { recalibrationOf } from '../../../analysis/calibrate/recalibrate';
import type { FigureChange } from '../../../analysis/compare/change';
import { betweenMeasures } from '../../../analysis/compare/differences';
import type { Answered, Range } from '../../../analysis/compare/range';
import type { NamedScenario } from '../../../analysis/compare/sides';
import { inputsOf } from '../../../analysis/inputs/inputs';
import { isObserved, steeringNotes } from '../../../analysis/inputs/observed-inputs';
import { isUnproved } from '../../../analysis/outcome-of';
import { differInEntry } from '../../../outcome/entry';
import { isAnswer } from '../../../solve';
import { counted, inSentence } from '../../../support/numerals';
import { listed, quoted } from '../../../support/suggest';
import { amount, noteOf, notes, table, unitOf, unitsOf, type ColumnSpec, type Units } from '../../blocks';
import { marks } from '../../charts/series';
import { withUnit, type Block, type PlotChart, type Series } from '../../model';
import { capitalised, formatNumber } from '../../number-format';
import { searchCaveats } from '../../sections/method';
import { againstBefore, isClearChange, type Line } from './change-table';
import { caseColumns, contrastOf, lineIn, mainFigures, type Case, type Contrasted } from './overview';

/** One side against the first, at one value of the input. */
type Point = Case & { value: number };

/** Those that are stated and charted. The table has more. */
const MOST_FIGURES = 2;
const MOST_CAUSES = 3;
/** In a CSV the first column names the row, and each value of the input has a row for every case. */
const NUMBER: ColumnSpec<Case> = { key: 'point', label: 'Point', value: (_, k) => `${k + 1}` };

/** How a comparison's changes vary along an input: their range, charts of them, and a table. `finding` is on its first case. */
export function rangePart(base: Answered, range: Range, id: string): { blocks: Block[]; finding?: string } {
  const { input, outcome, points } = range;
  const [{ scenario }, ...sides] = base.sides;
  const units = unitsOf(scenario);
  const cases = sides.map(({ label }, k) =>
    points.map(({ value, found }): Point => {
      const contrasted = 'status' in found ? undefined : contrastWith(found, k + 1, outcome);
      return { label, value, contrasted };
    }),
  );
  const first = cases.flat().find(({ contrasted }) => contrasted)?.contrasted;
  const chosen = first?.figures.find((figure) => figure.id === outcome);
  const others = first ? mainFigures(first).filter((figure) => figure.id !== outcome) : [];
  const figures = [...(chosen ? [chosen] : []), ...others].slice(0, MOST_FIGURES);
  const [from, to] = [points[0].value, points[points.length - 1].value];
  const span = `from ${inSentence(from, undefined, [to])} to ${inSentence(to, undefined, [from])}`;
  const caveats = [
    ...new Set(base.sides.flatMap((side) => steeringNotes(side.scenario, [input]))),
    ...fixedByChange(range, sides),
    ...doubtsIn(base, range),
  ];
  const sentences = cases.flatMap((own) => {
    const clauses = figures.flatMap((figure) => movementOver(own, figure, units));
    if (clauses.length === 0) return [];
    const turn = chosen ? changeOfSign(own, chosen) : '';
    return `${cases.length > 1 ? `${own[0].label}: ${clauses.join(', and ')}` : capitalised(clauses.join(', and '))}.${turn}`;
  });
  const solved = cases[0].filter(({ contrasted }) => contrasted).length;
  const method = [
    isObserved(input) && recalibrationOf(scenario)?.method,
    `The figures are the extremes of ${counted(solved)} ${solved === 1 ? 'value' : 'values'}, with all other inputs held.`,
    from === input.interval?.from && to === input.interval.to
      ? 'The range is the 95% confidence interval of the fit.'
      : 'The range was chosen, and is no confidence interval.',
  ];
  const columns: ColumnSpec<Case>[] = [
    { key: 'input', label: input.label, value: (row) => (row as Point).value },
    ...(cases.length > 1 ? [{ key: 'case', label: 'Case', value: ({ label }: Case) => label }] : []),
    ...caseColumns(cases.flat(), units, chosen),
  ];
  const listing = (own: typeof columns) =>
    table(`${id}-range-table`, `The changes by ${input.label}`, cases.flat(), own);
  const blocks = [
    ...notes(`${id}-range`, `How sure is the answer? ${input.label} ${span}`, [...sentences, ...caveats]).map(
      (block) => ({ ...block, caveats, note: noteOf(method) }),
    ),
    ...figures.map((figure, k) => rangeChart(`${id}-range-chart-${k + 1}`, cases, figure, range, units)),
    { ...listing(columns), isLong: true, data: listing([NUMBER, ...columns]) },
  ];
  const main = chosen && movementOver(cases[0], chosen, units).at(0);
  const gaps =
    solved < points.length
      ? ` (${counted(points.length - solved)} of ${counted(points.length)} values had no answer)`
      : '';
  return { blocks, finding: main && `As ${quoted(input.label)} goes ${span}${gaps}, ${main}` };
}

/** An outcome that comparisons do not list is read from each answer as a sweep would read it. */
function contrastWith(found: Answered, k: number, outcome: string): Contrasted | undefined {
  const contrasted = contrastOf(found, k);
  const [before, after] = [0, k].map((side) => found.comparison.results[side]);
  if (!contrasted || lineIn(contrasted, outcome) || !isAnswer(before) || !isAnswer(after)) return contrasted;
  const { figures } = betweenMeasures(
    { scenario: found.sides[0].scenario, answer: before },
    { scenario: found.sides[k].scenario, answer: after },
  );
  return { ...contrasted, figures: [...contrasted.figures, ...figures.filter(({ id }) => id === outcome)] };
}

/** A price's change is a share of its level, where that is above zero throughout. */
function reader(points: Point[], { id, figure }: FigureChange) {
  const lines = points.map(({ contrasted }) => lineIn(contrasted, id));
  const isPrice = figure.member ? /price$/i.test(figure.member.quantity.name) : figure.unit === 'price';
  const isShare = isPrice && lines.every((line) => !line || Number(line.before) > 0);
  const scaled = (line: Line | undefined, size: number | null | undefined): number | undefined =>
    line && isShare ? againstBefore(line, size) : (size ?? undefined);
  return {
    isShare,
    lines,
    changes: lines.map((line) => scaled(line, line?.change)),
    error: extent(lines, (line) => scaled(line, line?.errors?.change))[1],
  };
}

/** Damages are on neither side: they are the difference itself. */
function isAmount({ before, after }: FigureChange): boolean {
  return before === undefined && after === undefined;
}

function subjectOf({ id, figure: { member, label } }: FigureChange): string {
  if (member || id.includes('.')) return quoted(label);
  const words = id === 'hhi' ? label : label.toLowerCase();
  return ['price', 'hhi', 'overcharge'].includes(id) ? `the ${words}` : words;
}

/** Where the verdict turns, if it does so just once. */
function changeOfSign(points: Point[], one: FigureChange): string {
  const signed = points.flatMap(({ value, contrasted }) => {
    const line = lineIn(contrasted, one.id);
    return line && isClearChange(line) ? [{ value, way: (line.change ?? 0) > 0 ? 'rise' : 'fall' }] : [];
  });
  const turns = pairs(signed).filter(([from, to]) => from.way !== to.way);
  if (turns.length !== 1) return '';
  const [below, above] = sort(turns[0], ({ value }) => value);
  const [low, high] = [
    inSentence(below.value, undefined, [above.value]),
    inSentence(above.value, undefined, [below.value]),
  ];
  return ` For ${subjectOf(one)}, a ${below.way} turns into a ${above.way} between ${low} and ${high}.`;
}

function movementOver(points: Point[], one: FigureChange, units: Units): string[] {
  const { isShare, lines, changes, error } = reader(points, one);
  const [low, high] = extent(changes, (change) => change);
  if (low === undefined) return [];
  const subject = subjectOf(one);
  const between = (least: number, most: number): string => {
    const [from, to] = isShare
      ? [least, most].map((end) => formatNumber(end, 'percent', error))
      : [amount(least, undefined, error, [most]), amount(most, undefined, error, [least])];
    const unit = isShare ? undefined : unitOf(one.figure, units);
    return `${from === to ? from : `between ${from} and ${to}`}${unit ? ` ${unit}` : ''}`;
  };
  if (isAmount(one)) return [`${subject} is ${between(low, high)}`];
  if (low === 0 && high === 0) return [`${subject} is unchanged`];
  const hasSign =
    low * high > 0 && lines.every((line) => (line?.change ?? null) === null || (line && isClearChange(line)));
  if (!hasSign) return [`${subject} changes by ${between(low, high)}`];
  return [low > 0 ? `${subject} rises by ${between(low, high)}` : `${subject} falls by ${between(-high, -low)}`];
}

/** Lines break where there is no answer, and where firms enter or leave on either side. */
function rangeChart(id: string, cases: Point[][], one: FigureChange, { input }: Range, units: Units): PlotChart {
  const { isShare, changes } = reader(cases.flat(), one);
  const values = cases[0].map(({ value }) => value);
  const jumps = (from: Point | undefined, to: Point): boolean => {
    const [was, is] = [from?.contrasted?.outcome, to.contrasted?.outcome];
    return (
      !!was && !!is && (['before', 'after'] as const).some((key) => differInEntry(was[key].plants, is[key].plants))
    );
  };
  const series = cases.flatMap((own, k): Series[] => {
    const colour = cases.length > 1 ? k : 'accent';
    const points = own.flatMap((point, i) => {
      const y = changes[k * values.length + i];
      return [...(jumps(own[i - 1], point) ? [null] : []), y === undefined ? null : { x: point.value, y }];
    });
    const alone = points.flatMap((point, i) => (point && !points[i - 1] && !points[i + 1] ? [point] : []));
    return [
      { type: 'line', label: cases.length > 1 ? own[0].label : undefined, colour, points },
      { type: 'marks', shape: 'dot', colour, points: alone },
    ];
  });
  const [low = 0, high = 0] = extent([0, ...changes], (change) => change);
  const [least = 0, most = 0] = extent(values);
  if (input.value > least && input.value < most) {
    const points = [low, high].map((y) => ({ x: input.value, y }));
    series.push({ type: 'line', label: 'As assumed', colour: 'muted', isDashed: true, points });
  }
  const gaps = values.filter((_, i) => cases.some((own) => !own[i].contrasted));
  return {
    kind: 'plot',
    id,
    title: isAmount(one) ? one.figure.label : `${one.figure.label}: change`,
    x: { label: input.label, covers: [least, most] },
    y: {
      label: isShare ? 'Change' : withUnit(isAmount(one) ? 'Amount' : 'Change', unitOf(one.figure, units)),
      isPercent: isShare,
      covers: [0],
    },
    series: [
      ...series,
      ...marks(
        'No answer',
        'cross',
        gaps.map((x) => ({ x, y: 0 })),
      ),
    ],
  };
}

/** A change such as a new tax overwrites the input, which then cannot move on both sides. */
function fixedByChange({ input, points }: Range, sides: NamedScenario[]): string[] {
  const valid = points.flatMap(({ value, found }) => ('status' in found ? [] : [{ value, sides: found.sides }]));
  if (valid.length < 2 || valid[0].value === valid[valid.length - 1].value || input.isFactor) return [];
  const [first, last] = [valid[0], valid[valid.length - 1]].map(
    (point) => inputsOf(point.sides[sides.length].scenario).find(({ id }) => id === input.id)?.value,
  );
  return first !== undefined && first === last
    ? [`The change itself sets ${quoted(input.label)}, so that moves only before it.`]
    : [];
}

/** Each cause of a gap or a doubt once, with the values that have it. Those of the comparison itself are not repeated. */
function doubtsIn(base: Answered, { points }: Range): string[] {
  const warningsOf = ({ comparison: { results }, sides }: Answered): string[] =>
    results.flatMap((result, k) =>
      isAnswer(result)
        ? [
            ...result.warnings,
            ...searchCaveats([result]),
            ...(isUnproved(result)
              ? ["The leader's plan is the best that was found, and a better one is not ruled out."]
              : []),
          ]
        : `${sides[k].label} has no answer (${result.status}), so the range leaves it out. ${result.message}`,
    );
  const known = new Set(warningsOf(base));
  const causes = points.flatMap(({ value, doubts, found }) => {
    const texts =
      'status' in found
        ? [`There is no answer, so the range leaves it out. ${found.message}`]
        : [...doubts, ...warningsOf(found).filter((text) => !known.has(text))];
    return [...new Set(texts)].map((text) => ({ value, text }));
  });
  // Causes that differ only in their numbers are one.
  const alike = [...group(causes, ({ text }) => text.replace(/[\d.,]*\d/g, '')).values()];
  const sentences = alike.slice(0, MOST_CAUSES).map((own) => {
    const values = [...new Set(own.map(({ value }) => inSentence(value)))];
    const isSame = own.every(({ text }) => text === own[0].text);
    return `At ${listed(values, 4)}${isSame ? '' : ` (the figures are for ${values[0]})`}: ${own[0].text}`;
  });
  const rest = alike.length - sentences.length;
  return [...sentences, ...(rest > 0 ? [`There are ${counted(rest)} more such notes, which the JSON has.`] : [])];
}
