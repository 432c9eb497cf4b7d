import {
  BarController,
  BarElement,
  CategoryScale,
  Chart as ChartJs,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  Title,
  Tooltip,
} from 'chart.js';
import type { ChartConfiguration, ChartDataset, ChartOptions, LegendItem, Scale as DrawnScale } from 'chart.js';
import { scalesOf, type Scale } from '../../src-core/report/charts/axes';
import { ticksOf, type Tick } from '../../src-core/report/charts/ticks';
import { formatNumber, shortened } from '../../src-core/report/number-format';
import { heatKey } from '../../src-core/report/charts/heat';
import type { AxisChart, BarChart, BarSeries, Series, XY } from '../../src-core/report/model';
import { keyColour, paint, PALE, type Theme } from '../../src-core/report/charts/palette';

ChartJs.register(
  BarController,
  BarElement,
  CategoryScale,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  Title,
  Tooltip,
);
const FONT = { family: "'Source Sans 3 Variable', system-ui, sans-serif", size: 12.5 };
Object.assign(ChartJs.defaults.font, FONT);

type Line = ChartDataset<'line', XY[]>;
export type Config = ChartConfiguration<'line', XY[]> | ChartConfiguration<'bar', [number, number][], string>;

const POINT_STYLES = { dot: 'circle', ring: 'circle', diamond: 'rectRot', cross: 'crossRot' } as const;

/** Without a dash pattern Chart.js merges the points in each column of pixels, which frays steep lines and narrow steps. */
const UNBROKEN = [1e6, 0];

/** Between the labels of two ticks, in pixels: side by side, and one above the other. */
const TICK_GAP = { across: 14, up: 12 };

function ticksAlong(scale: Scale, drawn: DrawnScale): Tick[] {
  if (!drawn.isHorizontal()) return ticksOf(scale, drawn.height, () => FONT.size + TICK_GAP.up);
  const { ctx: context } = drawn;
  context.save();
  context.font = `${FONT.size}px ${FONT.family}`;
  const ticks = ticksOf(scale, drawn.width, (text) => context.measureText(text).width + TICK_GAP.across);
  context.restore();
  return ticks;
}

function axis(scale: Scale, theme: Theme) {
  const { label, min, max, isLog } = scale;
  let ticks: Tick[] = [];
  return {
    type: isLog ? ('logarithmic' as const) : ('linear' as const),
    min,
    max,
    title: { display: true, text: shortened(label, 50), color: theme.ink },
    afterBuildTicks(drawn: DrawnScale) {
      ticks = ticksAlong(scale, drawn);
      drawn.ticks = ticks.map(({ value }) => ({ value }));
    },
    ticks: {
      color: theme.muted,
      maxRotation: 0,
      autoSkip: false,
      callback: (value: string | number) => ticks.find((tick) => tick.value === value)?.text,
    },
    grid: {
      color: ({ tick }: { tick?: { value: number } }) => (tick?.value === 0 ? theme.muted : theme.grid),
      tickLength: 4,
    },
    border: { display: false },
  };
}

function common(
  theme: Theme,
  legend: LegendItem[],
): Pick<
  ChartOptions<'line'> & ChartOptions<'bar'>,
  'animation' | 'maintainAspectRatio' | 'devicePixelRatio' | 'layout'
> & { plugins: object } {
  return {
    animation: false,
    maintainAspectRatio: false,
    // At least double, so that a saved PNG is sharp in print.
    devicePixelRatio: Math.max(2, devicePixelRatio),
    layout: { padding: { top: 6, right: 8 } },
    plugins: {
      legend: {
        display: legend.length > 0,
        position: 'bottom',
        onClick: () => undefined,
        labels: {
          usePointStyle: true,
          boxHeight: 7,
          padding: 12,
          generateLabels: () =>
            legend.map((item) => ({ ...item, text: shortened(item.text, 36), fontColor: theme.ink })),
        },
      },
    },
  };
}

function key(text: string, colour: string, pointStyle: LegendItem['pointStyle'] = 'rect', fill = colour): LegendItem {
  return { text, fillStyle: fill, strokeStyle: colour, pointStyle, lineWidth: pointStyle === 'rect' ? 0 : 2 };
}

function datasetsOf(series: Series, theme: Theme): Line[] {
  const colour = paint(series.colour, theme);
  const plain = { label: series.label, borderColor: colour, backgroundColor: colour, pointRadius: 0, borderWidth: 2 };
  switch (series.type) {
    case 'line':
      return [
        {
          ...plain,
          data: series.points.map((point) => point ?? { x: NaN, y: NaN }),
          borderJoinStyle: 'round',
          borderDash: UNBROKEN,
          ...(series.isDashed && { borderDash: [4, 3], borderWidth: 1.3 }),
        },
      ];
    case 'band':
      return (['high', 'low'] as const).map((edge) => ({
        ...plain,
        borderWidth: 0,
        backgroundColor: `${colour}2b`,
        fill: edge === 'high' && '+1',
        data: series.points.map((point) => ({ x: point.x, y: point[edge] })),
      }));
    case 'marks':
      return [
        {
          ...plain,
          data: series.points,
          showLine: false,
          clip: 8,
          // Chart.js draws the lowest order last, and the optimum's dot must not be hidden.
          order: series.shape === 'dot' ? -2 : -1,
          pointRadius: series.points.length > 30 ? 2.5 : 4,
          borderWidth: 1.5,
          pointStyle: POINT_STYLES[series.shape],
          backgroundColor: series.shape === 'ring' ? theme.paper : colour,
        },
      ];
    case 'columns': {
      const half = 0.46 * series.width;
      const data = series.points.flatMap(({ x, y }) => [
        { x: x - half, y: 0 },
        { x: x - half, y },
        { x: x + half, y },
        { x: x + half, y: 0 },
      ]);
      return datasetsOf({ ...series, type: 'area', points: data }, theme);
    }
    case 'area':
      return [
        {
          ...plain,
          data: series.points,
          borderDash: UNBROKEN,
          borderWidth: 0,
          backgroundColor: `${colour}b3`,
          fill: 'origin',
          order: 1,
        },
      ];
  }
}

function legendOf(series: Series, theme: Theme): LegendItem[] {
  if (series.label === undefined) return [];
  const colour = paint(series.colour, theme);
  if (series.type === 'marks')
    return [key(series.label, colour, POINT_STYLES[series.shape], series.shape === 'ring' ? theme.paper : colour)];
  return [
    series.type === 'line'
      ? { ...key(series.label, colour, 'line'), lineDash: series.isDashed ? [3, 2] : [] }
      : key(series.label, series.type === 'band' ? `${colour}40` : colour),
  ];
}

function fillOf(colour: string, look: BarSeries['look']): string {
  return look === 'pale' ? `${colour}${Math.round(255 * PALE).toString(16)}` : colour;
}

function barKeyOf({ label, colours, look }: BarSeries, theme: Theme): LegendItem[] {
  if (label === undefined) return [];
  const colour = fillOf(paint(keyColour(colours), theme), look);
  return [look === 'tick' ? { ...key(label, colour, 'line'), rotation: 90 } : key(label, colour)];
}

/** A bar's far end is its value, unless the chart is one of ranges. */
function barText({ series }: BarChart, which: number, row: number): string {
  const { label = '', ranges } = series[which];
  if (series.every(({ look }) => !look)) return formatNumber(ranges[row][1]);
  return `${label}: ${[...new Set(ranges[row])].map((end) => formatNumber(end, 'rough')).join(' to ')}`;
}

function barConfig(chart: BarChart, x: Scale, theme: Theme): Config {
  const shared = common(
    theme,
    chart.series.flatMap((series) => barKeyOf(series, theme)),
  );
  return {
    type: 'bar',
    data: {
      labels: chart.labels.map((label) => shortened(label, chart.isWide ? 44 : 22)),
      datasets: chart.series.map(({ label, ranges, colours, look }, k) => ({
        label,
        data: ranges,
        backgroundColor: colours.map((colour) => fillOf(paint(colour, theme), look)),
        // Chart.js draws the lowest order last.
        order: -k,
        grouped: false,
        maxBarThickness: 26,
        ...(look === 'tick' && { minBarLength: 2, barPercentage: 1, categoryPercentage: 0.9, maxBarThickness: 32 }),
      })),
    },
    options: {
      ...shared,
      indexAxis: 'y',
      interaction: { mode: 'index', axis: 'y', intersect: false },
      scales: {
        x: { ...axis(x, theme), beginAtZero: false },
        y: { ticks: { color: theme.ink, autoSkip: false }, grid: { display: false }, border: { display: false } },
      },
      plugins: {
        ...shared.plugins,
        tooltip: {
          callbacks: {
            label: ({ datasetIndex, dataIndex }) => barText(chart, datasetIndex, dataIndex),
          },
        },
      },
    },
  };
}

export function configOf(chart: AxisChart, theme: Theme): Config {
  const { x, y = x } = scalesOf(chart);
  if (chart.kind === 'bars') return barConfig(chart, x, theme);
  const isHeat = chart.kind === 'heat';
  const shared = common(
    theme,
    isHeat
      ? heatKey(chart).legend.map(({ text, colour }) => key(text, colour))
      : chart.series.flatMap((series) => legendOf(series, theme)),
  );

  return {
    type: 'line',
    data: { datasets: (isHeat ? [] : chart.series).flatMap((series) => datasetsOf(series, theme)) },
    options: {
      ...shared,
      interaction: { mode: 'nearest', intersect: false },
      scales: { x: axis(x, theme), y: axis(y, theme) },
      plugins: {
        ...shared.plugins,
        title: { display: isHeat, text: isHeat ? chart.valueLabel : '', color: theme.ink, padding: 4 },
        tooltip: {
          enabled: !isHeat,
          displayColors: false,
          callbacks: {
            title: ([item]) => item.dataset.label ?? '',
            label: ({ parsed }) => [
              `${x.label}: ${formatNumber(parsed.x ?? NaN)}`,
              `${y.label}: ${formatNumber(parsed.y ?? NaN, y.isPercent ? 'percent' : 'number')}`,
            ],
          },
        },
      },
    },
  };
}
