import { dot, indices } from '../../support/numbers';
import type { Industry } from '../clearing/industry';
import type { Economy } from '../economy';
import type { Allocation, Payoff, Subgame } from '../game';
import type { Producer } from '../producer';
import type { Position } from './commitment';
import { appraised } from './curve-by-move';
import { allocationAt } from './output-subgame';

/** A leader's figures by state. */
type Columns = Record<
  'outputs' | 'responsiveness' | 'profits' | 'slopes' | 'directSlopes' | 'priceSlopes' | 'regimes',
  Float64Array
>;

/** What a subgame needs of its game. */
export interface Stage {
  readonly economy: Economy;
  hedges(leader: number): boolean;
  /** One leader as it plays in each state after its move. */
  producersOf(leader: number, move: number): (state: number) => Producer;
  industriesAfter(moves: readonly number[]): (state: number) => Industry;
}

/** The Cournot equilibria after some moves. Only numbers are kept, since a search holds many of these at once. */
export class StageSubgame implements Subgame {
  readonly totals: Float64Array;
  readonly prices: Float64Array;
  readonly demandSlopes: Float64Array;
  readonly columns: Columns[];
  /** By state, where some firm is on a branch. */
  readonly activeSets = new Map<number, Industry>();
  activeSet = 0;
  readonly otherTotal = undefined;

  constructor(
    private readonly game: Stage,
    readonly moves: readonly number[],
  ) {
    const column = (): Float64Array => new Float64Array(game.economy.states.length);
    [this.totals, this.prices, this.demandSlopes] = [column(), column(), column()];
    this.columns = moves.map(() => ({
      outputs: column(),
      responsiveness: column(),
      profits: column(),
      slopes: column(),
      directSlopes: column(),
      priceSlopes: column(),
      regimes: column(),
    }));
  }

  positionsOf(leader: number): (state: number) => Position {
    const [move, { outputs, responsiveness }] = [this.moves[leader], this.columns[leader]];
    const producerIn = this.game.producersOf(leader, move);
    return (state) => ({
      move,
      producer: producerIn(state),
      output: outputs[state],
      price: this.prices[state],
      demandSlope: this.demandSlopes[state],
      responsiveness: responsiveness[state],
    });
  }

  payoff(leader: number): Payoff {
    const { game, prices, demandSlopes } = this;
    const { probabilities } = game.economy;
    const { outputs, priceSlopes, directSlopes } = this.columns[leader];
    let { profits, slopes } = this.columns[leader];
    const move = this.moves[leader];
    if (game.hedges(leader)) {
      const [agreed, agreedSlope] = [dot(prices, probabilities), dot(priceSlopes, probabilities)];
      profits = profits.map((profit, state) => profit + move * (agreed - prices[state]));
      slopes = slopes.map((slope, state) => slope + agreed - prices[state] + move * (agreedSlope - priceSlopes[state]));
    }
    return {
      ...appraised(game.economy, leader, profits),
      revenues: prices.map((price, state) => price * outputs[state]),
      slopesBefore: slopes,
      slopesAfter: slopes,
      directSlopes,
      marginalRevenues: slopes,
      margins: slopes.map((slope, state) => Math.abs(slope) + demandSlopes[state] * (outputs[state] + move)),
    };
  }

  allocation(): Allocation | undefined {
    const { totals, activeSets } = this;
    const industryIn = this.game.industriesAfter(this.moves);
    const industries = indices(totals.length).map((state) => activeSets.get(state) ?? industryIn(state));
    return allocationAt({ leaders: [] }, industries, [], totals);
  }
}
