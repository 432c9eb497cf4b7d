import { bestSale, hedgedUpperBound } from '../../economics/best-output';
import { AFTER, BEFORE, middleKink, pieceAt, type Side } from '../../economics/curve';
import { combineActiveSets, ON_STEP, turnover, type FirmCost } from '../../economics/firm-cost';
import type { CellBounds } from '../../optimize/global-maximum';
import { bracketedRoot, closerEnd } from '../../optimize/root';
import { ANYTHING, between, minus, product, scaled, times } from '../../support/interval';
import { memoised } from '../../support/memo';
import { areBestResponses } from '../clearing/deviation';
import type { Industry, Supply } from '../clearing/industry';
import { forbiddenPoint, type Allocation, type Game, type ProfitCurve, type ProfitPoint } from '../game';
import { allocationAt } from './output-subgame';

/** A gap in the leader's output above this share of the total, between neighbouring totals, is a jump. */
const JUMP = 1e-9;
/** The side of more output is read this far beyond a total. */
const JUST_BEYOND = 1e-11;
/** Far enough beyond the last equilibrium for a follower's gain to show. */
const PAST_THE_EDGE = 1e-7;

/**
 * When all commit, the leader's profit is traced by total output: the followers' replies to a total need no
 * equation solved, and the leader makes the rest. On a break their replies are ranges, and so is the rest.
 */
export class CurveByTotal implements ProfitCurve {
  readonly tracedBy = 'total';
  readonly top: number;
  readonly work: number;
  readonly hasBounds: boolean;
  readonly breakpoints: readonly number[];
  private readonly cost: FirmCost;
  private readonly sold: number;
  private readonly passesCheck = memoised((point: ProfitPoint) => {
    const outputs = this.allocation(point)?.profile.outputs[0];
    return (
      outputs !== undefined && areBestResponses(this.industry, outputs, point.position, this.game.economy.bounds.top)
    );
  });

  constructor(
    private readonly game: Game,
    private readonly industry: Industry,
    branchEnds: readonly number[],
  ) {
    const { bounds, leaders, states } = game.economy;
    this.top = Math.min(bounds.top, industry.end);
    // Around a break the leader's output may enter its range and leave it again within one cell.
    this.breakpoints = [...branchEnds, ...industry.listedBreaks(this.top)];
    this.work = game.work;
    this.cost = leaders[0].cost;
    this.sold = leaders[0].forward ?? 0;
    this.hasBounds =
      game.check === 'first-order' &&
      industry.demand.price.hasBounds &&
      industry.followers.every(({ branch, objective }) => !branch && !objective) &&
      states[0].plants.every(({ curve }) => curve?.hasBounds ?? true);
  }

  at(total: number): ProfitPoint {
    return this.pointOn(this.industry.supplyAt(total, this.sideOf(total)));
  }

  pointsAt(total: number): ProfitPoint[] {
    const kink = this.industry.breakAt(total);
    if (kink === undefined) return [this.at(total)];
    const [before, after] = ([BEFORE, AFTER] as const).map((side) => this.pointOn(this.industry.supplyAt(kink, side)));
    const range = { low: Math.max(0, before.move), high: Math.min(this.cost.capacity, after.move) };
    if (!(range.low <= range.high)) return [before, after];
    const supply = this.industry.supplyAt(kink, AFTER);
    const pinned = this.pointOn(supply, bestSale(supply.price, this.cost, range));
    return [before, { ...pinned, slopeBefore: 0, slopeAfter: 0 }, after];
  }

  bounds(a: ProfitPoint, b: ProfitPoint): CellBounds {
    const { cost } = this;
    const supply = this.industry.supplyWithin(a.position, b.position);
    if (!supply) return { upperBound: Infinity, slope: ANYTHING };
    const { price, demandSlope, supplied, suppliedSlope } = supply;
    const moveSlope = scaled(suppliedSlope, -1, 1);
    const isMonotone = (moveSlope.low > 0 || moveSlope.high < 0) && !Number.isNaN(a.move) && !Number.isNaN(b.move);
    const moves = isMonotone ? between(a.move, b.move) : minus({ low: a.position, high: b.position }, supplied);
    const allowed = { low: Math.max(0, moves.low), high: Math.min(cost.capacity, moves.high) };
    if (allowed.low > allowed.high) return { upperBound: -Infinity, slope: ANYTHING };
    // A cell that only touches the leader's range at one of its ends has nothing more to offer.
    if (isMonotone && (moves.high === 0 || moves.low === cost.capacity))
      return { upperBound: -Infinity, slope: ANYTHING };
    const marginalCost = cost.marginalCostWithin(allowed.low, allowed.high);
    const isAllowed = allowed.low === moves.low && allowed.high === moves.high;
    const mayJump = this.industry.breakWithin(a.position, b.position) !== undefined;
    return {
      upperBound: hedgedUpperBound(price, this.sold, allowed, cost.cost(allowed.low), marginalCost.low),
      slope:
        isAllowed && !mayJump
          ? minus(times(moveSlope, minus(price, marginalCost)), times(scaled(moves, 1, -this.sold), demandSlope))
          : ANYTHING,
    };
  }

  breakWithin(a: ProfitPoint, b: ProfitPoint): ProfitPoint[] | undefined {
    const kink = this.industry.breakWithin(a.position, b.position);
    if (kink !== undefined) return this.pointsAt(kink);
    const { low, high } = between(a.move, b.move);
    const { capacity, kinks } = this.cost;
    const move =
      [0, capacity].find((bound) => low < bound && bound < high) ??
      (low >= 0 && high <= capacity ? middleKink(kinks, low, high) : undefined);
    return move === undefined ? undefined : this.pointsWithMove(move, a, b);
  }

  isEquilibrium(point: ProfitPoint): boolean {
    return this.game.check === 'first-order' || this.passesCheck(point);
  }

  allocation({ position, move }: ProfitPoint): Allocation | undefined {
    return allocationAt(this.game.economy, [this.industry], [move], Float64Array.of(position));
  }

  marginalRevenue(point: ProfitPoint): number {
    const { position, move } = point;
    const isBreak = this.industry.isBreak(position);
    const { total, price, demandSlope, supplied, suppliedSlope } = this.industry.supplyAt(
      isBreak ? position : position * (1 + JUST_BEYOND),
      AFTER,
    );
    const isPinned = isBreak && total - supplied > move + JUMP * total;
    if (this.game.check === 'every-point') {
      const further = isPinned ? position : position * (1 + PAST_THE_EDGE);
      const more = isPinned
        ? move + PAST_THE_EDGE * position
        : further - this.industry.supplyAt(further, AFTER).supplied;
      if (!this.passesCheck({ ...point, position: further, move: more })) return -Infinity;
    }
    return isPinned ? price : price - product(move - this.sold, demandSlope / (1 - suppliedSlope));
  }

  private sideOf(total: number): Side {
    return total < (this.industry.breakAt(total) ?? 0) ? BEFORE : AFTER;
  }

  /** Where the leader's output passes a bound or a step of its cost; or the two sides of a jump across that. */
  private pointsWithMove(move: number, a: ProfitPoint, b: ProfitPoint): ProfitPoint[] {
    const supplyAt = (total: number): Supply =>
      this.industry.supplyAt(total, b.position - total < total - a.position ? BEFORE : AFTER);
    const start = { low: a.position, high: b.position, atLow: a.move - move, atHigh: b.move - move };
    const bracket = bracketedRoot((total) => total - supplyAt(total).supplied - move, start);
    const supply = supplyAt(closerEnd(bracket));
    const miss = Math.abs(supply.total - supply.supplied - move);
    return miss <= JUMP * supply.total * (1 + (Math.abs(supply.suppliedSlope) * ON_STEP) / JUMP)
      ? [this.pointOn(supply, move)]
      : [bracket.low, bracket.high].map((total) => this.pointOn(supplyAt(total)));
  }

  private pointOn(
    { total, price, demandSlope, supplied, suppliedSlope, activeSet }: Supply,
    given?: number,
  ): ProfitPoint {
    const { cost, sold } = this;
    const rest = total - supplied;
    const move =
      given ??
      (Math.abs(rest) <= ON_STEP * total
        ? 0
        : Math.abs(rest - cost.capacity) <= ON_STEP * total
          ? cost.capacity
          : rest);
    if (!(move >= 0 && move <= cost.capacity)) return forbiddenPoint(this, total, move);
    const moveSlope = 1 - suppliedSlope;
    // Where the leader's output falls as the total rises, the two sides of its cost change places.
    const [lower, upper]: Side[] = moveSlope < 0 ? [AFTER, BEFORE] : [BEFORE, AFTER];
    const slopeOn = (side: Side): number =>
      product(moveSlope, price - cost.marginalCost(move, side)) - product(move - sold, demandSlope);
    const [revenue, spent] = [move * price, cost.cost(move) + product(sold, price)];
    return {
      curve: this,
      position: total,
      move,
      value: revenue - spent,
      slopeBefore: slopeOn(lower),
      slopeAfter: slopeOn(upper),
      scale: turnover(revenue, spent, cost),
      margin: price - cost.marginalCost(move, BEFORE),
      activeSetBefore: combineActiveSets(activeSet, pieceAt(cost.kinks, move, lower)),
      activeSetAfter: combineActiveSets(activeSet, pieceAt(cost.kinks, move, upper)),
    };
  }
}
