import { AFTER } from '../../economics/curve';
import { netPrice } from '../../economics/tax';
import { lazily } from '../../support/memo';
import { sortOrder } from '../../support/sorted';
import type { Economy } from '../economy';
import { clear } from '../clearing/newton';
import type { Industry, Supply } from '../clearing/industry';
import { activeSetsOf } from '../clearing/nonconcave/active-sets';
import { priceOn, supplyOn } from '../clearing/price-table';
import { PriceTables } from '../clearing/price-tables';
import type { Producer, Terms } from '../clearing/producer';
import { IRREGULAR_STEPS, StateEquilibria } from '../clearing/nonconcave/state-equilibria';
import { gridUpTo } from '../search-bounds';
import { DEGENERATE } from './output-game';

/** By their place among all the firms: the leaders as they play in each state after their moves. */
export type Changed = ReadonlyMap<number, (state: number) => Producer>;

export interface StateEquilibrium extends Terms {
  /** What one more unit of supply adds to the total. It is zero on a break. */
  passThrough: number;
  activeSet: number;
  /** Absent where it was read from a table. */
  industry?: Industry;
}

/** False stops the pass. */
type Recorder = (state: number, found: StateEquilibrium) => boolean;

/** The Cournot equilibrium in each state of an economy without leaders, with some of its firms changed. */
export class StageEquilibria {
  /** The totals with no move made, which order the states and give each a start. */
  private readonly reference = lazily(() => {
    const { industries, bounds, isRegular } = this.everyone;
    let guess = bounds.isOpen ? 1 : bounds.top / 4;
    const totals = industries.map(
      (industry, state) => (guess = (isRegular(state) && clear(industry, 0, guess).total) || guess),
    );
    return { totals, order: sortOrder(totals) };
  });
  /** Set where demand and every marginal cost are straight, and tables of prices are few. */
  private readonly linear = lazily(() => {
    const { industries } = this.everyone;
    const isLinear =
      this.isLinear() && industries.every(({ demand }) => demand.line?.slope === industries[0].demand.line?.slope);
    if (!isLinear) return undefined;
    return {
      tables: PriceTables.of(industries),
      intercepts: industries.map(({ demand, tax }) => netPrice(demand.line?.intercept ?? NaN, tax)),
      demandSlope: industries[0].terms(0, AFTER).demandSlope,
    };
  });
  readonly isLinear = lazily(
    () =>
      this.everyone.market.plants.every(({ cost }) => cost.form === 'quadratic') &&
      this.everyone.industries.every(
        ({ demand, followers }) => demand.line?.slope && followers.every(({ cost }) => cost.isConvex),
      ),
  );

  /** `hasOne` says in which states the first-order conditions are taken to have one solution. */
  constructor(
    private readonly everyone: Economy,
    private readonly hasOne: (state: number) => boolean,
  ) {}

  /** False if some state has none. */
  forEach(changed: Changed, record: Recorder): boolean {
    return this.readFromTables(changed, record) || this.clearEachState(changed, record);
  }

  industriesWith(changed: Changed): (state: number) => Industry {
    const { industries } = this.everyone;
    let last: { base: readonly Producer[]; own: Producer[] } | undefined;
    return (state) => {
      const base = industries[state].followers;
      if (last?.base !== base)
        last = { base, own: base.map((producer, place) => changed.get(place)?.(state) ?? producer) };
      return industries[state].withFollowers(last.own);
    };
  }

  /** False unless demand and every marginal cost are straight. */
  private readFromTables(changed: Changed, record: Recorder): boolean {
    const linear = this.linear();
    if (!linear) return false;
    const pricesIn = linear.tables.with(changed);
    const { intercepts, demandSlope } = linear;
    return intercepts.every((z, state) => {
      const piece = pricesIn(state, demandSlope)?.pieceAt(z);
      if (!piece) return false;
      const { index: activeSet, passThrough } = piece;
      return record(state, {
        total: supplyOn(piece, z),
        side: AFTER,
        price: priceOn(piece, z),
        demandSlope,
        curvature: 0,
        passThrough: passThrough,
        activeSet,
      });
    });
  }

  private clearEachState(changed: Changed, record: Recorder): boolean {
    const { totals: references, order } = this.reference();
    const industryIn = this.industriesWith(changed);
    let rise = 0;
    return order.every((state) => {
      const found = this.equilibriumIn(industryIn(state), state, references[state] + rise);
      if (!found || !Number.isFinite(found.price)) return false;
      rise = found.total - references[state];
      return record(state, found);
    });
  }

  /** Of several, the largest total is taken, as in any market without a leader. */
  private equilibriumIn(industry: Industry, state: number, guess: number): StateEquilibrium | undefined {
    const { everyone } = this;
    if (this.hasOne(state)) {
      const { step, isPinned } = clear(industry, 0, Math.max(guess, 0));
      return isPinned || 1 - step.supply.suppliedSlope >= DEGENERATE
        ? described(industry, step.supply, isPinned)
        : undefined;
    }
    const { bounds, hasOneReply } = everyone;
    const grid = gridUpTo(Math.min(bounds.top, industry.end), IRREGULAR_STEPS, bounds.isOpen);
    const activeSets = activeSetsOf(industry, { hasOneReply, grid, withKinks: false, allowsPartial: false });
    const found = new StateEquilibria(everyone, activeSets).at(0, 'largest-total', true).next().value;
    return (
      found &&
      described(found.industry, found.industry.supplyAt(found.total, AFTER), found.industry.isBreak(found.total))
    );
  }
}

function described(industry: Industry, supply: Supply, isPinned: boolean): StateEquilibrium {
  const { total, side, price, demandSlope, curvature, suppliedSlope, activeSet } = supply;
  return {
    total,
    side,
    price,
    demandSlope,
    curvature,
    industry,
    passThrough: isPinned ? 0 : 1 / (1 - suppliedSlope),
    activeSet: isPinned ? -activeSet - 1 : activeSet,
  };
}
