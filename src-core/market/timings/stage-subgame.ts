import { AFTER, BEFORE } from '../../economics/curve';
import { combineActiveSets } from '../../economics/firm-cost';
import { product } from '../../support/interval';
import { difference, dot, indices, zeroColumns } from '../../support/numbers';
import { allocate } from '../clearing/allocation';
import type { Cleared } from '../clearing/clearing';
import type { Industry } from '../clearing/industry';
import { clear } from '../clearing/newton';
import type { Economy } from '../economy';
import type { Allocation, Payoff, Subgame } from '../game';
import { outputSlopeOf, replyOf, type Producer, type Terms } from '../producer';
import type { Commitment, Position } from './commitment';
import { appraised } from './curve-by-move';
import { allocationAt } from './output-subgame';

/** On a kink of demand a move shifts the split, whose slope is read over this share of the total. */
const NUDGE = 1e-6;

/** A leader's figures by state, before any forward sale is settled. */
type Columns = Record<'outputs' | 'responsiveness' | 'profits' | 'slopes' | 'priceSlopes' | 'regimes', Float64Array>;

/** What a subgame needs of its game. */
export interface Stage {
  readonly economy: Economy;
  /** The same economy with the leaders among the followers. */
  readonly everyone: Economy;
  /** Of each leader among all the firms; −1 if it is out. */
  readonly places: readonly number[];
  readonly commitment: Commitment;
  hedges(leader: number): boolean;
  /** One leader as it plays in each state after its move. */
  producersOf(leader: number, move: number): (state: number) => Producer;
  industriesAfter(moves: readonly number[]): (state: number) => Industry;
}

/** The Cournot equilibria after some moves. A leader's own figures are worked out when they are first asked for. */
export class StageSubgame implements Subgame {
  readonly totals: Float64Array;
  readonly prices: Float64Array;
  readonly demandSlopes: Float64Array;
  readonly otherTotal = undefined;
  readonly allocation: () => Allocation | undefined;
  private readonly curvatures: Float64Array;
  private readonly passThroughs: Float64Array;
  private readonly sides: Float64Array;
  private readonly activeSets: Float64Array;
  /** By state, where the total is on a kink of demand, so that no firm's reply is one number. */
  private readonly splits = new Map<number, { industry: Industry; outputs: number[] }>();
  /** By state, where some firm is on a branch. */
  private readonly onBranches = new Map<number, Industry>();
  private readonly columns: (Columns | undefined)[] = [];

  constructor(
    private readonly game: Stage,
    readonly moves: readonly number[],
  ) {
    const { length } = game.economy.states;
    this.totals = new Float64Array(length);
    [this.prices, this.demandSlopes, this.curvatures, this.passThroughs, this.sides, this.activeSets] = zeroColumns(
      6,
      length,
    );
    this.allocation = allocator(game, moves, this.totals, this.onBranches);
  }

  readonly record = (state: number, found: Cleared): boolean => {
    const { industry, total } = found;
    this.totals[state] = total;
    this.prices[state] = found.price;
    this.demandSlopes[state] = found.demandSlope;
    this.curvatures[state] = found.curvature;
    this.passThroughs[state] = found.passThrough;
    this.sides[state] = found.side;
    this.activeSets[state] = found.activeSet;
    if (industry?.followers.some(isOnBranch)) this.onBranches.set(state, industry);
    if (!industry?.isKink(total)) return true;
    const outputs = allocate(industry, total, 0);
    if (outputs) this.splits.set(state, { industry, outputs });
    return outputs !== undefined;
  };

  columnsOf(leader: number): Columns {
    return (this.columns[leader] ??= this.figuresOf(leader));
  }

  positionsOf(leader: number): (state: number) => Position {
    const [move, { outputs, responsiveness }] = [this.moves[leader], this.columnsOf(leader)];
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

  payoff(leader: number, given?: Float64Array): Payoff {
    const { game, prices, demandSlopes } = this;
    const { probabilities } = game.economy;
    const { outputs, regimes } = this.columnsOf(leader);
    const { profits, slopes } = game.hedges(leader) ? this.settled(leader) : this.columnsOf(leader);
    const { value, weights: own } = appraised(game.economy, leader, profits);
    const [move, weights] = [this.moves[leader], given ?? own];
    let [revenue, slope, margin, activeSet] = [0, 0, 0, 0];
    for (let state = 0; state < prices.length; state++) {
      revenue += prices[state] * outputs[state] * probabilities[state];
      slope += slopes[state] * weights[state];
      margin += Math.abs((Math.abs(slopes[state]) + demandSlopes[state] * (outputs[state] + move)) * weights[state]);
      activeSet = combineActiveSets(activeSet, regimes[state]);
    }
    return {
      value,
      weights,
      revenue,
      slopeBefore: slope,
      slopeAfter: slope,
      marginalRevenue: slope,
      margin,
      activeSet,
    };
  }

  directSlope(leader: number): number {
    const { weights } = this.payoff(leader);
    const positionIn = this.positionsOf(leader);
    let slope = 0;
    for (let state = 0; state < weights.length; state++)
      slope += this.game.commitment.effects(leader, positionIn(state)).onProfit * weights[state];
    return slope;
  }

  private settled(leader: number): Pick<Columns, 'profits' | 'slopes'> {
    const { prices } = this;
    const { probabilities } = this.game.economy;
    const [move, own] = [this.moves[leader], this.columnsOf(leader)];
    const [agreed, agreedSlope] = [dot(prices, probabilities), dot(own.priceSlopes, probabilities)];
    const [profits, slopes] = zeroColumns(2, prices.length);
    for (let state = 0; state < prices.length; state++) {
      profits[state] = own.profits[state] + move * (agreed - prices[state]);
      slopes[state] = own.slopes[state] + agreed - prices[state] + move * (agreedSlope - own.priceSlopes[state]);
    }
    return { profits, slopes };
  }

  private figuresOf(leader: number): Columns {
    const { game, totals, splits } = this;
    const { commitment, everyone } = game;
    const [outputs, responsiveness, profits, slopes, priceSlopes, regimes] = zeroColumns(6, totals.length);
    const columns = { outputs, responsiveness, profits, slopes, priceSlopes, regimes };
    const [move, place] = [this.moves[leader], game.places[leader]];
    if (place < 0) return columns;
    const producerIn = game.producersOf(leader, move);
    const held = game.economy.leaders[leader].forward ?? 0;
    // One object for all states, since a search reads millions of them.
    const at: Terms & Position = {
      total: NaN,
      side: AFTER,
      price: NaN,
      demandSlope: NaN,
      curvature: NaN,
      move,
      producer: producerIn(0),
      output: NaN,
      responsiveness: NaN,
    };
    for (let state = 0; state < totals.length; state++) {
      const producer = (at.producer = producerIn(state));
      const total = (at.total = totals[state]);
      const price = (at.price = this.prices[state]);
      const demandSlope = (at.demandSlope = this.demandSlopes[state]);
      at.curvature = this.curvatures[state];
      at.side = this.sides[state] < 0 ? BEFORE : AFTER;
      const reply = replyOf(producer, at, demandSlope > 0 ? AFTER : everyone.industries[state].tieAt(total, at.side));
      const split = splits.size > 0 ? splits.get(state) : undefined;
      const output = (outputs[state] = at.output = split ? split.outputs[place] : reply.output);
      responsiveness[state] = at.responsiveness = reply.responsiveness;
      const { onOutput, onProfit, binds } = commitment.effects(leader, at);
      const onTotal = product(onOutput, this.passThroughs[state]);
      // What rivals give up is the firm's own rise less the total's. Where none reacts, that must be exactly nothing.
      const displaced = difference(onOutput, product(onTotal, 1 - outputSlopeOf(producer, reply, at)));
      const forward = producer.forward ?? 0;
      profits[state] = price * (output - held) - producer.cost.cost(output);
      priceSlopes[state] = -demandSlope * onTotal;
      regimes[state] = combineActiveSets(combineActiveSets(this.activeSets[state], reply.activeSet), Number(binds));
      slopes[state] = split
        ? this.slopeOnKink(split.industry, state, leader, profits[state])
        : onProfit + demandSlope * ((output - forward) * displaced - (forward - held) * onTotal);
    }
    return columns;
  }

  private slopeOnKink(industry: Industry, state: number, leader: number, profit: number): number {
    const { commitment, everyone, places } = this.game;
    const [place, total] = [places[leader], this.totals[state]];
    const base = everyone.industries[state].followers[place];
    const producer = commitment.applied(base, leader, this.moves[leader] + NUDGE * total);
    const nudged = industry.withFollowers(industry.followers.map((own, k) => (k === place ? producer : own)));
    const cleared = clear(nudged, 0, total).total;
    const output = allocate(nudged, cleared, 0)?.[place] ?? NaN;
    return (
      (nudged.price(cleared) * (output - (base.forward ?? 0)) - producer.cost.cost(output) - profit) / (NUDGE * total)
    );
  }
}

function isOnBranch({ branch }: Producer): boolean {
  return branch !== undefined;
}

function allocator(
  game: Stage,
  moves: readonly number[],
  totals: Float64Array,
  onBranches: ReadonlyMap<number, Industry>,
): Subgame['allocation'] {
  return () => {
    const industryIn = game.industriesAfter(moves);
    const industries = indices(totals.length).map((state) => onBranches.get(state) ?? industryIn(state));
    return allocationAt({ leaders: [] }, industries, [], totals);
  };
}
