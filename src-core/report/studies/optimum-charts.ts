import type { Measure } from '../../analysis/measures/measure';
import type { Search } from '../../analysis/optimize/optimize';
import { labelOf } from '../../analysis/optimize/why-none';
import type { SweepPoint } from '../../analysis/sweep/sweep';
import { positionsIn } from '../../optimize/grid-maximum';
import { finiteOrNull } from '../../support/numbers';
import { marks } from '../charts/series';
import type { Chart, HeatChart, PlotChart, Series, XY } from '../model';
import { heatMap, lineChart } from './sweep-charts';

/** The objective at those of the points that pass a test, as an outcome that a sweep's charts can draw. */
function asMeasure(
  { question: { formula } }: Search,
  points: SweepPoint[],
  test: (point: SweepPoint) => boolean,
): Measure {
  const values = new Map(points.filter(test).map((point) => [point.result, finiteOrNull(formula.of(point))]));
  return { id: formula.text, label: labelOf(formula), of: (answer) => values.get(answer), errorOf: () => undefined };
}

/** A limit that is an equation holds only at lone points, so the charts show the inequalities. */
function isWithin({ brokenAt }: Search, point: SweepPoint): boolean {
  return brokenAt(point).every(({ relation }) => relation === '=');
}

function curve(search: Search, axis: number, valueLabel: string, id: string): PlotChart {
  const { question, found, best, today, lines } = search;
  const { ranges, formula, goal, target } = question;
  const { input, low, high, isWhole } = ranges[axis];
  const points = lines[axis];
  const breaksLimits = points.some((point) => !isWithin(search, point));
  const within = asMeasure(search, points, (point) => isWithin(search, point));
  const chart = lineChart(
    { axes: [{ input, values: points.map(({ at }) => at[input.id]) }], points },
    [
      ...(breaksLimits
        ? [{ outcome: asMeasure(search, points, () => true), name: 'Breaks a limit', colour: 'muted' as const }]
        : []),
      { outcome: within, name: breaksLimits ? 'Within the limits' : undefined, colour: 'accent' },
    ],
    [],
    { id, title: `${labelOf(formula)} by ${input.label}`, valueLabel },
  );
  const placeOf = (point: SweepPoint): XY[] => {
    const place = { x: point.at[input.id], y: formula.of(point) };
    return place.x >= low && place.x <= high && Number.isFinite(place.y) ? [place] : [];
  };
  const aim: Series[] =
    target === undefined
      ? []
      : [
          {
            type: 'line',
            label: 'Target',
            colour: 'muted',
            isDashed: true,
            points: [low, high].map((x) => ({ x, y: target })),
          },
        ];
  const dots = isWhole ? points.filter((point) => isWithin(search, point)).flatMap(placeOf) : [];
  const name = 'result' in found ? (goal === 'target' ? 'On target' : 'Best') : 'Nearest';
  return {
    ...chart,
    isWide: ranges.length === 1,
    note:
      ranges.length > 1
        ? `The other ${ranges.length > 2 ? 'inputs are' : 'input is'} held at the point found.`
        : undefined,
    series: [
      ...chart.series.filter(({ label }) => label !== 'Local optimum'),
      { type: 'marks', shape: 'dot', colour: 'accent', points: dots },
      ...aim,
      ...marks('Today', 'ring', ranges.length === 1 ? placeOf(today) : []),
      ...marks(name, 'diamond', placeOf(best)),
    ],
  };
}

function map(search: Search, valueLabel: string, id: string): HeatChart {
  const { question, scan, best, found } = search;
  const axes = question.ranges.map((range) => ({ input: range.input, values: positionsIn(range, range.points) }));
  const title = `${labelOf(question.formula)} by ${axes.map(({ input }) => input.label).join(' and ')}`;
  const within = asMeasure(search, scan, (point) => isWithin(search, point));
  const chart = heatMap({ axes, points: scan }, within, { id, title, valueLabel });
  const [x, y] = axes.map(({ input }) => best.at[input.id]);
  const crosses = chart.cells.some(({ value }) => value === null);
  const cross = ` A cross marks a point that ${question.limits.length > 0 ? 'breaks a limit or ' : ''}has no answer.`;
  return {
    ...chart,
    mark: { x, y },
    note: `Colour shows: ${valueLabel}. The ring is the ${'result' in found ? 'point found' : 'nearest point'}.${crosses ? cross : ''}`,
  };
}

/** The objective along each input through the best point, after a map of the scan if there are two. */
export function optimumCharts(search: Search, valueLabel: string, id: string): Chart[] {
  const { ranges } = search.question;
  return [
    ...(ranges.length === 2 ? [map(search, valueLabel, `${id}-map`)] : []),
    ...ranges.map((_, axis) => curve(search, axis, valueLabel, `${id}-chart${axis > 0 ? `-${axis + 1}` : ''}`)),
  ];
}
