import { extent, groups } from 'd3-array';
import type { Curves, ProfitPoint } from '../../../market/result';
import type { PlantRow } from '../../../outcome/outcome';
import { best, sum } from '../../../support/numbers';
import { noteOf } from '../../blocks';
import { lineWithJumps, marks } from '../../charts/series';
import { firmLabel } from '../../firms';
import { withUnit, type PlotChart, type Series, type XY } from '../../model';
import { formatNumber } from '../../number-format';
import { distinctColours } from '../../owners';
import { OUTPUT } from '../moves';
import { leaderColour, leadersIn, leadersObjective, type MarketReading } from '../reading';

/** The limit output's line overshoots the curves by this share of their height, so that a jump does not hide it. */
const OVERSHOOT = 0.06;
/** A curve that runs on to a distant limit output ends once it has sunk by this share of its rise, if it keeps these many points. */
const TAIL = { depth: 0.5, fewestPoints: 8 };

export function profitChart(reading: MarketReading, curves: Curves): PlotChart {
  const { units, move } = reading;
  const { isAdjusted, name } = leadersObjective(reading);
  const { kinks, peaks } = curves;
  const profit = reading.entry ? withoutDeepLosses(curves) : curves.profit;
  const place = ({ output, profit: y }: Curves['kinks'][number]): XY => ({ x: output, y });
  const heights = profit.map((point) => point.profit);
  const limit = limitLine(reading, profit, heights);
  const isCvar = reading.attitudes.get(reading.leader ?? '')?.measure === 'cvar';
  const staysOut = leadersIn(reading).length === 0;
  const note = noteOf([
    staysOut && 'The curve is what it would earn in the market. By staying out it earns zero.',
    profit.some(({ afterJump }) => afterJump) && 'Profit jumps where a rival enters or stays out.',
    Boolean(reading.entry?.limitOutput) && limit.length === 0 && `The limit ${move.noun} lies further right.`,
    kinks.length > 0 &&
      `At a kink a ${move === OUTPUT ? 'follower' : 'firm'} stops producing, or a capacity starts or stops binding${isCvar ? ', or other states become the worst' : ''}.`,
  ]);
  const highest = peaks.slice(0, 1).map(place);
  return {
    kind: 'plot',
    id: 'leader-profit',
    title: `The leader's ${isAdjusted ? name : 'profit curve'}`,
    note,
    x: { label: withUnit(`Leader's ${move.noun}`, units.quantity), fromZero: true },
    y: { label: withUnit(isAdjusted ? 'Risk-adjusted profit' : 'Expected profit', units.money) },
    series: [
      ...lineWithJumps(profit, place, { colour: leaderColour(reading) }),
      ...limit,
      ...marks('Kink', 'diamond', kinks.map(place), 'muted'),
      ...marks('Lower peak', 'ring', peaks.slice(1).map(place)),
      ...(staysOut
        ? [...marks('Best in the market', 'cross', highest), ...marks('Staying out', 'dot', [{ x: 0, y: 0 }])]
        : marks('Optimum', 'dot', highest)),
    ],
  };
}

/** The losses of flooding the market would flatten the arcs and jumps that the leader chooses between. */
function withoutDeepLosses({ profit, peaks }: Curves): Curves['profit'] {
  const start = profit[0].profit;
  const rise = peaks[0].profit - start;
  if (!(rise > 0)) return profit;
  const last = profit.findLastIndex((point) => point.profit >= start - TAIL.depth * rise);
  return profit.slice(0, Math.max(last + 1, TAIL.fewestPoints));
}

/** Left out where it lies beyond the curve, which it would squeeze. */
function limitLine({ entry, move }: MarketReading, profit: Curves['profit'], heights: number[]): Series[] {
  const x = entry?.limitOutput;
  if (!x || x > profit[profit.length - 1].output) return [];
  const [low = 0, high = 0] = extent(heights);
  const points = [low, high + OVERSHOOT * (high - low)].map((y) => ({ x, y }));
  return [{ type: 'line', label: `Limit ${move.noun}`, colour: 'ink', isDashed: true, points }];
}

/** Who is in changes along the chart, so its labels do not say who is in at the equilibrium. */
function reactionLabel(firm: PlantRow): string {
  if (firm.count === 1) return firm.owner;
  return firm.mayStayOut
    ? `${firm.owner} (all that enter)`
    : firmLabel({ ...firm, name: firm.owner, entered: undefined });
}

interface Reaction {
  style: Parameters<typeof lineWithJumps>[2];
  height: (point: ProfitPoint) => number;
}

/** One line for each follower, with all its plants. */
function reactionsByOwner({ plants }: MarketReading, reactions: number[][]): Reaction[] {
  const counts = reactions.map((rows) => new Map(rows.map((row) => [plants[row].owner, plants[row].count])));
  const lines = groups(reactions.keys(), (k) => (counts[k].size > 1 ? undefined : plants[reactions[k][0]].owner));
  const owners = lines.map(([owner = '']) => owner);
  const colours = distinctColours(plants, owners);
  return lines.map(([owner, own], line) => {
    const total = ({ replies }: ProfitPoint): number => sum(own.map((k) => replies[k]));
    if (owner !== undefined)
      return { style: { label: reactionLabel(plants[reactions[own[0]][0]]), colour: colours[line] }, height: total };
    // Beside the sum of hundreds, single firms would lie flat on the axis; the average keeps one scale.
    const others = sum([...counts[own[0]].values()]);
    return {
      style: { label: `Average of ${formatNumber(others, 'whole')} others`, colour: 'muted', isDashed: true },
      height: (point) => total(point) / others,
    };
  });
}

export function reactionChart(reading: MarketReading, { profit, reactions, peaks }: Curves): PlotChart {
  const { units, move, isUncertain } = reading;
  const chosen = leadersIn(reading).length > 0 ? peaks[0].output : 0;
  // On a jump two points have that output, and the leader gets the better.
  const atChosen = profit.filter(({ output }) => output === chosen);
  const optimum = best(atChosen, (point) => point.profit) ?? profit[0];
  const lines = reactionsByOwner(reading, reactions);
  const heights = lines.flatMap(({ height }) => profit.map(height));
  return {
    kind: 'plot',
    id: 'reactions',
    title: "The followers' reactions",
    note: profit.some(({ afterJump }) => afterJump) ? 'Outputs jump where a rival enters or stays out.' : undefined,
    x: { label: withUnit(`Leader's ${move.noun}`, units.quantity), fromZero: true },
    y: {
      label: withUnit(isUncertain && move !== OUTPUT ? 'Expected output' : "Follower's output", units.quantity),
      fromZero: true,
    },
    series: [
      ...lines.flatMap(({ style, height }) =>
        lineWithJumps(profit, (point) => ({ x: point.output, y: height(point) }), style),
      ),
      ...limitLine(reading, profit, [0, ...heights]),
      ...marks(
        'Equilibrium',
        'dot',
        lines.map(({ height }) => ({ x: optimum.output, y: height(optimum) })),
      ),
    ],
  };
}
