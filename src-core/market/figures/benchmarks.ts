import { InputError, NoAnswer } from '../../support/errors';
import { bracketFrom, closerEnd, bracketedRoot } from '../../optimize/root';
import { accountsOf, consumerGain, consumerSurplusOf } from './accounts';
import { Commitment } from '../leaders/courses';
import type { Economy, Play } from '../economy';
import { committedEquilibrium, totalOf } from '../equilibrium';
import { Firm } from '../../economics/firm';
import type { Conduct, Industry } from '../followers/industry';
import { NO_TAX } from '../model';
import { finiteOrNull } from './outcome';
import type { Benchmark, Welfare } from '../result';
import { settled } from '../task';

/** The same firms, costs, taxes and information under other kinds of competition. */
export function welfareOf(economy: Economy, play: Play): Welfare {
  const { market } = economy;
  const guess = totalOf(market, play[0]);
  const attempt = (
    conduct: Conduct,
    under: Economy,
  ): { play: Play; value: number; benchmark: Benchmark } | NoAnswer | InputError => {
    try {
      const found = settled(under, (same) => ({ play: playUnder(conduct, same, guess) })).play;
      return { play: found, value: firmsAndState(under, found), benchmark: describe(under, found) };
    } catch (error) {
      if (error instanceof NoAnswer || error instanceof InputError) return error;
      throw error;
    }
  };

  const own = { play, value: firmsAndState(economy, play), leaderProfit: accountsOf(economy, play).leaderProfit };
  const competition = attempt('competitive', economy);
  const isTaxed = market.tax.perUnit !== 0 || market.tax.adValorem !== 0;
  const efficient = isTaxed
    ? attempt(
        'competitive',
        changed(economy, (industry) => industry.with({ tax: NO_TAX })),
      )
    : competition;
  const lossAt = (other: { play: Play; value: number }): number | null => {
    if (efficient instanceof Error) return null;
    const loss = consumerGain(economy, other.play, efficient.play) + efficient.value - other.value;
    return finiteOrNull(Math.abs(loss) < 1e-11 * Math.abs(efficient.value - other.value) ? 0 : loss);
  };
  const benchmark = (found: ReturnType<typeof attempt>): Benchmark =>
    found instanceof Error ? { unavailable: found.message } : { ...found.benchmark, deadweightLoss: lossAt(found) };

  const cournot = benchmark(attempt('cournot', economy));
  const cournotProfit = 'leaderProfit' in cournot ? cournot.leaderProfit : null;
  return {
    deadweightLoss: lossAt(own),
    firstMoverValue: own.leaderProfit === undefined || cournotProfit === null ? null : own.leaderProfit - cournotProfit,
    benchmarks: { cournot, competition: benchmark(competition), cartel: benchmark(attempt('collusive', economy)) },
  };
}

/** The part of welfare that is not the consumers'. */
function firmsAndState(economy: Economy, play: Play): number {
  const { producerSurplus, taxRevenue } = accountsOf(economy, play);
  return producerSurplus + taxRevenue;
}

function describe(economy: Economy, play: Play): Benchmark {
  const { price, quantity, hhi, leaderProfit, producerSurplus, taxRevenue } = accountsOf(economy, play);
  const consumerSurplus = finiteOrNull(consumerSurplusOf(economy, play));
  return {
    price,
    quantity,
    hhi,
    leaderProfit: finiteOrNull(leaderProfit),
    consumerSurplus,
    producerSurplus,
    taxRevenue,
    deadweightLoss: null,
  };
}

function changed(economy: Economy, change: (industry: Industry) => Industry): Economy {
  return { ...economy, states: economy.states.map(({ industry, weight }) => ({ industry: change(industry), weight })) };
}

function playUnder(conduct: Conduct, economy: Economy, guess: number): Play {
  const { market, states, leader } = economy;
  const { plants, followers } = states[0].industry;
  const allCommit = states.length === 1;
  const everyone = (): Economy => ({
    ...changed(economy, (industry) => industry.with({ followers: leader ? [leader, ...followers] : followers })),
    leader: undefined,
  });
  if (allCommit && conduct === 'cournot') return committedEquilibrium(everyone()).play;

  const isAlone = allCommit && conduct === 'collusive' && market.rows.length === 1 && market.rows[0].count === 1;
  if (!isAlone && !plants.every((plant) => plant.isRegular(0, guess > 0 ? 16 * guess : Infinity))) {
    throw new NoAnswer(
      'limit',
      'Marginal cost falls for some firm, so this benchmark may not exist and is not computed.',
    );
  }
  if (allCommit && conduct === 'collusive') {
    const cartel = new Firm(
      'The cartel',
      plants,
      1,
      market.rows.map(({ count }) => count),
    );
    return committedEquilibrium({ ...changed(economy, (industry) => industry.with({ followers: [] })), leader: cartel })
      .play;
  }
  const play = allCommit ? new Commitment(everyone(), conduct).play(0) : simultaneous(economy, conduct, guess);
  if (states.some(({ industry }, s) => !Number.isFinite(industry.price(totalOf(market, play[s]))))) {
    throw new NoAnswer('unbounded', 'Profit always rises as output falls, because demand is inelastic at every price.');
  }
  return play;
}

/** The leader still commits before the shocks, but no longer counts on the followers' reaction. */
function simultaneous(economy: Economy, conduct: Conduct, guess: number): Play {
  const { leader } = economy;
  const commitment = new Commitment(economy, conduct);
  if (!leader) return commitment.play(0);
  const incentive = (output: number): number => {
    if (output > leader.capacity) return -Infinity;
    const { price, steepness, drag } = commitment.expect(output);
    return (
      price - { cournot: steepness * output, competitive: 0, collusive: drag }[conduct] - leader.produce(output).level
    );
  };
  if (leader.capacity < Infinity && incentive(leader.capacity) >= 0) return commitment.play(leader.capacity);
  if (incentive(0) <= 0) return commitment.play(0);
  const start = Math.min(guess / 2 || 1, leader.capacity);
  const bracket = bracketFrom(incentive, start);
  // Where the leader's cost ties with a follower's, the incentive at zero is only rounding.
  if (!bracket && incentive(start) <= 0) return commitment.play(0);
  if (!bracket) throw new NoAnswer('unbounded', 'Under that conduct profit has no maximum.');
  return commitment.play(closerEnd(bracketedRoot(incentive, bracket, 1e-9)));
}
