import { AFTER, BEFORE } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { NoAnswer } from '../../support/errors';
import { between, type Interval } from '../../support/interval';
import { best, indices, maxAbs, sum } from '../../support/numbers';
import { isExplored } from '../entry/entry-map';
import type { Game } from '../game';
import { NEARBY } from './best-response';
import { polished, roundsOfBestReplies, type Round } from './diagonalisation';
import { checkStationaryPoint, type LeaderEquilibrium } from './equilibrium-check';
import type { ContinuationGame, FirstStage } from './first-stage';
import { shareOut } from './share-out';
import { replyTo, stationaryTotals, type StationaryPoint } from './stationary-totals';
import { requireBounded } from './unbounded';

type Trial = StationaryPoint & { isOut: readonly boolean[] };

/** Steps spent on best moves: a few seconds in search of one equilibrium, fewer once it is near, and a few hundredths in search of more. */
const MOST_WORK = { forOne: 6e7, onceNear: 1.5e7, forMore: 3e5 };
const MOST_EQUILIBRIA = 6;
/** Every way for leaders to be in or out is tried for up to this many that have the choice. */
const MOST_CHOOSING = 6;
/** Every stretch of the entry map is tried up to this many. Beyond, best replies lead to those that matter. */
const MOST_INTERVALS = 24;
/** Best replies start from a guess at Cournot shares, and from nothing with each of this many leaders first. */
const MOST_FIRST_MOVERS = 3;
/** Equilibria closer than this share of the total are one. A large sample's slight kinks make a cluster of them. */
const SAME = { usual: 1e-6, manyStates: 3e-3 };

/** Equilibria between several leaders, with the largest total first. Throws if none is found. */
export function leaderEquilibriaIn(firstStage: FirstStage): LeaderEquilibrium[] {
  return new EquilibriumSearch(firstStage).run();
}

/** On another sample of a market that has been searched in full: the solution closest to its answer, unchecked. */
export function equilibriumNear(firstStage: FirstStage, near: LeaderEquilibrium): LeaderEquilibrium | undefined {
  const before = sum(near.moves);
  const continuation = near.isOneOfManySplits ? undefined : firstStage.continuationAt(before, near.isOut);
  if (!continuation) return undefined;
  const { game } = continuation;
  const isAggregative = game.isAggregative && game.economy.leaders.every(({ cost }) => cost.isConvex);
  const moves = isAggregative ? closestSolution(continuation, near) : polished(game, near.moves);
  if (!moves || sum(moves) < continuation.low || sum(moves) > continuation.high) return undefined;
  const bestResponses = near.bestResponses.map((found, leader) => ({
    ...found,
    game,
    point: game.profitCurves({ leader, moves })[0].at(moves[leader]),
  }));
  return { ...near, moves, continuation, bestResponses };
}

function closestSolution({ game, low, high }: ContinuationGame, near: LeaderEquilibrium): number[] | undefined {
  const before = sum(near.moves);
  const costs = game.economy.leaders.map(({ cost }) => cost);
  const within = { low: Math.max(low, (1 - NEARBY) * before), high: Math.min(high, (1 + NEARBY) * before) };
  const { points } = stationaryTotals(
    game,
    costs.map((cost, k) => (near.isOut[k] ? undefined : cost)),
    within,
  );
  const stationary = best(points, ({ committed }) => -Math.abs(committed - before));
  const price = stationary && game.residualPrice?.().at(stationary.committed)?.price;
  return stationary && price !== undefined ? shareOut(stationary, costs, price) : undefined;
}

function exactly(moves: number[], isOut: readonly boolean[]): Trial {
  return { committed: sum(moves), ranges: moves.map((move) => between(move, move)), isOut };
}

class EquilibriumSearch {
  private readonly found: LeaderEquilibrium[] = [];
  private readonly tried = new Set<string>();
  private readonly costs: FirmCost[];
  private readonly top: number;
  private readonly hasManyStates: boolean;
  /** Whether every equilibrium is among the proposals so far, and every one of those that failed is beyond doubt. */
  private isConclusive: boolean;
  /** Over many states best replies may hop between slight kinks for ever. This is the round in which they moved least. */
  private calmest: Round | undefined;

  constructor(private readonly firstStage: FirstStage) {
    const { game, entryMap } = firstStage;
    const { leaders, reach, industries } = game.economy;
    const moves = leaders.map(() => 0);
    this.costs = leaders.map(({ cost }) => cost);
    this.hasManyStates = !game.economy.strategy.resolution.followsKinks;
    this.top = industries.reduce(
      (most, { end }) => Math.min(most, end),
      Math.min(reach, sum(leaders.map((_, leader) => game.largestMove({ leader, moves })))),
    );
    this.isConclusive = !entryMap && game.economy.hasProvedShapes && game.isAggregative;
  }

  run(): LeaderEquilibrium[] {
    const { firstStage, found, costs } = this;
    const ways = this.waysToBeOut();
    this.tryAll(
      this.firstContinuations().flatMap((continuation) =>
        ways.flatMap((isOut) => this.attemptsIn(continuation, isOut)),
      ),
    );
    if (!this.isConclusive && !(this.hasManyStates && found.length > 0)) {
      const nothing = costs.map(() => 0);
      // Under linear demand, each of n equal firms makes this share of what it would alone.
      const shares = costs.map(
        (_, leader) =>
          (2 * (firstStage.bestResponse({ leader, moves: nothing })?.point.move ?? 0)) / (costs.length + 1),
      );
      this.follow(shares, 0);
      for (const first of indices(Math.min(costs.length, MOST_FIRST_MOVERS))) this.follow(nothing, first);
    }
    const lastResort = found.length === 0 && this.calmest;
    const verdict =
      lastResort && checkStationaryPoint(firstStage, exactly(lastResort.moves, lastResort.isOut), lastResort.isOut);
    if (verdict && 'equilibrium' in verdict) found.push(verdict.equilibrium);
    if (found.length === 0) throw this.failure();
    const totalOf = ({ moves }: LeaderEquilibrium): number => Number(sum(moves).toPrecision(10));
    found.sort((a, b) => totalOf(b) - totalOf(a));
    found[0].bestResponses.forEach(
      (own, leader) => firstStage.staysOut(leader, own.point) || requireBounded(leader, own),
    );
    return found;
  }

  private isSpent(): boolean {
    const { firstStage, found } = this;
    const objective = found.length > 0 ? 'forMore' : this.calmest ? 'onceNear' : 'forOne';
    return found.length >= MOST_EQUILIBRIA || firstStage.work > MOST_WORK[objective];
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

  private firstContinuations(): Omit<ContinuationGame, 'isEntryProved'>[] {
    const { game, entryMap } = this.firstStage;
    const range = { low: 0, high: this.top };
    if (!entryMap) return [{ game, ...range }];
    if (!entryMap.exploreAll(range, MOST_INTERVALS)) return [];
    return entryMap
      .touching(range)
      .filter(isExplored)
      .map((interval) => ({ game: entryMap.stage.gameWith(interval.entrants), ...entryMap.usable(interval) }));
  }

  /** Where the first-order conditions hold in a setting, and its ends, at which the price jumps. Each only once. */
  private attemptsIn({ game, low, high }: Omit<ContinuationGame, 'isEntryProved'>, isOut: readonly boolean[]): Trial[] {
    const key = [low, Math.min(high, this.top), ...isOut].join();
    if (this.tried.has(key)) return [];
    this.tried.add(key);
    const costs = this.costs.map((cost, k) => (isOut[k] ? undefined : cost));
    const { points, isComplete } = game.isAggregative
      ? stationaryTotals(game, costs, { low, high: Math.min(high, this.top) })
      : { points: [], isComplete: false };
    this.isConclusive &&= isComplete;
    const jumps = [low > 0 && onJump(game, costs, low, 'start'), high < this.top && onJump(game, costs, high, 'end')];
    return [...points, ...jumps.flatMap((jump) => jump || [])].map((stationary) => ({ ...stationary, isOut }));
  }

  private tryAll(attempts: Trial[]): void {
    for (const attempt of attempts.sort(
      (a, b) => Number(b.committed.toPrecision(10)) - Number(a.committed.toPrecision(10)),
    )) {
      if (this.isSpent()) {
        this.isConclusive = false;
        return;
      }
      if (this.found.some((known) => this.covers(known, attempt))) continue;
      const verdict = checkStationaryPoint(this.firstStage, attempt, attempt.isOut);
      if ('equilibrium' in verdict) this.found.push(verdict.equilibrium);
      else this.isConclusive &&= verdict.isRefuted;
    }
  }

  private covers({ moves, isOut, isOneOfManySplits }: LeaderEquilibrium, attempt: Trial): boolean {
    const slack = SAME[this.hasManyStates ? 'manyStates' : 'usual'] * sum(moves);
    const distances = attempt.ranges.map(({ low, high }, k) => Math.max(0, low - moves[k], moves[k] - high));
    return (
      Math.abs(sum(moves) - attempt.committed) <= slack &&
      isOut.every((own, k) => own === attempt.isOut[k]) &&
      (isOneOfManySplits || maxAbs(distances) <= slack)
    );
  }

  /** Best replies may circle an equilibrium for ever, so each place that they pass is tried for one. */
  private follow(start: number[], first: number): void {
    // Where states are many, each search is dear and their sum is smooth, so one equilibrium ends it.
    if (this.isSpent() || (this.found.length > 0 && this.hasManyStates)) return;
    for (const round of roundsOfBestReplies(this.firstStage, start, first)) {
      const continuation = this.firstStage.continuationAt(sum(round.moves), round.isOut);
      if (continuation) this.tryAll(this.attemptsIn(continuation, round.isOut));
      const finished = continuation && this.finished(round, continuation.game);
      const reached = exactly(finished ?? round.moves, round.isOut);
      if (finished) this.tryAll([reached]);
      if (this.hasManyStates && round.change < (this.calmest?.change ?? SAME.manyStates * sum(round.moves)))
        this.calmest = round;
      if (this.isSpent() || this.found.some((known) => this.covers(known, reached))) return;
    }
  }

  private finished({ moves, isSettled }: Round, game: Game): number[] | undefined {
    // With one price and convex costs, whatever Newton's method could reach has been proposed already.
    const needsNewton = !game.isAggregative || !this.costs.every(({ isConvex }) => isConvex);
    return isSettled ? moves : needsNewton ? polished(game, moves) : undefined;
  }

  private failure(): NoAnswer {
    const hasPole = this.firstStage.game.economy.industries.some((industry) => !Number.isFinite(industry.price(0)));
    const advice = `Rivals who reach their capacity or stay out cause this, and so do economies of scale${hasPole ? ' and demand that is too inelastic for so few firms' : ''}. Try one leader, or other capacities or costs.`;
    if (this.isConclusive)
      return new NoAnswer(
        'no-equilibrium',
        `Whatever the leaders make, one of them gains by another output. Every total at which their first-order conditions hold was found, and fails. An equilibrium in mixed strategies may exist. ${advice}`,
      );
    return new NoAnswer(
      'limit',
      `No moves were found at which every leader is content, by best replies from several starts or from their first-order conditions. That does not show that there are none. ${advice}`,
    );
  }
}

/** On the better side of a jump a leader must not want to move further into the setting; the jump may hold it from the other side. */
function onJump(
  game: Game,
  costs: readonly (FirmCost | undefined)[],
  committed: number,
  end: 'start' | 'end',
): StationaryPoint | undefined {
  const reading = game.residualPrice?.().at(committed);
  if (!reading) return undefined;
  const { price, slopeBefore, slopeAfter } = reading;
  const ranges = costs.map((cost): Interval =>
    end === 'start'
      ? { low: replyTo(cost, price, slopeAfter, BEFORE), high: cost?.capacity ?? 0 }
      : { low: 0, high: replyTo(cost, price, slopeBefore, AFTER) },
  );
  const isPossible = sum(ranges.map(({ low }) => low)) <= committed && sum(ranges.map(({ high }) => high)) >= committed;
  return isPossible ? { committed, ranges } : undefined;
}
