import type { Chart as ChartJs, Plugin } from 'chart.js';
import { HEAT_BORDER, heatKey } from '../../src-core/report/charts/heat';
import type { AxisChart, HeatChart } from '../../src-core/report/model';
import type { Theme } from '../../src-core/report/charts/palette';

/** Paints the paper, so that a saved PNG is not transparent, and a heat map's cells, which Chart.js has no type for. */
export function backdrop(current: () => { chart: AxisChart; theme: Theme }): Plugin {
  return {
    id: 'backdrop',
    beforeDraw({ ctx, width, height }) {
      ctx.fillStyle = current().theme.paper;
      ctx.fillRect(0, 0, width, height);
    },
    beforeDatasetsDraw(drawn) {
      const { chart, theme } = current();
      if (chart.kind === 'heat') paintCells(drawn, chart, theme);
    },
  };
}

function paintCells({ ctx: context, scales }: ChartJs, chart: HeatChart, theme: Theme): void {
  const { fill } = heatKey(chart);
  const { x: width, y: height } = chart.cellSize;
  // On whole device pixels, or seams would show between the cells.
  const across = (x: number): number => Math.round(2 * scales.x.getPixelForValue(x)) / 2;
  const up = (y: number): number => Math.round(2 * scales.y.getPixelForValue(y)) / 2;
  context.save();
  Object.assign(context, { strokeStyle: theme.muted, lineWidth: 1 });
  for (const { x, y, value } of chart.cells) {
    const left = across(x - width / 2);
    const top = up(y + height / 2);
    const wide = across(x + width / 2) - left;
    const high = up(y - height / 2) - top;
    if (value === null)
      paintCross(context, left + wide / 2, top + high / 2, Math.min(3, Math.abs(wide) / 3, Math.abs(high) / 3));
    else {
      context.fillStyle = fill(value);
      context.fillRect(left, top, wide, high);
    }
  }
  Object.assign(context, { strokeStyle: HEAT_BORDER, lineWidth: 2, lineCap: 'square' }).beginPath();
  for (const [from, to] of chart.borders) {
    context.moveTo(across(from.x), up(from.y));
    context.lineTo(across(to.x), up(to.y));
  }
  context.stroke();
  if (chart.mark) {
    Object.assign(context, { strokeStyle: theme.ink, fillStyle: theme.paper }).beginPath();
    context.arc(across(chart.mark.x), up(chart.mark.y), 5, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
  context.restore();
}

function paintCross(context: CanvasRenderingContext2D, x: number, y: number, arm: number): void {
  context.beginPath();
  for (const side of [-arm, arm]) {
    context.moveTo(x - arm, y - side);
    context.lineTo(x + arm, y + side);
  }
  context.stroke();
}
