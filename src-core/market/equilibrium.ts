import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { lazily } from '../support/memo';
import { brief } from '../support/numbers';
import { quoted } from '../support/suggest';
import { conditionsOf, type Conditions } from './clearing/conditions';
import { isBestResponse, largestDeviation, worseOf, type Deviation } from './clearing/deviation';
import type { Economy } from './economy';
import type { Allocation, BestResponseCheck, Game, Summary } from './game';
import { gameIn } from './games';
import { FirstStage } from './search/first-stage';
import { solveFirstStage, type FirstStageSolution } from './search/solve-first-stage';
import { endlessOutput } from './search/unbounded';

export interface Equilibrium extends Readonly<Allocation>, Omit<FirstStageSolution, 'allocation' | 'summary'> {
  /** Among the firms that are in. */
  economy: Economy;
  /** Enough for every expected figure. The outcome in each real state is worked out only when it is asked for. */
  summary: Summary;
  check: BestResponseCheck;
  conditions: Conditions;
  /** The follower who comes closest to gaining from another output. Absent where the conditions alone show that none does. */
  deviation: Deviation | undefined;
}

export interface EquilibriumOptions {
  /** A draft only guides another solve, and is not checked for deviations. */
  isDraft?: boolean;
  /** The equilibrium on another sample, whose peaks need only be climbed again. */
  near?: Equilibrium;
}

/** Where a firm's profit has one peak, a residual this small leaves it a gain of the square, which is nothing. */
const CONCLUSIVE_RESIDUAL = 1e-9;

export function equilibriumOf(economy: Economy, { isDraft = false, near }: EquilibriumOptions = {}): Equilibrium {
  function attempt(check: BestResponseCheck): Equilibrium | undefined {
    const game = gameIn(economy, check);
    const solution = solveFirstStage(game, near?.check === 'first-order' && check === 'first-order' ? near : undefined);
    if (!solution) return undefined;
    const { summary, firstStage, entryMap, moves, bestResponses, leaderEquilibria, isEntryProved, otherTotal } =
      solution;
    const allocation = lazily(() => {
      const found = solution.allocation();
      if (!found) throw noEquilibrium(game, undefined);
      return found;
    });
    const conditions = conditionsOf(summary.industries, summary.profile);
    const deviation = isDraft ? undefined : deviationIn(solution.game, allocation, conditions);
    return {
      get profile() {
        return allocation().profile;
      },
      get industries() {
        return allocation().industries;
      },
      economy: solution.game.economy,
      game: solution.game,
      summary,
      firstStage,
      entryMap,
      moves,
      bestResponses,
      leaderEquilibria,
      isEntryProved,
      otherTotal,
      check,
      conditions,
      deviation,
    };
  }

  const hasEntry = economy.market.followers.some(({ mayStayOut }) => mayStayOut);
  const hasRivals = economy.leaders.length > 1;
  const isIrregular = (hasEntry || hasRivals) && !economy.isRegularThroughout;
  // What a firm would earn by joining, or a rival leader by another move, is no part of the answer, so a check of the answer alone would not cover it.
  const checksEveryPoint =
    !economy.industries[0].followers.every(economy.hasOneReply) ||
    (isIrregular && economy.strategy.resolution.checksEveryPoint);
  const tried = checksEveryPoint
    ? undefined
    : isIrregular
      ? unlessNoAnswer(() => attempt('first-order'))
      : attempt('first-order');
  const first = tried instanceof NoAnswer ? undefined : tried;
  if (first && isBestResponse(first.deviation)) return first;
  const checked = attempt('every-point');
  if (checked && isBestResponse(checked.deviation)) return checked;
  if (hasEntry || hasRivals)
    throw new NoAnswer(
      'limit',
      `No outputs were found at which every follower is content${hasEntry ? ', both with what it makes and with being in or out' : ''}. Economies of scale or a sharply bent demand curve cause this; check the costs and demand.`,
    );
  if (economy.bounds.isOpen)
    throw endlessOutput(
      economy.leaders.length > 0
        ? `The profit of ${quoted(economy.leaders[0].name)} keeps rising`
        : 'Firms keep gaining',
    );
  throw noEquilibrium(gameIn(economy, 'every-point'), (first ?? checked ?? attempt('first-order'))?.deviation);
}

/** For drawing what follows other moves: where the followers' conditions may have false solutions, a field that passes over them. */
export function checkedFirstStage({ firstStage, check, economy: { whole } }: Equilibrium): FirstStage {
  const needsChecks =
    check === 'first-order' && whole.strategy.resolution.checksEveryPoint && !whole.isRegularThroughout;
  return needsChecks ? new FirstStage(gameIn(whole, 'every-point')) : firstStage;
}

/** The largest gain that any follower has from another output, in any state. */
export function deviationIn(game: Game, allocation: () => Allocation, { residual }: Conditions): Deviation | undefined {
  const { economy } = game;
  let worst: Deviation | undefined;
  for (let state = 0; state < economy.states.length; state++) {
    if (residual <= CONCLUSIVE_RESIDUAL && game.hasOnePeak(state)) continue;
    const { industries, profile } = allocation();
    worst = worseOf(
      worst,
      largestDeviation(industries[state], profile.outputs[state], profile.totals[state], economy.bounds.top),
    );
  }
  return worst;
}

function noEquilibrium({ omitsUnlikeCopies }: Game, deviation: Deviation | undefined): NoAnswer {
  if (omitsUnlikeCopies)
    return new NoAnswer(
      'limit',
      'No equilibrium was found in which the producing firms of a count make the same, but there may be one in which they differ. Give each of them a row of its own.',
    );
  if (deviation && !isBestResponse(deviation)) {
    const { firm, from, to, gain } = deviation;
    return new NoAnswer(
      'no-equilibrium',
      `No outputs were found at which every follower is content. Where marginal revenue meets marginal cost, ${quoted(firm)} would still gain ${brief(gain, 4)} by making ${brief(to, 4)} instead of ${brief(from, 4)}. Economies of scale or a sharply bent demand curve cause this; check the costs and demand.`,
    );
  }
  return new NoAnswer(
    'no-equilibrium',
    'No total output was found at which every firm is content with its share. Demand that is too inelastic for so few firms causes this (each always gains by selling less), and so do strong economies of scale and a sharply bent demand curve. Check demand and the costs.',
  );
}
