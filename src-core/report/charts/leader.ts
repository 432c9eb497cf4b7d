import { extent } from 'd3-array';
import type { Curves, FirmOutcome, MarketOutcome } from '../../market/result';
import { sum } from '../../support/numbers';
import type { Units } from '../blocks';
import { firmLabel, leaderColour } from '../firms';
import { withUnit, type PlotChart, type Series, type XY } from '../model';
import { formatNumber } from '../number-format';
import { distinctColours } from './palette';
import { brokenLine, marks } from './series';

/** Of many, the lower peaks are the teeth that entrants cut, and rings would hide the curve. */
const MOST_PEAKS_MARKED = 8;
/** The limit output's line overshoots the curves by this share of their height, so that a jump does not hide it. */
const OVERSHOOT = 0.06;

export function profitChart(outcome: MarketOutcome, { profit, kinks, peaks }: Curves, units: Units): PlotChart {
  const place = ({ output, profit: y }: Curves['kinks'][number]): XY => ({ x: output, y });
  const lowerPeaks = peaks.slice(1).sort((a, b) => b.profit - a.profit);
  const note = [
    ...(profit.some(({ afterJump }) => afterJump) ? ['Profit jumps where a rival enters or stays out.'] : []),
    ...(kinks.length > 0 ? ['At a kink a follower stops producing, or a capacity starts or stops binding.'] : []),
  ].join(' ');
  return {
    kind: 'plot',
    id: 'leader-profit',
    title: "The leader's profit curve",
    note: note || undefined,
    x: { label: withUnit("Leader's output", units.quantity), fromZero: true },
    y: { label: withUnit('Expected profit', units.money) },
    series: [
      ...brokenLine(profit, place, { colour: leaderColour(outcome) }),
      ...limitLine(
        outcome,
        profit,
        profit.map((point) => point.profit),
      ),
      ...marks('Kink', 'diamond', kinks.map(place), 'muted'),
      ...marks('Lower peak', 'ring', lowerPeaks.slice(0, MOST_PEAKS_MARKED).map(place)),
      ...marks('Optimum', 'dot', peaks.slice(0, 1).map(place)),
    ],
  };
}

/** Left out where it lies beyond the curve, which it would squeeze. */
function limitLine({ entry }: MarketOutcome, profit: Curves['profit'], heights: number[]): Series[] {
  const x = entry?.limitOutput;
  if (!x || x > profit[profit.length - 1].output) return [];
  const [low = 0, high = 0] = extent(heights);
  const points = [low, high + OVERSHOOT * (high - low)].map((y) => ({ x, y }));
  return [{ type: 'line', label: 'Limit output', colour: 'ink', isDashed: true, points }];
}

/** Who is in changes along the chart, so its labels do not say who is in at the equilibrium. */
function reactionLabel(firm: FirmOutcome): string {
  if (firm.count === 1) return firm.name;
  return firm.mayStayOut ? `${firm.name} (all that enter)` : firmLabel({ ...firm, entered: undefined });
}

export function reactionChart(outcome: MarketOutcome, { profit, reactions, peaks }: Curves, units: Units): PlotChart {
  const { firms } = outcome;
  // On a jump two points have the optimum's output, and the leader gets the better.
  const optimum =
    profit.filter(({ output }) => output === peaks[0].output).sort((a, b) => b.profit - a.profit)[0] ?? profit[0];
  // Beside the sum of hundreds, single firms would lie flat on the axis; the average keeps one scale.
  const share = reactions.map((rows) => (rows.length > 1 ? 1 / sum(rows.map((row) => firms[row].count)) : 1));
  const colours = distinctColours(reactions.map(([row]) => row));
  const heights = profit.flatMap(({ replies }) => replies.map((reply, k) => reply * share[k]));
  return {
    kind: 'plot',
    id: 'reactions',
    title: "The followers' reactions",
    note: profit.some(({ afterJump }) => afterJump) ? 'Outputs jump where a rival enters or stays out.' : undefined,
    x: { label: withUnit("Leader's output", units.quantity), fromZero: true },
    y: { label: withUnit("Follower's output", units.quantity), fromZero: true },
    series: [
      ...reactions.flatMap((rows, k) =>
        brokenLine(
          profit,
          ({ output, replies }) => ({ x: output, y: replies[k] * share[k] }),
          rows.length > 1
            ? { label: `Average of ${formatNumber(1 / share[k], 'whole')} others`, colour: 'muted', isDashed: true }
            : { label: reactionLabel(firms[rows[0]]), colour: colours[k] },
        ),
      ),
      ...limitLine(outcome, profit, [0, ...heights]),
      ...marks(
        'Equilibrium',
        'dot',
        optimum.replies.map((reply, k) => ({ x: optimum.output, y: reply * share[k] })),
      ),
    ],
  };
}
