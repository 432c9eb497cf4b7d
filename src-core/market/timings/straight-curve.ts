import { AFTER, BEFORE, middleKink, pieceAt, type Side } from '../../economics/curve';
import { combineActiveSets, turnover, type FirmCost } from '../../economics/firm-cost';
import type { CellBounds } from '../../optimize/global-maximum';
import { clamp, tidied } from '../../support/numbers';
import { condense } from '../followers/condense';
import { ResidualDemand, type Expectation } from '../followers/residual-demand';
import type { Game, Outcome, ProfitCurve, ProfitPoint, Summary } from '../game';
import { outcomeAt } from './output-subgame';
import { saleCeiling } from './payoff-bounds';

interface StraightPoint extends ProfitPoint {
  before: Expectation;
  after: Expectation;
  /** Whether the two were read on their own sides, as on a kink. */
  isTwoSided: boolean;
}

/** With more kinks than this in a cell, halving it is quicker than finding one of them. */
const MOST_KINKS_TO_FIND = 8;
/** A run of states is summed up in three, which pays where runs are at least this long. */
const STATES_PER_RUN = 4;

export function straightCurve(game: Game): ProfitCurve | undefined {
  const { industries, probabilities, isRegular } = game.economy;
  const residual =
    industries.every(({ demand }, state) => demand.line && isRegular(state)) &&
    ResidualDemand.of(industries, probabilities);
  return residual ? new StraightCurve(game, residual) : undefined;
}

/** The leader's expected profit against its output, where the price that it faces is a broken line in each state. */
class StraightCurve implements ProfitCurve {
  readonly tracedBy = 'move';
  readonly top: number;
  readonly work: number;
  readonly hasBounds: boolean;
  private readonly cost: FirmCost;

  constructor(
    private readonly game: Game,
    private readonly residual: ResidualDemand,
  ) {
    this.top = game.largestMove(0);
    this.work = residual.work;
    this.cost = game.economy.leaders[0].cost;
    this.hasBounds = this.cost.plants.every(({ curve }) => curve?.hasBounds ?? true);
  }

  at(move: number, isTwoSided = false): StraightPoint {
    const { cost, residual } = this;
    const after = residual.expect(move, isTwoSided ? AFTER : 0);
    const before = isTwoSided ? residual.expect(move, BEFORE) : after;
    const [revenue, spent, last] = [move * after.price, cost.cost(move), cost.marginalCost(move, BEFORE)];
    return {
      curve: this,
      position: move,
      move,
      value: revenue - spent,
      slopeBefore: after.price + move * before.priceSlope - last,
      slopeAfter: after.price + move * after.priceSlope - cost.marginalCost(move, AFTER),
      scale: turnover(revenue, spent, cost),
      margin: after.price - last,
      activeSetBefore: combineActiveSets(before.kinksAhead, pieceAt(cost.kinks, move, BEFORE)),
      activeSetAfter: combineActiveSets(after.kinksAhead, pieceAt(cost.kinks, move, AFTER)),
      before,
      after,
      isTwoSided,
    };
  }

  pointsAt(move: number): ProfitPoint[] {
    return [this.at(move)];
  }

  /** Apart from its upward jumps the slope of the price only falls, so their sum bounds it from the cell's ends. */
  bounds(a: StraightPoint, b: StraightPoint): CellBounds {
    const [start, end] = [a.after, b.before];
    const jumps = Math.max(0, start.convexity - end.convexity);
    const marginalCost = this.cost.marginalCostWithin(a.move, b.move);
    return {
      ceiling: saleCeiling(start.price, { low: a.move, high: b.move }, this.cost.cost(a.move), marginalCost.low),
      slope: {
        low: end.price + b.move * (end.priceSlope - jumps) - marginalCost.high,
        high: start.price + a.move * Math.min(0, start.priceSlope + jumps) - marginalCost.low,
      },
    };
  }

  breakWithin(a: StraightPoint, b: StraightPoint): ProfitPoint[] | undefined {
    const step = middleKink(this.cost.kinks, a.move, b.move);
    if (step !== undefined) return [this.at(step, true)];
    const kinks = a.after.kinksAhead - b.before.kinksAhead;
    if (kinks <= 0 || kinks > MOST_KINKS_TO_FIND) return undefined;
    const sideOf = ({ isTwoSided }: StraightPoint, side: Side): Side | 0 => (isTwoSided ? side : 0);
    const kink = this.residual.kinkBetween(a.move, sideOf(a, AFTER), b.move, sideOf(b, BEFORE));
    if (kink === undefined) return undefined;
    const point = this.at(clamp(tidied(kink), a.move, b.move), true);
    // A kink that rounding puts on neither side of the point would be found again and again.
    return point.before.kinksAhead > point.after.kinksAhead ? [point] : undefined;
  }

  isEquilibrium(): boolean {
    return true;
  }

  outcome({ move }: ProfitPoint): Outcome | undefined {
    const { economy } = this.game;
    return outcomeAt(economy, economy.industries, [move], this.residual.totals(move));
  }

  summary({ move }: ProfitPoint): Summary | undefined {
    const { economy } = this.game;
    // A formula's step at a plant's capacity would bend its shadow price inside a run.
    if (economy.states.length < STATES_PER_RUN * this.work || economy.states[0].plants.some(({ curve }) => curve))
      return undefined;
    const { scene, totals } = condense(economy, this.residual.runs(move));
    const outcome = outcomeAt(scene, scene.industries, [move], totals);
    return outcome && { ...outcome, scene };
  }

  marginalRevenue({ move }: ProfitPoint): number {
    const { price, priceSlope } = this.residual.expect(move, AFTER);
    return price + move * priceSlope;
  }
}
