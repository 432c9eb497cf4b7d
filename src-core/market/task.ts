import { InputError, NoAnswer } from '../support/errors';
import { shocksIn } from '../formula/graph';
import { integrandShape, needsPasses } from '../formula/separate';
import { clamp, maxAbs } from '../support/numbers';
import type { SampledTask } from '../sampling/estimate';
import { pilotOf, type Sample } from '../sampling/sample';
import { selectShocks } from '../sampling/shocks';
import { accountsOf } from './figures/accounts';
import type { Economy, EconomyBuilder } from './economy';
import { committedEquilibrium, observedEquilibrium, totalOf, type Equilibrium } from './equilibrium';
import type { Point } from './leaders/search';

/** Every observed state is kept in memory, with an output for each row. */
const MOST_STATES = 2 ** 18;
const MOST_STATE_ROWS = 2 ** 24;
const GUIDE_STATES = 256;
const MOST_ROUNDS = 12;
/** Peaks within this share of the leader's revenue are ranked on a stand-in of this many points. */
const CLOSE_PEAKS = 0.03;
const FINE_PILOT = 2 ** 16;

/** Solves on stand-in curves and re-anchors them at the answer, until the answer stays put. */
export function settled<T extends Pick<Equilibrium, 'play'>>(
  economy: Economy,
  solve: (economy: Economy, isDraft: boolean) => T,
  draft?: T,
): T {
  if (economy.standIns.length === 0) return solve(economy, false);
  let answer = draft ?? solve(economy, true);
  // Each round shrinks the error by about the same factor, which tells how far the next would move.
  let shrinkage = 1;
  const settle = (isRehearsal: boolean): boolean => {
    for (let round = 0, lastMove = 0; round < MOST_ROUNDS; round++) {
      const [outputs] = answer.play;
      const total = totalOf(economy.market, outputs);
      for (const { curve, row } of economy.standIns)
        curve.anchorAt(row === undefined ? total : outputs[row], total / 2, isRehearsal);
      answer = solve(economy, isRehearsal);
      const move = maxAbs(answer.play[0].map((output, row) => output - outputs[row]));
      if (lastMove > 0) shrinkage = clamp(move / lastMove, 1e-6, 1);
      if (move * shrinkage <= 1e-9 * total) return true;
      lastMove = move;
    }
    return false;
  };

  // A rehearsal on a medium sample finds that factor and a close start, so one pass over the large one often suffices.
  if (economy.standIns.some(({ curve }) => curve.medium)) settle(true);
  if (settle(false)) return answer;
  throw new NoAnswer(
    'limit',
    'The answer keeps moving between peaks of nearly equal profit as the sample is used. Try another seed or the auto sampler.',
  );
}

/** Anchoring corrects the curve around one peak only, so a small sample must not choose between close ones. */
function hasRivalPeak({ economy, search, point }: Equilibrium): boolean {
  if (!economy.leader) return false;
  const points = [...search.visited].sort((a, b) => a.position - b.position);
  const { industry } = economy.states[0];
  const revenueAt = ({ output, position }: Point): number => Math.abs(output * industry.price(position)) || 0;
  return points.some(
    (other, k) =>
      Math.abs(other.position - point.position) > 1e-3 * point.position &&
      [points[Math.max(0, k - 1)], points.at(k + 1) ?? other].every(({ profit }) => profit <= other.profit) &&
      point.profit - other.profit < CLOSE_PEAKS * Math.max(revenueAt(point), revenueAt(other)),
  );
}

export function marketTask(builder: EconomyBuilder): SampledTask<Equilibrium> {
  const { market, expectations, hasStates } = builder;
  const rowCount = market.rows.length;

  function solve(sample: Sample, near?: Equilibrium): Equilibrium {
    if (!hasStates) {
      const economy = builder.on(sample);
      if (economy.standIns.length === 0) return committedEquilibrium(economy);
      const draft = committedEquilibrium(economy, true);
      return hasRivalPeak(draft)
        ? settled(builder.on(sample, FINE_PILOT), committedEquilibrium)
        : settled(economy, committedEquilibrium, draft);
    }
    const most = Math.min(MOST_STATES, Math.floor(MOST_STATE_ROWS / rowCount));
    if (sample.size > most) {
      throw InputError.at(
        ['solver', 'samples'],
        `When followers observe the shocks, the limit for this market is ${most} samples or states, and there are ${sample.size}.`,
      );
    }
    const pilot = pilotOf(sample, GUIDE_STATES);
    return observedEquilibrium(
      builder.on(sample),
      pilot === sample ? undefined : (near ?? observedEquilibrium(builder.on(pilot))),
    );
  }

  return {
    shocks: selectShocks(market.uncertainty, shocksIn(expectations)),
    // A follower who leaves or reaches capacity in some states puts a kink in the leader's profit.
    shape: hasStates ? 'kinked' : integrandShape(expectations),
    affordable: hasStates
      ? clamp(2 ** Math.floor(Math.log2(2 ** 16 / rowCount)), GUIDE_STATES, 4096)
      : builder.isRounded
        ? 2 ** 13
        : needsPasses(expectations)
          ? 2 ** 14
          : 2 ** 16,
    solve: (sample) => solve(sample),
    resolve: solve,
    figures({ economy, play }) {
      const { quantity, price, rows, leaderProfit } = accountsOf(economy, play);
      return [
        { value: leaderProfit ?? 0, scale: Math.abs(price) * quantity },
        ...rows.map((row) => ({ value: row.quantity, scale: quantity })),
      ];
    },
  };
}
