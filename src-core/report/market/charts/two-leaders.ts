import type { ReactionCurve } from '../../../market/result';
import { withUnit, type PlotChart, type XY } from '../../model';
import { distinctColours } from '../../owners';
import { leadersMoves, OUTPUT } from '../moves';
import { capitalised, shortened } from '../../number-format';
import type { MarketReading } from '../reading';
import { lineWithJumps, marks } from '../../charts/series';

/** Leaves room on an axis for the words and the unit around a name. */
const LONGEST_NAME = 20;

/** The first leader's move runs across and the second's up, so the equilibria are where the curves meet. */
export function reactionCurvesChart(reading: MarketReading, curves: ReactionCurve[]): PlotChart {
  const { units, move } = reading;
  const [across, up] = reading.leaders;
  const [x, y] = leadersMoves(reading, move);
  const leaders = curves.map(({ leader }) => leader);
  const colours = distinctColours(reading.plants, leaders);
  const axis = (name: string): PlotChart['x'] => ({
    label: withUnit(`${capitalised(move.noun)} of ${shortened(name, LONGEST_NAME)}`, units.quantity),
    fromZero: true,
  });
  const hasJump = curves.some(({ points }) => points.some(({ afterJump }) => afterJump));
  return {
    kind: 'plot',
    id: 'reaction-curves',
    title: "The leaders' reaction curves",
    note: `Each curve is a leader's best ${move.noun} against the other's, allowing for ${move === OUTPUT ? "the followers' reaction" : 'the outputs that follow'}. ${hasJump ? 'A dashed line spans a jump; only where solid lines meet is there an equilibrium.' : 'Every point that they share is an equilibrium.'}`,
    x: axis(across.name),
    y: axis(up.name),
    series: [
      ...curves.flatMap(({ leader, points }, k) =>
        lineWithJumps(
          points,
          ({ rival, reply }): XY => (leader === across.name ? { x: reply, y: rival } : { x: rival, y: reply }),
          { label: leader, colour: colours[k] },
        ),
      ),
      ...marks('Equilibrium', 'dot', [{ x, y }]),
      ...marks(
        'Other equilibrium',
        'ring',
        (reading.otherEquilibria ?? []).map(({ outputs }) => ({ x: outputs[0], y: outputs[1] })),
      ),
    ],
  };
}
