import { AFTER, BEFORE } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { NoAnswer } from '../../support/errors';
import { between, type Interval } from '../../support/interval';
import { best, indices, maxAbs, sum } from '../../support/numbers';
import { isExplored } from '../entry/entry-map';
import { MOST_DISTINCT_STATES, type Game } from '../game';
import { NEARBY, profitCurvesOf } from './best-move';
import { polished, roundsOfBestReplies, type Round } from './best-replies';
import type { Field, Setting } from './field';
import { shareOut } from './share-out';
import { replyTo, stationaryTotals, type Proposal } from './stationary-totals';
import { tryProposal, type Standoff } from './trial';
import { requireBounded } from './unbounded';

type Attempt = Proposal & { isOut: readonly boolean[] };

/** Steps spent on best moves: a few seconds in search of one equilibrium, fewer once it is near, and a few hundredths in search of more. */
const MOST_WORK = { forOne: 6e7, onceNear: 1.5e7, forMore: 3e5 };
const MOST_EQUILIBRIA = 6;
/** Every way for leaders to be in or out is tried for up to this many that have the choice. */
const MOST_CHOOSING = 6;
/** Every stretch of the entry map is tried up to this many. Beyond, best replies lead to those that matter. */
const MOST_STRETCHES = 24;
/** Best replies start from a guess at Cournot shares, and from nothing with each of this many leaders first. */
const MOST_FIRST_MOVERS = 3;
/** Equilibria closer than this share of the total are one. A large sample's slight kinks make a cluster of them. */
const SAME = { usual: 1e-6, manyStates: 3e-3 };

/** Equilibria between several leaders, with the largest total first. Throws if none is found. */
export function standoffsIn(field: Field): Standoff[] {
  return new StandoffSearch(field).run();
}

/** On another sample of a market that has been searched in full: the solution closest to its answer, unchecked. */
export function standoffNear(field: Field, near: Standoff): Standoff | undefined {
  const before = sum(near.moves);
  const setting = near.isOneOfManySplits ? undefined : field.settingAt(before, near.isOut);
  if (!setting) return undefined;
  const { game } = setting;
  const isAggregative = sharesOnePrice(game) && game.economy.leaders.every(({ cost }) => cost.isConvex);
  const moves = isAggregative ? closestSolution(setting, near) : polished(game, near.moves);
  if (!moves || sum(moves) < setting.low || sum(moves) > setting.high) return undefined;
  const bestMoves = near.bestMoves.map((found, leader) => ({
    ...found,
    game,
    point: profitCurvesOf(game, { leader, moves })[0].at(moves[leader]),
  }));
  return { ...near, moves, setting, bestMoves };
}

function closestSolution({ game, low, high }: Setting, near: Standoff): number[] | undefined {
  const before = sum(near.moves);
  const costs = game.economy.leaders.map(({ cost }) => cost);
  const within = { low: Math.max(low, (1 - NEARBY) * before), high: Math.min(high, (1 + NEARBY) * before) };
  const { proposals } = stationaryTotals(
    game,
    costs.map((cost, k) => (near.isOut[k] ? undefined : cost)),
    within,
  );
  const proposal = best(proposals, ({ committed }) => -Math.abs(committed - before));
  const price = proposal && game.residualPrice?.().at(proposal.committed)?.price;
  return proposal && price !== undefined ? shareOut(proposal, costs, price) : undefined;
}

/** Whether the leaders' first-order conditions are one equation in their total. */
function sharesOnePrice({ move, economy }: Game): boolean {
  return move === 'output' && economy.leaders.every(({ attitude, caution }) => !attitude && !caution);
}

function exactly(moves: number[], isOut: readonly boolean[]): Attempt {
  return { committed: sum(moves), ranges: moves.map((move) => between(move, move)), isOut };
}

class StandoffSearch {
  private readonly found: Standoff[] = [];
  private readonly tried = new Set<string>();
  private readonly costs: FirmCost[];
  private readonly top: number;
  private readonly hasManyStates: boolean;
  /** Whether every equilibrium is among the proposals so far, and every one of those that failed is beyond doubt. */
  private isConclusive: boolean;
  /** Over many states best replies may hop between slight kinks for ever. This is the round in which they moved least. */
  private calmest: Round | undefined;

  constructor(private readonly field: Field) {
    const { game, map } = field;
    const { leaders, reach, industries } = game.economy;
    const moves = leaders.map(() => 0);
    this.costs = leaders.map(({ cost }) => cost);
    this.hasManyStates = industries.length > MOST_DISTINCT_STATES;
    this.top = industries.reduce(
      (most, { end }) => Math.min(most, end),
      Math.min(reach, sum(leaders.map((_, leader) => game.largestMove({ leader, moves })))),
    );
    this.isConclusive = !map && game.economy.hasProvedShapes && sharesOnePrice(game);
  }

  run(): Standoff[] {
    const { field, found, costs } = this;
    const ways = this.waysToBeOut();
    this.tryAll(this.firstSettings().flatMap((setting) => ways.flatMap((isOut) => this.attemptsIn(setting, isOut))));
    if (!this.isConclusive && !(this.hasManyStates && found.length > 0)) {
      const nothing = costs.map(() => 0);
      // Under linear demand, each of n equal firms makes this share of what it would alone.
      const shares = costs.map(
        (_, leader) => (2 * (field.bestMove({ leader, moves: nothing })?.point.move ?? 0)) / (costs.length + 1),
      );
      this.follow(shares, 0);
      for (const first of indices(Math.min(costs.length, MOST_FIRST_MOVERS))) this.follow(nothing, first);
    }
    const lastResort = found.length === 0 && this.calmest;
    const verdict = lastResort && tryProposal(field, exactly(lastResort.moves, lastResort.isOut), lastResort.isOut);
    if (verdict && 'standoff' in verdict) found.push(verdict.standoff);
    if (found.length === 0) throw this.failure();
    const totalOf = ({ moves }: Standoff): number => Number(sum(moves).toPrecision(10));
    found.sort((a, b) => totalOf(b) - totalOf(a));
    found[0].bestMoves.forEach((own, leader) => field.staysOut(leader, own.point) || requireBounded(leader, own));
    return found;
  }

  private isSpent(): boolean {
    const { field, found } = this;
    const aim = found.length > 0 ? 'forMore' : this.calmest ? 'onceNear' : 'forOne';
    return found.length >= MOST_EQUILIBRIA || field.work > MOST_WORK[aim];
  }

  /** Those with the earlier rows in come first. */
  private waysToBeOut(): boolean[][] {
    const choices = this.costs.map((_, leader) => this.field.hasTheChoice(leader));
    const isListed = choices.filter(Boolean).length <= MOST_CHOOSING;
    this.isConclusive &&= isListed;
    return choices.reduce<boolean[][]>(
      (ways, hasChoice) =>
        ways.flatMap((way) => (hasChoice && isListed ? [false, true] : [false]).map((isOut) => [...way, isOut])),
      [[]],
    );
  }

  private firstSettings(): Omit<Setting, 'isLineupProved'>[] {
    const { game, map } = this.field;
    const range = { low: 0, high: this.top };
    if (!map) return [{ game, ...range }];
    if (!map.exploreAll(range, MOST_STRETCHES)) return [];
    return map
      .touching(range)
      .filter(isExplored)
      .map((stretch) => ({ game: map.stage.gameWith(stretch.lineup), ...map.usable(stretch) }));
  }

  /** Where the first-order conditions hold in a setting, and its ends, at which the price jumps. Each only once. */
  private attemptsIn({ game, low, high }: Omit<Setting, 'isLineupProved'>, isOut: readonly boolean[]): Attempt[] {
    const key = [low, Math.min(high, this.top), ...isOut].join();
    if (this.tried.has(key)) return [];
    this.tried.add(key);
    const costs = this.costs.map((cost, k) => (isOut[k] ? undefined : cost));
    const { proposals, isComplete } = sharesOnePrice(game)
      ? stationaryTotals(game, costs, { low, high: Math.min(high, this.top) })
      : { proposals: [], isComplete: false };
    this.isConclusive &&= isComplete;
    const jumps = [low > 0 && onJump(game, costs, low, 'start'), high < this.top && onJump(game, costs, high, 'end')];
    return [...proposals, ...jumps.flatMap((jump) => jump || [])].map((proposal) => ({ ...proposal, isOut }));
  }

  private tryAll(attempts: Attempt[]): void {
    for (const attempt of attempts.sort(
      (a, b) => Number(b.committed.toPrecision(10)) - Number(a.committed.toPrecision(10)),
    )) {
      if (this.isSpent()) {
        this.isConclusive = false;
        return;
      }
      if (this.found.some((known) => this.covers(known, attempt))) continue;
      const verdict = tryProposal(this.field, attempt, attempt.isOut);
      if ('standoff' in verdict) this.found.push(verdict.standoff);
      else this.isConclusive &&= verdict.isRefuted;
    }
  }

  private covers({ moves, isOut, isOneOfManySplits }: Standoff, attempt: Attempt): boolean {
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
    for (const round of roundsOfBestReplies(this.field, start, first)) {
      const setting = this.field.settingAt(sum(round.moves), round.isOut);
      if (setting) this.tryAll(this.attemptsIn(setting, round.isOut));
      const finished = setting && this.finished(round, setting.game);
      const reached = exactly(finished ?? round.moves, round.isOut);
      if (finished) this.tryAll([reached]);
      if (this.hasManyStates && round.change < (this.calmest?.change ?? SAME.manyStates * sum(round.moves)))
        this.calmest = round;
      if (this.isSpent() || this.found.some((known) => this.covers(known, reached))) return;
    }
  }

  private finished({ moves, isSettled }: Round, game: Game): number[] | undefined {
    // With one price and convex costs, whatever Newton's method could reach has been proposed already.
    const needsNewton = !sharesOnePrice(game) || !this.costs.every(({ isConvex }) => isConvex);
    return isSettled ? moves : needsNewton ? polished(game, moves) : undefined;
  }

  private failure(): NoAnswer {
    const hasPole = this.field.game.economy.industries.some((industry) => !Number.isFinite(industry.price(0)));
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
): Proposal | undefined {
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
