import { indices } from '../../support/numbers';
import type { NetworkState } from '../states';
import type { Conditions } from './conditions';
import { SHARP } from './plus-function';
import { AT_BOUND, chooseRents } from './rents';
import { Settler } from './smoothing-newton';

/** The followers' equilibrium in one state. */
export interface Reply {
  /** By variable. */
  quantities: Float64Array;
  /** By row: a market's total, a rent, or what a unit is worth to a shipper at a node. */
  rows: Float64Array;
}

export interface Replies {
  /** By state. */
  replies: Reply[];
  /** In some state the least total leaves a choice of rents. */
  hasTiedRents: boolean;
  /** In some state a quantity is on a bound that costs nothing. */
  hasCorner: boolean;
}

/** Less than this share of its scale is rounding. */
const NOTHING = 1e-12;
const MOST_SEARCHES_FOR_TIES = 50;

/** The followers' equilibrium in every state as the leader's parts change. Each state starts from where it last was. */
export class Response {
  private readonly settler: Settler;
  private readonly tour: number[];
  private readonly points: (Float64Array | undefined)[] = [];

  constructor(
    readonly conditions: Conditions,
    readonly states: readonly NetworkState[],
  ) {
    this.settler = new Settler(conditions);
    this.tour = indices(states.length).sort((a, b) => states[a].tourPosition - states[b].tourPosition);
  }

  /** Visits each state with the conditions read at its equilibrium. Stops with false at one where that was not found. */
  inEachState(
    led: Float64Array,
    width: number,
    visit: (point: Float64Array, probability: number, state: number) => void,
  ): boolean {
    const { conditions, settler, points } = this;
    conditions.led.set(led);
    return this.tour.every((k, turn, tour) => {
      const state = this.states[k];
      conditions.load(state);
      const near = points[k] ?? points[tour[turn - 1]]?.slice();
      const point = near ?? conditions.coldStart();
      const isSettled = near ? settler.settle(point, width) : settler.settleCold(point, width);
      points[k] = isSettled ? point : undefined;
      if (isSettled) visit(point, state.probability, k);
      return isSettled;
    });
  }

  /** With nothing rounded, and the rents that the rules pick. */
  exactly(led: Float64Array): Replies | undefined {
    const { conditions } = this;
    const { size, markets, shared, sizes, scales } = conditions.layout;
    const found: Replies = { replies: new Array<Reply>(this.states.length), hasTiedRents: false, hasCorner: false };
    const stride = Math.ceil(this.states.length / MOST_SEARCHES_FOR_TIES);
    const isSettled = this.inEachState(led, SHARP, (point, _, state) => {
      const { quantity, terms, receipts } = conditions;
      const quantities = new Float64Array(size);
      for (let j = 0; j < size; j++) {
        const [least, limit] = [NOTHING * sizes[j], terms.limit[j]];
        quantities[j] = quantity[j] < least ? 0 : limit - quantity[j] < least ? limit : quantity[j];
        found.hasCorner ||= limit > 0 && Math.min(Math.abs(point[j]), Math.abs(point[j] - limit / sizes[j])) < AT_BOUND;
      }
      const priced = point.slice();
      const asksForTies = !found.hasTiedRents && state % stride === 0;
      if (chooseRents(conditions, priced, asksForTies)) found.hasTiedRents = true;
      const rows = priced.slice(size);
      for (let market = 0; market < markets; market++) rows[market] = receipts[market].total.value;
      for (let row = markets; row < shared; row++) if (rows[row] < AT_BOUND * scales.price) rows[row] = 0;
      found.replies[state] = { quantities, rows };
    });
    return isSettled ? found : undefined;
  }
}
