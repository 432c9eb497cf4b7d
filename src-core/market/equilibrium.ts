import type { Capped } from '../outcome/cap';
import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { lazily } from '../support/memo';
import { brief, dot, sum } from '../support/numbers';
import { quoted } from '../support/suggest';
import { conditionsOf, type Conditions } from './clearing/conditions';
import { isBestResponse, largestDeviation, worseOf, type Deviation } from './clearing/deviation';
import type { Economy } from './economy';
import type { Allocation, BestResponseCheck, Game, Summary } from './game';
import { gameIn } from './games';
import { FirstStage } from './search/first-stage';
import { solveFirstStage, type FirstStageSolution } from './search/solve-first-stage';
import { beyondSearch, endlessOutput, runawayFirm } from './search/unbounded';

export interface Equilibrium extends Readonly<Allocation>, Omit<FirstStageSolution, 'allocation' | 'summary'>, Capped {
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
  /** It only measures or guides the answer, so the search that found `near` is not repeated. */
  isReplication?: boolean;
}

/** Where a firm's profit has one peak, a residual this small leaves it a gain of the square, which is nothing. */
const CONCLUSIVE_RESIDUAL = 1e-9;

export function equilibriumOf(economy: Economy, options: EquilibriumOptions = {}): Equilibrium {
  const runaway = runawayFirm(economy);
  if (runaway && runaway.idle === undefined) throw runaway.refusal;
  const found = unlessNoAnswer(() => searchFor(economy, options));
  if (found instanceof NoAnswer) throw runaway?.refusal ?? beyondSearch(economy) ?? found;
  const { producers, outputs } = found.summary.profile;
  if (runaway && producers[0].some(({ name }, k) => name === runaway.idle && outputs[0][k] > 0)) throw runaway.refusal;
  return found;
}

function searchFor(economy: Economy, options: EquilibriumOptions): Equilibrium {
  const { market, leaders, industries, hasOneReply, strategy } = economy;
  const hasEntry = market.followers.some(({ mayStayOut }) => mayStayOut);
  // What a firm would earn by joining, or a rival leader by another move, lies off the equilibrium path, where a check of the answer does not look.
  const mattersOffPath = (hasEntry || leaders.length > 1) && !economy.isRegularThroughout;
  const startsChecked = !industries[0].followers.every(hasOneReply) || (mattersOffPath && strategy.affordsChecks);

  const unchecked = (): Equilibrium | undefined => solveWith(economy, 'first-order', options);
  const tried = startsChecked ? undefined : mattersOffPath ? unlessNoAnswer(unchecked) : unchecked();
  const first = tried instanceof NoAnswer ? undefined : tried;
  if (first && isBestResponse(first.deviation)) return first;
  const checked = solveWith(economy, 'every-point', options);
  if (checked && isBestResponse(checked.deviation)) return checked;

  if (hasEntry || leaders.length > 1)
    throw new NoAnswer(
      'limit',
      `No outputs were found at which every follower is content${hasEntry ? ', both with what it makes and with being in or out' : ''}. Economies of scale or a sharply bent demand curve cause this; check the costs and demand.`,
    );
  if (economy.bounds.isOpen)
    throw endlessOutput(
      leaders.length > 0 ? `The profit of ${quoted(leaders[0].name)} keeps rising` : 'Firms keep gaining',
    );
  throw noEquilibrium(gameIn(economy, 'every-point'), (first ?? checked ?? unchecked())?.deviation);
}

function solveWith(
  economy: Economy,
  check: BestResponseCheck,
  { isDraft, near, isReplication }: EquilibriumOptions,
): Equilibrium | undefined {
  const game = gameIn(economy, check);
  const found = solveFirstStage(
    game,
    near?.check === 'first-order' && check === 'first-order' ? near : undefined,
    isReplication,
  );
  if (!found) return undefined;
  const { allocation: findAllocation, ...solution } = found;
  const allocation = lazily(() => {
    const own = findAllocation();
    if (!own) throw noEquilibrium(game, undefined);
    return own;
  });
  const conditions = conditionsOf(found.summary.industries, found.summary.profile);
  return {
    ...solution,
    get profile() {
      return allocation().profile;
    },
    get industries() {
      return allocation().industries;
    },
    economy: found.game.economy,
    check,
    conditions,
    deviation: isDraft ? undefined : deviationIn(found.game, allocation, conditions),
  };
}

/** What the leaders' contracts are paid. The searches leave it out of their profits, since the leaders take it as given. */
export function contractProceeds({ economy, summary: { view, industries, profile } }: Equilibrium): number {
  const contracted = sum(economy.market.leaders.map((firm) => firm.contracted));
  if (contracted === 0) return 0;
  return (
    contracted *
    dot(
      industries.map((industry, state) => industry.price(profile.totals[state])),
      view.probabilities,
    )
  );
}

/** For reading what follows other moves. Where the followers' conditions may have false solutions, it passes over them. */
export function checkedFirstStage({ firstStage, check, economy: { whole } }: Equilibrium): FirstStage {
  return check === 'first-order' && !whole.isRegularThroughout
    ? new FirstStage(gameIn(whole, 'every-point'))
    : firstStage;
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
