import { andersonAcceleration, type Round } from '../../optimize/fixed-point';
import type { FirmCost } from '../../economics/firm-cost';
import { NoAnswer } from '../../support/errors';
import { between } from '../../support/interval';
import { indices, maxAbs, sum } from '../../support/numbers';
import { isExplored } from '../entry/entry-map';
import type { Game } from '../game';
import { diagonalise, type Diagonalisation } from './diagonalisation';
import { checkEquilibrium, type LeaderEquilibrium, type Trial } from './equilibrium-check';
import type { ContinuationGame, FirstStage } from './first-stage';
import { byNewton } from './leaders-newton';
import { onJump, stationaryTotalsIn } from './stationary-totals';
import { requireBounded } from './unbounded';

/** Steps spent on best responses: a few seconds in search of an equilibrium, fewer once an approximate one is known, and a few hundredths for more. */
const MOST_WORK = { forOne: 6e7, forExact: 1.5e7, forMore: 3e5 };
const MOST_EQUILIBRIA = 6;
/** Every way for leaders to be in or out is tried for up to this many that have the choice. */
const MOST_CHOOSING = 6;
/** Every interval of the entry map is tried up to this many. Beyond, best responses lead to those that matter. */
const MOST_INTERVALS = 24;
/** Diagonalisation starts from a guess at Cournot shares, and from nothing with each of this many leaders first. */
const MOST_FIRST_MOVERS = 3;
/** Best responses may hop between neighbouring kinks for ever. A round that moves by less than this share of the total is close. */
const CLOSE_ROUND = 3e-3;
/** Rounds have stopped converging when one moves by this share of the last. */
const STALLED = 0.85;

/** A game, and the range of the leaders' total over which it is played. */
type Continuation = Omit<ContinuationGame, 'isEntryProved'>;

/**
 * Nash equilibria between several leaders, with the largest total first; failing that, an approximate one.
 * Throws if none is found. `guess` is the first start.
 */
export function leaderEquilibriaIn(firstStage: FirstStage, guess?: number[]): LeaderEquilibrium[] {
  return new EquilibriumSearch(firstStage).run(guess);
}

function exactly(moves: number[], isOut: readonly boolean[]): Trial {
  return { committed: sum(moves), ranges: moves.map((move) => between(move, move)), isOut };
}

/** Totals that differ only by rounding must keep their order. */
function rounded(total: number): number {
  return Number(total.toPrecision(10));
}

class EquilibriumSearch {
  private readonly found: LeaderEquilibrium[] = [];
  private readonly tried = new Set<string>();
  private readonly costs: FirmCost[];
  private readonly top: number;
  /** Whether every equilibrium is among the points tried so far, and every one of those that failed is beyond doubt. */
  private isConclusive: boolean;
  /** Points that may be approximate equilibria, and have yet to be checked as such. */
  private readonly nearMisses: Trial[] = [];
  private closestRound: { trial: Trial | undefined; change: number } = { trial: undefined, change: Infinity };
  private approximate: LeaderEquilibrium | undefined;

  constructor(private readonly firstStage: FirstStage) {
    const { game, entryMap } = firstStage;
    const { leaders, reach, end, hasProvedShapes } = game.economy;
    const moves = leaders.map(() => 0);
    this.costs = leaders.map(({ cost }) => cost);
    this.top = Math.min(end, reach, sum(leaders.map((_, leader) => game.largestMove({ leader, moves }))));
    this.isConclusive = !entryMap && hasProvedShapes && game.isAggregative;
  }

  run(guess: number[] | undefined): LeaderEquilibrium[] {
    const { firstStage, found } = this;
    this.tryStationaryPoints();
    // Many states that are searched apart cannot each afford a hunt for further equilibria.
    const isContent = found.length > 0 && firstStage.game.economy.strategy.isOneOfManyStates;
    if (guess && !this.isConclusive && found.length === 0) this.diagonaliseFrom(guess, 0);
    if (!this.isConclusive && !isContent) this.diagonaliseFromSeveralStarts();
    if (found.length === 0) found.push(this.bestApproximation() ?? this.fail());
    found.sort((a, b) => rounded(sum(b.moves)) - rounded(sum(a.moves)));
    found[0].bestResponses.forEach(
      (own, leader) => firstStage.staysOut(leader, own.point) || requireBounded(leader, own),
    );
    return found;
  }

  private tryStationaryPoints(): void {
    const ways = this.waysToBeOut();
    this.tryAll(this.firstContinuations().flatMap((one) => ways.flatMap((isOut) => this.trialsIn(one, isOut))));
  }

  private diagonaliseFromSeveralStarts(): void {
    const { firstStage, costs } = this;
    if (this.isSpent()) return;
    const nothing = costs.map(() => 0);
    // Under linear demand, each of n equal firms makes 2/(n + 1) of what it would alone.
    const alone = costs.map((_, leader) => firstStage.bestResponse({ leader, moves: nothing })?.point.move ?? 0);
    this.diagonaliseFrom(
      alone.map((move) => (2 * move) / (costs.length + 1)),
      0,
    );
    for (const first of indices(Math.min(costs.length, MOST_FIRST_MOVERS))) this.diagonaliseFrom(nothing, first);
  }

  /** Best responses may circle an equilibrium for ever, so each place that they pass is tried for one. */
  private diagonaliseFrom(start: number[], first: number): void {
    if (this.isSpent()) return;
    const outs = start.map(() => false);
    const rounds: Round[] = [];
    for (const round of diagonalise(this.bestResponses(outs), start, first)) {
      const isOut = [...outs];
      const continuation = this.firstStage.continuationAt(sum(round.moves), isOut);
      if (continuation) this.tryAll(this.trialsIn(continuation, isOut));
      rounds.push(round);
      const limit = continuation && (this.limitOf(round, continuation.game) ?? this.centreOfCycle(rounds));
      const reached = exactly(limit ?? round.moves, isOut);
      if (limit) this.tryAll([reached]);
      if (round.change < Math.min(this.closestRound.change, CLOSE_ROUND * sum(round.moves)))
        this.closestRound = { trial: exactly(round.moves, isOut), change: round.change };
      if (this.isSpent() || this.isKnown(reached)) return;
    }
  }

  /** Each response also writes in `isOut` whether that leader stays out. */
  private bestResponses(isOut: boolean[]): Diagonalisation {
    const { firstStage } = this;
    const { game } = firstStage;
    return {
      tolerance: game.economy.strategy.resolution.convergedWithin,
      respond(turn) {
        const point = firstStage.bestResponse(turn, isOut)?.point;
        if (!point) return undefined;
        isOut[turn.leader] = firstStage.staysOut(turn.leader, point);
        return isOut[turn.leader] ? 0 : point.move;
      },
      accelerate: andersonAcceleration((moves) =>
        moves.every((move, leader) => move >= 0 && move <= game.largestMove({ leader, moves })),
      ),
    };
  }

  /** On a sample, responses that hop between the slight kinks of its states circle the market's own equilibrium. */
  private centreOfCycle(rounds: Round[]): number[] | undefined {
    // Anderson's method first has its turn at an exact answer.
    if (!this.firstStage.game.economy.strategy.isSampled || rounds.length <= this.costs.length + 2) return undefined;
    const [previous, { moves, change }] = rounds.slice(-2);
    const hops = change > STALLED * previous.change && change < CLOSE_ROUND * sum(moves);
    return hops ? moves.map((move, leader) => (move + previous.moves[leader]) / 2) : undefined;
  }

  /** Where the rounds are heading, if that can be told. */
  private limitOf({ moves, hasConverged }: Round, game: Game): number[] | undefined {
    if (hasConverged) return moves;
    // With one price and convex costs, whatever Newton's method could reach is a stationary point that has been tried.
    return game.isAggregative && this.costs.every(({ isConvex }) => isConvex) ? undefined : byNewton(game, moves);
  }

  private tryAll(trials: Trial[]): void {
    for (const trial of trials.sort((a, b) => rounded(b.committed) - rounded(a.committed))) {
      if (this.isSpent()) {
        this.isConclusive = false;
        return;
      }
      if (this.isKnown(trial)) continue;
      const verdict = checkEquilibrium(this.firstStage, trial, 'exact');
      if ('equilibrium' in verdict) this.found.push(verdict.equilibrium);
      else {
        this.isConclusive &&= verdict.isRefuted;
        if (verdict.isNearMiss) this.nearMisses.push(trial);
      }
    }
  }

  /** Of the points that came close, that with the smallest gain, if it is small enough. */
  private bestApproximation(): LeaderEquilibrium | undefined {
    const { closestRound, nearMisses } = this;
    const pending = [
      ...nearMisses.splice(0).slice(-MOST_EQUILIBRIA),
      ...(closestRound.trial ? [closestRound.trial] : []),
    ];
    closestRound.trial = undefined;
    for (const trial of pending) {
      const verdict = checkEquilibrium(this.firstStage, trial, 'approximate');
      if ('equilibrium' in verdict && verdict.equilibrium.largestGain < (this.approximate?.largestGain ?? Infinity))
        this.approximate = verdict.equilibrium;
    }
    return this.approximate;
  }

  private isSpent(): boolean {
    const { found } = this;
    const { work } = this.firstStage;
    if (found.length > 0) return found.length >= MOST_EQUILIBRIA || work > MOST_WORK.forMore;
    return (
      work > MOST_WORK.forOne ||
      (work > MOST_WORK.forExact && (this.approximate ?? this.bestApproximation()) !== undefined)
    );
  }

  private isKnown(trial: Trial): boolean {
    const { distinctBeyond } = this.firstStage.game.economy.strategy.resolution;
    return this.found.some(({ moves, isOut, isOneOfManySplits }) => {
      const slack = distinctBeyond * sum(moves);
      const distances = trial.ranges.map(({ low, high }, k) => Math.max(0, low - moves[k], moves[k] - high));
      return (
        Math.abs(sum(moves) - trial.committed) <= slack &&
        isOut.every((own, k) => own === trial.isOut[k]) &&
        (isOneOfManySplits || maxAbs(distances) <= slack)
      );
    });
  }

  /** Those with the earlier rows in come first. */
  private waysToBeOut(): boolean[][] {
    const choices = this.costs.map((_, leader) => this.firstStage.hasTheChoice(leader));
    const isListed = choices.filter(Boolean).length <= MOST_CHOOSING;
    this.isConclusive &&= isListed;
    return choices.reduce<boolean[][]>(
      (ways, hasChoice) =>
        ways.flatMap((way) => (hasChoice && isListed ? [false, true] : [false]).map((isOut) => [...way, isOut])),
      [[]],
    );
  }

  private firstContinuations(): Continuation[] {
    const { game, entryMap } = this.firstStage;
    const range = { low: 0, high: this.top };
    if (!entryMap) return [{ game, ...range }];
    if (!entryMap.exploreAll(range, MOST_INTERVALS)) return [];
    return entryMap
      .touching(range)
      .filter(isExplored)
      .map((interval) => ({ game: entryMap.stage.gameWith(interval.entrants), ...entryMap.usable(interval) }));
  }

  /** Where the first-order conditions hold in a continuation game, and its ends, at which the price jumps. Each only once. */
  private trialsIn({ game, low, high }: Continuation, isOut: readonly boolean[]): Trial[] {
    const key = [low, Math.min(high, this.top), ...isOut].join();
    if (this.tried.has(key)) return [];
    this.tried.add(key);
    const leaders = game.economy.leaders.map((leader, k) => (isOut[k] ? undefined : leader));
    const { points, isComplete } = stationaryTotalsIn(game, leaders, { low, high: Math.min(high, this.top) });
    this.isConclusive &&= isComplete;
    const jumps = [
      low > 0 && onJump(game, leaders, low, 'start'),
      high < this.top && onJump(game, leaders, high, 'end'),
    ];
    return [...points, ...jumps.flatMap((jump) => jump || [])].map((point) => ({ ...point, isOut }));
  }

  private fail(): never {
    const hasPole = this.firstStage.game.economy.industries.some((industry) => !Number.isFinite(industry.price(0)));
    const advice = `Rivals who reach their capacity or stay out cause this, and so do economies of scale${hasPole ? ' and demand that is too inelastic for so few firms' : ''}. Try one leader, or other capacities or costs.`;
    if (this.isConclusive)
      throw new NoAnswer(
        'no-equilibrium',
        `Whatever the leaders make, one of them gains by another output. Every total at which their first-order conditions hold was found, and fails. An equilibrium in mixed strategies may exist. ${advice}`,
      );
    throw new NoAnswer(
      'limit',
      `No moves were found at which every leader is content, by best replies from several starts or from their first-order conditions. That does not show that there are none. ${advice}`,
    );
  }
}
