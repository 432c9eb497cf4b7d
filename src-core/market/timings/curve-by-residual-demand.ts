import { hedgedUpperBound } from '../../economics/best-output';
import { AFTER, BEFORE, middleKink, pieceAt } from '../../economics/curve';
import { combineActiveSets, turnover, type FirmCost } from '../../economics/firm-cost';
import type { CellBounds } from '../../optimize/global-maximum';
import { times } from '../../support/interval';
import { clamp, sum } from '../../support/numbers';
import type { PiecewiseReading, ResidualDemand } from '../clearing/residual-demand';
import {
  withMove,
  type Allocation,
  type Game,
  type ProfitCurve,
  type ProfitPoint,
  type Summary,
  type Turn,
} from '../game';
import { condensedAfter } from './condense';

interface PiecewisePoint extends ProfitPoint {
  reading: PiecewiseReading;
}

/** The leader's expected profit against its output, where the price that it faces is piecewise linear in each state. */
export class CurveByResidualDemand implements ProfitCurve {
  readonly tracedBy = 'move';
  readonly top: number;
  readonly work: number;
  readonly hasBounds: boolean;
  private readonly cost: FirmCost;
  private readonly sold: number;
  /** What the other leaders make. */
  private readonly others: number;

  constructor(
    private readonly game: Game,
    private readonly residual: ResidualDemand,
    private readonly turn: Turn,
  ) {
    this.top = game.largestMove(turn);
    this.work = residual.work;
    this.cost = game.economy.leaders[turn.leader].cost;
    this.sold = game.economy.leaders[turn.leader].forward ?? 0;
    this.others = sum(withMove(turn, 0));
    this.hasBounds = this.cost.plants.every(({ curve }) => curve?.hasBounds ?? true);
  }

  at(move: number, isTwoSided = false): PiecewisePoint {
    return this.pointOn(this.residual.at(this.others + move, isTwoSided), move);
  }

  pointsAt(move: number): ProfitPoint[] {
    return [this.at(move)];
  }

  bounds(a: PiecewisePoint, b: PiecewisePoint): CellBounds {
    const [start, end] = [a.reading.after.price, b.reading.before.price];
    const slope = this.residual.slopeWithin(a.reading, b.reading);
    const marginalCost = this.cost.marginalCostWithin(a.move, b.move);
    const priceEffect = times({ low: a.move - this.sold, high: b.move - this.sold }, slope);
    const [prices, moves] = [
      { low: end, high: start },
      { low: a.move, high: b.move },
    ];
    return {
      upperBound: hedgedUpperBound(prices, this.sold, moves, this.cost.cost(a.move), marginalCost.low),
      slope: { low: end + priceEffect.low - marginalCost.high, high: start + priceEffect.high - marginalCost.low },
    };
  }

  breakWithin(a: PiecewisePoint, b: PiecewisePoint): ProfitPoint[] | undefined {
    const step = middleKink(this.cost.kinks, a.move, b.move);
    if (step !== undefined) return [this.at(step, true)];
    const kink = this.residual.kinkWithin(a.reading, b.reading);
    return kink && [this.pointOn(kink, clamp(kink.committed - this.others, a.move, b.move))];
  }

  isEquilibrium(): boolean {
    return true;
  }

  allocation({ move }: ProfitPoint): Allocation | undefined {
    return this.game.after(withMove(this.turn, move))?.allocation();
  }

  summary({ move }: ProfitPoint): Summary | undefined {
    return condensedAfter(this.game.economy, withMove(this.turn, move));
  }

  marginalRevenue({ move }: ProfitPoint): number {
    const { price, priceSlope } = this.residual.expect(this.others + move, AFTER);
    return price + (move - this.sold) * priceSlope;
  }

  private pointOn(reading: PiecewiseReading, move: number): PiecewisePoint {
    const { cost, sold } = this;
    const { price, before, after } = reading;
    const [revenue, spent, last] = [move * price, cost.cost(move) + sold * price, cost.marginalCost(move, BEFORE)];
    return {
      curve: this,
      position: move,
      move,
      value: revenue - spent,
      slopeBefore: price + (move - sold) * before.priceSlope - last,
      slopeAfter: price + (move - sold) * after.priceSlope - cost.marginalCost(move, AFTER),
      scale: turnover(revenue, spent, cost),
      margin: price - last,
      activeSetBefore: combineActiveSets(before.kinksAhead, pieceAt(cost.kinks, move, BEFORE)),
      activeSetAfter: combineActiveSets(after.kinksAhead, pieceAt(cost.kinks, move, AFTER)),
      reading,
    };
  }
}
