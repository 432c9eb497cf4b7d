import { sort } from 'd3-array';
import { WORST_SHARE } from '../../outcome/spread';
import type { FrontierPoint } from '../../market/result';
import { best } from '../../support/numbers';
import { amount, table } from '../blocks';
import { marks } from '../charts/series';
import { fieldColumn } from '../columns';
import { withUnit, type Chart, type Table, type XY } from '../model';
import { totalMove } from './moves';
import { formatTick } from '../number-format';
import { ofLeader } from '../reading';
import { leaderColour, leadersIn, type MarketReading } from './reading';

/** The curve runs on to this multiple of the largest move that is chosen, safest or richest. */
const DRAWN = { beyond: 1.15, fewest: 8 };

/** The measure of risk that a firm's attitude weighs. */
interface Gauge {
  key: 'sd' | 'shortfall';
  label: string;
  saferSide: string;
}

/** A single cautious leader's expected profit against its risk, as its move varies. */
export function frontierOf(reading: MarketReading): { chart: Chart; listing: Table } | undefined {
  const points = reading.curves?.frontier ?? [];
  const attitude = reading.leader === null ? undefined : reading.attitudes.get(reading.leader);
  if (!attitude || points.length < 2) return undefined;
  const worst = `Mean of the worst ${formatTick(attitude.measure === 'cvar' ? attitude.tail : WORST_SHARE, true)}`;
  const gauge: Gauge =
    attitude.measure === 'cvar'
      ? { key: 'shortfall', label: worst, saferSide: 'right' }
      : { key: 'sd', label: 'Standard deviation of profit', saferSide: 'left' };
  return { chart: chartOf(points, gauge, reading), listing: listingOf(points, worst, reading) };
}

function chartOf(all: FrontierPoint[], gauge: Gauge, reading: MarketReading): Chart {
  const { units, move } = reading;
  const made = totalMove(reading, move);
  // On a jump two points have that move, and the leader gets the better.
  const ranked = sort(all, ({ objective }) => -objective);
  const chosen = best(ranked, (point) => -Math.abs(point.move - made)) ?? all[0];
  const richest = best(all, ({ expectedProfit }) => expectedProfit) ?? chosen;
  const safest = best(all, ({ sd, shortfall }) => (gauge.key === 'sd' ? -sd : shortfall)) ?? chosen;
  const points = worthDrawing(all, [chosen, richest, safest]);
  const place = (point: FrontierPoint): XY => ({ x: point[gauge.key], y: point.expectedProfit });
  const size = ({ move: value }: FrontierPoint): string => amount(value, units.quantity, undefined, [points[0].move]);
  const isIn = leadersIn(reading).length > 0;
  return {
    kind: 'plot',
    id: 'frontier',
    title: 'Expected profit against risk',
    note: `The curve follows the leader's ${move.noun} from ${size(points[0])} to ${size(points[points.length - 1])}. Further ${gauge.saferSide} is safer.${isIn ? '' : ' It prefers to stay out.'}`,
    x: { label: withUnit(gauge.label, units.money) },
    y: { label: withUnit('Expected profit', units.money) },
    series: [
      { type: 'line', colour: leaderColour(reading), points: points.map(place) },
      ...marks('Chosen', 'dot', isIn ? [place(chosen)] : []),
      ...marks('Most expected profit', 'ring', richest === chosen && isIn ? [] : [place(richest)]),
    ],
  };
}

/** The losses of moves far too large would squeeze the stretch on which profit is traded for safety. */
function worthDrawing(points: FrontierPoint[], marked: FrontierPoint[]): FrontierPoint[] {
  const last = Math.max(...marked.map((point) => points.indexOf(point)));
  return points.slice(0, Math.max(DRAWN.fewest, Math.ceil(DRAWN.beyond * last) + 1));
}

function listingOf(points: FrontierPoint[], worst: string, reading: MarketReading): Table {
  const { units, move, totals } = reading;
  const money = { unit: units.money, style: 'rough', error: () => totals.errors.leaderProfit } as const;
  const listing = table('frontier-points', 'Expected profit against risk, point by point', points, [
    { key: 'point', label: 'No.', value: (_, k) => `${k + 1}` },
    fieldColumn('move', ofLeader(reading, move.noun), { unit: units.quantity, style: 'rough' }),
    fieldColumn('expectedProfit', 'Expected profit', money),
    fieldColumn('sd', 'Standard deviation', money),
    fieldColumn('shortfall', worst, money),
    fieldColumn('objective', 'Risk-adjusted profit', money),
  ]);
  return { ...listing, isLong: true };
}
