import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { lazily } from '../support/memo';
import { brief } from '../support/numbers';
import { quoted } from '../support/suggest';
import type { Economy } from './economy';
import { conditionsOf, type Conditions } from './clearing/conditions';
import { isContent, largestDeviation, worseOf, type Deviation } from './clearing/deviation';
import { MOST_DISTINCT_STATES, type Game, type Outcome, type Scrutiny, type Summary } from './game';
import { Field } from './search/field';
import { lead, type Leading } from './search/leading';
import { endlessOutput } from './search/unbounded';
import { gameIn } from './timings';

export interface Equilibrium extends Readonly<Outcome>, Omit<Leading, 'outcome' | 'summary'> {
  /** Among the firms that are in. */
  economy: Economy;
  /** Enough for every expected figure. The outcome in each real state is worked out only when it is asked for. */
  summary: Summary;
  scrutiny: Scrutiny;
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
  function attempt(scrutiny: Scrutiny): Equilibrium | undefined {
    const game = gameIn(economy, scrutiny);
    const leading = lead(game, near?.scrutiny === 'first-order' && scrutiny === 'first-order' ? near : undefined);
    if (!leading) return undefined;
    const { summary, field, entrants, moves, bestMoves, standoffs, isLineupProved, otherTotal } = leading;
    const outcome = lazily(() => {
      const found = leading.outcome();
      if (!found) throw noEquilibrium(game, undefined);
      return found;
    });
    const conditions = conditionsOf(summary.industries, summary.profile);
    const deviation = isDraft ? undefined : deviationIn(leading.game, outcome, conditions);
    return {
      get profile() {
        return outcome().profile;
      },
      get industries() {
        return outcome().industries;
      },
      economy: leading.game.economy,
      game: leading.game,
      summary,
      field,
      entrants,
      moves,
      bestMoves,
      standoffs,
      isLineupProved,
      otherTotal,
      scrutiny,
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
    (isIrregular && economy.states.length <= MOST_DISTINCT_STATES);
  const tried = checksEveryPoint
    ? undefined
    : isIrregular
      ? unlessNoAnswer(() => attempt('first-order'))
      : attempt('first-order');
  const first = tried instanceof NoAnswer ? undefined : tried;
  if (first && isContent(first.deviation)) return first;
  const checked = attempt('every-point');
  if (checked && isContent(checked.deviation)) return checked;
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
export function checkedField({ field, scrutiny, economy: { whole } }: Equilibrium): Field {
  const needsChecks =
    scrutiny === 'first-order' && whole.states.length <= MOST_DISTINCT_STATES && !whole.isRegularThroughout;
  return needsChecks ? new Field(gameIn(whole, 'every-point')) : field;
}

/** The largest gain that any follower has from another output, in any state. */
export function deviationIn(game: Game, outcome: () => Outcome, { residual }: Conditions): Deviation | undefined {
  const { economy } = game;
  let worst: Deviation | undefined;
  for (let state = 0; state < economy.states.length; state++) {
    if (residual <= CONCLUSIVE_RESIDUAL && game.hasOnePeak(state)) continue;
    const { industries, profile } = outcome();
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
  if (deviation && !isContent(deviation)) {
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
