import type { GameSpread } from '../../game/result';
import { WORST_SHARE } from '../../outcome/spread';
import { amount, notes } from '../blocks';
import { barChart } from '../charts/bars';
import { durationChart, histogramChart, MOST_RANGES, rangeChart } from '../charts/spread';
import { withUnit, type Block, type Chart, type PlotChart, type Series } from '../model';
import { formatTick } from '../number-format';

/** A spread with its words. Its errors include the answer's own. */
export interface RiskRow extends GameSpread {
  label: string;
  unit?: string;
  meanError: number | undefined;
  /** What it is a member of, and its keys there. */
  family: { id: string; label: string; member: string; size: number };
  /** Where the states are few. */
  byState?: { label: string; value: number }[];
}

const MOST_LINES = 8;

/** The row that the scenario asks for, or else the first that varies. */
export function shownRow(rows: RiskRow[], wanted: string | undefined): RiskRow | undefined {
  return rows.find(({ outcome }) => outcome === wanted) ?? rows.find(({ sd }) => sd > 0) ?? rows.at(0);
}

/** What is shown of one outcome. It needs only the rows, so the window can show another without solving again. */
export function riskView(rows: RiskRow[], row: RiskRow): Block[] {
  const { name, label, unit, sd, quantiles, errors } = row;
  const axis = withUnit(label, unit);
  if (sd === 0)
    return notes(`${name}-level`, label, [`It is ${amount(quantiles['0.5'], unit, row.meanError)} in every state.`]);
  const [low, high] = (['0.05', '0.95'] as const).map((level) =>
    amount(quantiles[level], unit, errors?.quantiles[level], [quantiles['0.05'], quantiles['0.95']]),
  );
  const note =
    low === high
      ? undefined
      : `Its ${formatTick(WORST_SHARE, true)} and ${formatTick(1 - WORST_SHARE, true)} quantiles are ${low} and ${high}.`;
  const fellows = rows.filter(({ family }) => family.id === row.family.id);
  return [
    ...histogramChart(`${name}-distribution`, `${label}: distribution`, axis, row, 'accent').map((chart) => ({
      ...chart,
      note,
    })),
    ...shapeCharts(rows, row),
    ...(row.family.size > 1 && fellows.length === row.family.size && fellows.length <= MOST_RANGES
      ? [fellowsChart(fellows)]
      : []),
  ];
}

/** How it comes about: against its one shock, by state, or else as a duration curve. */
export function shapeCharts(rows: RiskRow[], row: RiskRow): Chart[] {
  const { name, label, unit, against, byState, duration, mean } = row;
  const axis = withUnit(label, unit);
  if (against) return [againstChart(rows, row, against)];
  if (byState) return [barChart(`${name}-by-state`, `${label} in each state`, axis, byState)];
  const note = 'The states from the highest to the lowest. It is at least this high with that probability.';
  return duration
    ? [{ ...durationChart(`${name}-duration`, `${label}: duration curve`, 'Probability', axis, duration, mean), note }]
    : [];
}

/** The few members of one name share a chart where they follow the same shock. */
function againstChart(rows: RiskRow[], row: RiskRow, { shock }: NonNullable<RiskRow['against']>): PlotChart {
  const { family, unit } = row;
  const alike = rows.filter((other) => other.family.id === family.id && other.against?.shock === shock);
  const drawn = family.size <= MOST_LINES ? alike : [row];
  const label = drawn.length > 1 ? family.label : row.label;
  const series = drawn.flatMap(({ against, family: { member } }, k): Series[] => {
    const { points = [], isDiscrete } = against ?? {};
    const colour = drawn.length > 1 ? k : 'accent';
    const line: Series = { type: 'line', label: drawn.length > 1 ? member : undefined, colour, points };
    return isDiscrete ? [line, { type: 'marks', shape: 'dot', colour, points }] : [line];
  });
  return {
    kind: 'plot',
    id: `${drawn[0].name}-against`,
    title: `${label} against ${shock}`,
    x: { label: shock },
    y: { label: withUnit(label, unit) },
    series,
  };
}

function fellowsChart(fellows: RiskRow[]): Chart {
  const [{ family, unit }] = fellows;
  const ranges = fellows.map((spread) => ({ name: spread.family.member, spread, colour: 'accent' as const, times: 1 }));
  return rangeChart(
    `${family.id}-ranges`,
    `${family.label}: the range of each`,
    { label: withUnit(family.label, unit) },
    ranges,
  );
}
