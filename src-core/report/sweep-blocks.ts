import { findOutcome, outcomesOf, regimeChanges, type Outcome } from '../analysis/outcomes';
import type { Sweep, SweepPoint } from '../analysis/sweep';
import type { Tornado } from '../analysis/tornado';
import { indices } from '../numbers';
import type { Scenario } from '../scenario/schema';
import { isAnswer } from '../solve';
import { listed } from '../suggest';
import { amount, notes, table, unitsOf, type ColumnSpec } from './blocks';
import { formatNumber } from './format';
import { withUnit, type Block, type HeatChart, type PlotChart, type Series, type Table, type XY } from './model';

const MOST_LINES = 8;
const MOST_NOTES = 12;
const MOST_TORNADO_BARS = 12;
/** The other outcomes in a sweep's table. Its `data` has them all. */
const MOST_SHOWN_OUTCOMES = 5;
const MOST_EXPORTED_OUTCOMES = 120;

function valueOf({ result }: SweepPoint, outcome: Outcome): number | null {
  return isAnswer(result) ? (outcome.of(result) ?? null) : null;
}

function changesBetween(a: SweepPoint | undefined, b: SweepPoint | undefined): string[] {
  return a && b && isAnswer(a.result) && isAnswer(b.result) ? regimeChanges(a.result, b.result) : [];
}

export function sweepHeadline(scenario: Scenario, { points }: Sweep, outcomeId: string): string {
  const outcome = findOutcome(scenario, outcomeId, ['outcome']);
  const values = points.flatMap((point) => valueOf(point, outcome) ?? []).sort((a, b) => a - b);
  if (values.length === 0) return `${outcome.label} has no finite value at any of the ${points.length} points.`;
  const top = amount(values[values.length - 1], outcome.measure && unitsOf(scenario)[outcome.measure]);
  return `${outcome.label} ranges from ${formatNumber(values[0])} to ${top} over the ${points.length} points.`;
}

/** `id` tells this sweep's blocks from those of others in the same report. */
export function sweepBlocks(scenario: Scenario, sweep: Sweep, outcomeId: string | undefined, id: string): Block[] {
  const units = unitsOf(scenario);
  const outcome = findOutcome(scenario, outcomeId, ['outcome']);
  const unitOf = ({ measure }: Outcome): string | undefined => measure && units[measure];
  const { axes, points } = sweep;
  const title = `${outcome.label} by ${axes.map(({ input }) => input.label).join(' and ')}`;
  const tableOf = (outcomes: Outcome[]): Table =>
    table(id, title, points, [
      { key: 'point', label: 'Point', value: (_, k) => `${k + 1}` },
      ...axes.map(({ input }): ColumnSpec<SweepPoint> => ({
        key: outcomes.some((one) => one.id === input.id) ? `input.${input.id}` : input.id,
        label: input.label,
        value: ({ at }) => at[input.id],
      })),
      ...outcomes.map((one): ColumnSpec<SweepPoint> => ({
        key: one.id,
        label: one.label,
        unit: unitOf(one),
        value: (point) => valueOf(point, one),
      })),
      { key: 'status', label: 'Status', value: ({ result }) => result.status },
    ]);
  const others = outcomesOf(scenario).filter((one) => one.id !== outcome.id);
  const listing: Table = {
    ...tableOf([outcome, ...others.slice(0, MOST_SHOWN_OUTCOMES - axes.length)]),
    isLong: true,
    data: tableOf([outcome, ...others.slice(0, MOST_EXPORTED_OUTCOMES)]),
  };

  const gaps = points.flatMap(({ at, result }) =>
    isAnswer(result)
      ? []
      : [
          `At ${Object.values(at)
            .map((value) => formatNumber(value))
            .join(' and ')} (${result.status}): ${result.message}`,
        ],
  );
  const gapNotes = notes(`${id}-gaps`, `No answer at ${gaps.length} of ${points.length} points`, gaps.slice(0, 3));
  const valueLabel = withUnit(outcome.label, unitOf(outcome));
  if (axes.length === 2)
    return [heatMap(sweep, outcome, { id: `${id}-chart`, title, valueLabel }), ...gapNotes, listing];

  const [{ input, values }] = axes;
  const changes = points.flatMap((point, k) => {
    const words = changesBetween(points[k - 1], point);
    return words.length > 0
      ? [
          {
            x: (values[k - 1] + values[k]) / 2,
            text: `Between ${formatNumber(values[k - 1])} and ${formatNumber(values[k])}: ${listed(words, 4)}.`,
          },
        ]
      : [];
  });
  const lines = (
    chartId: string,
    chartTitle: string,
    label: string,
    drawn: { outcome: Outcome; name?: string; colour: Series['colour'] }[],
  ): PlotChart => {
    const traces = drawn.map(({ outcome: one }) =>
      points
        .map((point, k) => ({ x: values[k], y: valueOf(point, one) }))
        .map(({ x, y }) => (y === null ? null : { x, y })),
    );
    const heights = traces.flat().flatMap((point) => point?.y ?? []);
    const [low, high] = [
      heights.reduce((a, b) => Math.min(a, b), heights[0] ?? 0),
      heights.reduce((a, b) => Math.max(a, b), heights[0] ?? 0),
    ];
    const gapMarks = points.flatMap(({ result }, k) => (isAnswer(result) ? [] : [{ x: values[k], y: low }]));
    const series: Series[] = drawn.flatMap(({ name, colour }, k): Series[] => [
      { type: 'line', label: name, colour, points: traces[k] },
      // A point between two gaps has no line to show it.
      {
        type: 'marks',
        shape: 'dot',
        colour,
        points: traces[k].flatMap((point, i) => (point && !traces[k][i - 1] && !traces[k][i + 1] ? [point] : [])),
      },
    ]);
    if (changes.length > 0 && changes.length <= MOST_NOTES) {
      series.push({
        type: 'line',
        label: 'Change of regime',
        colour: 'muted',
        isDashed: true,
        points: changes.flatMap(({ x }) => [{ x, y: low }, { x, y: high }, null]),
      });
    }
    if (gapMarks.length > 0)
      series.push({ type: 'marks', label: 'No answer', shape: 'cross', colour: 'ink', points: gapMarks });
    return {
      kind: 'plot',
      id: chartId,
      title: chartTitle,
      x: { label: input.label, covers: [values[0], values[values.length - 1]] },
      y: { label },
      series,
    };
  };
  const names =
    scenario.kind === 'market' ? scenario.firms.map(({ name }) => name) : scenario.variables.map(({ name }) => name);
  const decisions = names.slice(0, MOST_LINES).map((name, colour) => ({
    name,
    colour,
    outcome: { ...outcome, of: (answer) => answer.variables[name] } satisfies Outcome,
  }));
  const decisionTitle = `${scenario.kind === 'market' ? 'Outputs' : 'Variables'}${names.length > MOST_LINES ? ` (the first ${MOST_LINES})` : ''}`;
  return [
    lines(`${id}-chart`, title, valueLabel, [{ outcome, colour: 'accent' }]),
    lines(
      `${id}-decisions`,
      decisionTitle,
      scenario.kind === 'market' ? withUnit('Output', units.quantity) : 'Value',
      decisions,
    ),
    ...notes(`${id}-regimes`, 'Changes of regime', [
      ...changes.slice(0, MOST_NOTES).map(({ text }) => text),
      ...(changes.length > MOST_NOTES ? [`And ${changes.length - MOST_NOTES} more, too many to mark.`] : []),
    ]),
    ...gapNotes,
    listing,
  ];
}

function heatMap(
  { axes: [across, up], points }: Sweep,
  outcome: Outcome,
  names: Pick<HeatChart, 'id' | 'title' | 'valueLabel'>,
): HeatChart {
  const pitch = ({ values }: typeof across): number =>
    (values.length > 1 ? values[1] - values[0] : 0) || Math.abs(values[0]) / 10 || 1;
  const size = { x: pitch(across), y: pitch(up) };
  const rows = up.values.length;
  const centre = (k: number): XY => ({ x: across.values[Math.floor(k / rows)], y: up.values[k % rows] });
  const corner = (k: number, dx: number, dy: number): XY => ({
    x: centre(k).x + (dx * size.x) / 2,
    y: centre(k).y + (dy * size.y) / 2,
  });
  const borders = indices(points.length).flatMap((k): [XY, XY][] => [
    ...(changesBetween(points[k - rows], points[k]).length > 0
      ? [[corner(k, -1, -1), corner(k, -1, 1)] as [XY, XY]]
      : []),
    ...(k % rows > 0 && changesBetween(points[k - 1], points[k]).length > 0
      ? [[corner(k, -1, -1), corner(k, 1, -1)] as [XY, XY]]
      : []),
  ]);
  return {
    kind: 'heat',
    ...names,
    note: `Colour shows: ${names.valueLabel}.${points.some((point) => valueOf(point, outcome) === null) ? ' A cross marks a point with no answer.' : ''}`,
    x: { label: across.input.label },
    y: { label: up.input.label },
    cells: points.map((point, k) => ({ ...centre(k), value: valueOf(point, outcome) })),
    cellSize: size,
    corners: [corner(0, -1, -1), corner(across.values.length * rows - 1, 1, 1)],
    borders,
  };
}

export function tornadoBlocks(scenario: Scenario, { outcome: id, change, base, bars, skipped }: Tornado): Block[] {
  const outcome = findOutcome(scenario, id, ['outcome']);
  const unit = outcome.measure && unitsOf(scenario)[outcome.measure];
  const drawn = bars.filter(({ swing }) => swing > 0).slice(0, MOST_TORNADO_BARS);
  const percent = `${formatNumber(100 * change)}%`;
  const side = (key: 'lower' | 'higher', colour: number) => ({
    label: `Input ${percent} ${key}`,
    colours: drawn.map(() => colour),
    ranges: drawn.map((bar): [number, number] => [base, bar[key].outcome ?? base]),
  });
  const chart: Block = {
    kind: 'bars',
    id: 'tornado-chart',
    title: `What moves it most: ${outcome.label}`,
    note: `Each input moves alone, from a base of ${formatNumber(base)}. A count moves by whole firms.`,
    isWide: true,
    x: { label: withUnit(outcome.label, unit) },
    labels: drawn.map(({ label }) => label),
    series: [side('lower', 0), side('higher', 1)],
  };
  const listing = table(
    'tornado',
    `Effect of each input: ${outcome.label}`,
    bars,
    [
      { key: 'input', label: 'Input', value: ({ label }) => label },
      { key: 'value', label: 'Its value', style: 'each', value: ({ value }) => value },
      { key: 'lower', label: `At ${percent} lower`, unit, value: ({ lower }) => lower.outcome },
      { key: 'higher', label: `At ${percent} higher`, unit, value: ({ higher }) => higher.outcome },
      { key: 'swing', label: 'Swing', unit, style: 'rough', value: ({ swing }) => swing },
    ],
    {
      note: `A dash marks a value with no answer.${skipped.length > 0 ? ` Left out because they are zero: ${skipped.length > 6 ? `${skipped.length} inputs` : skipped.join('; ')}.` : ''}`,
    },
  );
  return [...(drawn.length > 0 ? [chart] : []), { ...listing, isLong: true }];
}
