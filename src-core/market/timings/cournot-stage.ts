import { AFTER } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import { combineActiveSets } from '../../economics/firm-cost';
import { between, minus, plus, scaled, times, type Interval } from '../../support/interval';
import { lazily, memoised } from '../../support/memo';
import { dot, indices } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import { Economy } from '../economy';
import { allocate } from '../followers/allocation';
import { clear } from '../followers/clearing';
import type { Industry, Supply } from '../followers/industry';
import { patternsOf } from '../followers/patterns';
import { outputSlopeOf, replyOf, type Producer } from '../followers/producer';
import { IRREGULAR_STEPS, StateEquilibria } from '../followers/state-equilibria';
import {
  MOST_DISTINCT_STATES,
  withMove,
  type Game,
  type Outcome,
  type Payoff,
  type Scrutiny,
  type Subgame,
  type Summary,
  type Turn,
} from '../game';
import { withoutLeaders } from '../model';
import { gridUpTo } from '../search-bounds';
import { requireOneReplyEach } from './followers-observe';
import { DEGENERATE } from './output-game';

/** One leader in one state's Cournot equilibrium. */
export interface Position {
  move: number;
  producer: Producer;
  output: number;
  price: number;
  demandSlope: number;
  /** d(output)/d(price) along its own supply. */
  responsiveness: number;
}

/** A kind of move that changes how its maker will play Cournot. */
export interface Commitment {
  readonly move: 'capacity' | 'forward';
  /** Whether a leader's profit at the Cournot stage keeps one peak under this demand. */
  keepsOnePeak(industry: Industry): boolean;
  /** The leader, as it plays after this move. */
  applied(producer: Producer, leader: number, move: number): Producer;
  largestMove(leader: number): number;
  /** No larger move can pay, to judge by the positions after the largest. */
  usefulMove(leader: number, positions: () => Position[]): number;
  kinks(leader: number): readonly number[];
  /** What one more unit of the move adds to the leader's output at a given total, and to its profit with all rivals held. */
  effects(leader: number, position: Position): { onOutput: number; onProfit: number };
  /** Bounds on the slope of its profit from selling in a state, between two moves under straight demand. */
  slopeWithin(leader: number, a: Position, b: Position): Interval;
}

/** A leader's figures by state. */
type Columns = Record<
  'outputs' | 'responsiveness' | 'profits' | 'slopes' | 'directSlopes' | 'priceSlopes' | 'regimes',
  Float64Array
>;

/** On a kink of demand a move shifts the split, whose slope is read over this share of the total. */
const NUDGE = 1e-6;
/** With more plants and many states, nearly every state has a kink in every cell, and bounds would say little. */
const MOST_PLANTS_WITH_BOUNDS = 24;

/** Leaders make a move before the shocks, and in each state all firms then choose outputs at once. */
export class CournotStage implements Game {
  readonly move: Commitment['move'];
  readonly omitsUnlikeCopies = false;
  private readonly commitment: Commitment;
  /** Of each leader among all the firms; −1 if it is out. */
  private readonly places: number[];
  /** The totals with no move made, which order the states and give each a start. */
  private readonly reference = lazily(() => {
    const { industries, bounds, isRegular } = this.everyone;
    let guess = bounds.isOpen ? 1 : bounds.top / 4;
    const totals = industries.map(
      (industry, state) => (guess = (isRegular(state) && clear(industry, 0, guess).total) || guess),
    );
    return { totals, order: sortOrder(totals) };
  });
  private readonly isStraight = lazily(() => {
    const { states, market } = this.economy;
    return (
      (states.length <= MOST_DISTINCT_STATES || market.plants.length <= MOST_PLANTS_WITH_BOUNDS) &&
      states.every(({ demand }) => demand.line?.slope) &&
      market.plants.every(({ cost }) => cost.form === 'quadratic') &&
      this.everyone.industries.every(({ followers }) => followers.every(({ cost }) => cost.isConvex))
    );
  });

  /** `everyone` is the same economy with the leaders among the followers. */
  constructor(
    readonly economy: Economy,
    readonly scrutiny: Scrutiny,
    private readonly commitmentIn: (economy: Economy) => Commitment,
    private readonly everyone = new Economy(economy.sampled, withoutLeaders(economy.market)),
  ) {
    if (everyone.whole === everyone) requireOneReplyEach(everyone);
    this.commitment = commitmentIn(economy);
    this.move = this.commitment.move;
    this.places = economy.market.leaders.map((firm) => everyone.market.followers.indexOf(firm));
  }

  get work(): number {
    return this.economy.states.length * (this.everyone.market.followers.length + 1);
  }

  get hasBounds(): boolean {
    return this.isStraight();
  }

  hasOnePeak(state: number): boolean {
    return this.everyone.isRegular(state) && this.commitment.keepsOnePeak(this.everyone.industries[state]);
  }

  among(counts: Iterable<readonly [Firm, number]>): Game {
    const listed = [...counts];
    return new CournotStage(this.economy.among(listed), this.scrutiny, this.commitmentIn, this.everyone.among(listed));
  }

  largestMove({ leader }: Turn): number {
    return this.commitment.largestMove(leader);
  }

  usefulMove(turn: Turn): number {
    return this.commitment.usefulMove(turn.leader, () => {
      const subgame = this.after(withMove(turn, this.largestMove(turn)));
      const positionIn = subgame?.positionsOf(turn.leader);
      return positionIn ? indices(this.economy.states.length).map(positionIn) : [];
    });
  }

  moveKinks(leader: number): readonly number[] {
    return this.commitment.kinks(leader);
  }

  quickCurves(): undefined {
    return undefined;
  }

  after(moves: readonly number[]): StageSubgame | undefined {
    const { totals: references, order } = this.reference();
    const industryIn = this.industriesAfter(moves);
    const subgame = new StageSubgame(this, moves);
    let rise = 0;
    for (const state of order) {
      const found = this.equilibriumIn(industryIn(state), state, references[state] + rise);
      if (!found || !Number.isFinite(found.supply.price)) return undefined;
      rise = found.supply.total - references[state];
      subgame.totals[state] = found.supply.total;
      subgame.prices[state] = found.supply.price;
      subgame.demandSlopes[state] = found.supply.demandSlope;
      if (found.industry.followers.some(({ branch }) => branch)) subgame.patterns.set(state, found.industry);
      for (let leader = 0; leader < moves.length; leader++)
        if (this.places[leader] >= 0 && !this.record(subgame, leader, state, found)) return undefined;
    }
    return subgame;
  }

  summaryAfter(moves: readonly number[]): Summary | undefined {
    const outcome = this.after(moves)?.outcome();
    return outcome && { ...outcome, scene: this.economy };
  }

  /** Between two moves with the same firms on the same segments, a state's slope is a straight line. */
  payoffBounds(a: StageSubgame, b: StageSubgame, leader: number): ReturnType<Game['payoffBounds']> {
    const { probabilities } = this.economy;
    const [first, last] = [a.columns[leader], b.columns[leader]];
    const [from, to] = [a.positionsOf(leader), b.positionsOf(leader)];
    const isSmooth = (state: number): boolean => first.regimes[state] === last.regimes[state];
    const slopes = indices(probabilities.length).map((state) =>
      isSmooth(state)
        ? between(first.slopes[state], last.slopes[state])
        : this.commitment.slopeWithin(leader, from(state), to(state)),
    );
    const ceilings = probabilities.map(() => Infinity);
    if (!this.hedges(leader)) return { ceilings, slopes };

    const priceSlopes = slopes.map((_, state) =>
      isSmooth(state) ? between(first.priceSlopes[state], last.priceSlopes[state]) : between(-a.demandSlopes[state], 0),
    );
    const meanSlope = priceSlopes.reduce(
      (total, own, state) => plus(total, scaled(own, probabilities[state])),
      between(0, 0),
    );
    const agreed = between(dot(a.prices, probabilities), dot(b.prices, probabilities));
    const moves = between(a.moves[leader], b.moves[leader]);
    const settlement = (state: number): Interval =>
      plus(
        minus(agreed, between(a.prices[state], b.prices[state])),
        times(moves, minus(meanSlope, priceSlopes[state])),
      );
    return { ceilings, slopes: slopes.map((own, state) => plus(own, settlement(state))) };
  }

  /** A forward sale settles at nothing on average, so only a leader that minds risk needs it in each state's profit. */
  hedges(leader: number): boolean {
    return this.move === 'forward' && this.economy.leaders[leader].attitude !== undefined;
  }

  /** One leader as it plays in each state. */
  producersOf(leader: number, move: number): (state: number) => Producer {
    const changed = memoised((producer: Producer) => this.commitment.applied(producer, leader, move));
    return (state) => changed(this.everyone.industries[state].followers[this.places[leader]]);
  }

  industriesAfter(moves: readonly number[]): (state: number) => Industry {
    const { industries } = this.everyone;
    const leaders = moves.map((move, leader) => this.producersOf(leader, move));
    let last: { base: readonly Producer[]; changed: Producer[] } | undefined;
    return (state) => {
      const base = industries[state].followers;
      if (last?.base !== base) {
        const changed = base.slice();
        this.places.forEach((place, leader) => {
          if (place >= 0) changed[place] = leaders[leader](state);
        });
        last = { base, changed };
      }
      return industries[state].withFollowers(last.changed);
    };
  }

  /** Of several, the largest total is taken, as in any market without a leader. */
  private equilibriumIn(industry: Industry, state: number, guess: number): StateEquilibrium | undefined {
    const { everyone, scrutiny } = this;
    if (scrutiny === 'first-order' ? everyone.isRegular(state) : this.hasOnePeak(state)) {
      const { step, isPinned } = clear(industry, 0, Math.max(guess, 0));
      return isPinned || 1 - step.supply.suppliedSlope >= DEGENERATE
        ? { industry, supply: step.supply, isPinned }
        : undefined;
    }
    const { bounds, hasOneReply } = everyone;
    const grid = gridUpTo(Math.min(bounds.top, industry.end), IRREGULAR_STEPS, bounds.isOpen);
    const patterns = patternsOf(industry, { hasOneReply, grid, withKinks: false, allowsPartial: false });
    const found = new StateEquilibria(this.economy, patterns).at(0, 'largest-total', true).next().value;
    return (
      found && {
        industry: found.industry,
        supply: found.industry.supplyAt(found.total, AFTER),
        isPinned: industry.isBreak(found.total),
      }
    );
  }

  private record(
    subgame: StageSubgame,
    leader: number,
    state: number,
    { industry, supply, isPinned }: StateEquilibrium,
  ): boolean {
    const [place, move, columns] = [this.places[leader], subgame.moves[leader], subgame.columns[leader]];
    const { total, price, demandSlope, suppliedSlope } = supply;
    const producer = industry.followers[place];
    const reply = replyOf(producer, supply, industry.tieAt(total, supply.side));
    const isOnKink = industry.isKink(total);
    const output = isOnKink ? allocate(industry, total, 0)?.[place] : reply.output;
    if (output === undefined) return false;
    const { responsiveness } = reply;
    const { onOutput, onProfit } = this.commitment.effects(leader, {
      move,
      producer,
      output,
      price,
      demandSlope,
      responsiveness,
    });
    const onTotal = isPinned || onOutput === 0 ? 0 : onOutput / (1 - suppliedSlope);
    const displaced = isPinned
      ? onOutput
      : onTotal && (outputSlopeOf(producer, reply, supply) - suppliedSlope) * onTotal;
    const profit = price * output - producer.cost.cost(output);
    const forward = producer.forward ?? 0;
    columns.outputs[state] = output;
    columns.responsiveness[state] = responsiveness;
    columns.profits[state] = profit;
    columns.directSlopes[state] = onProfit;
    columns.priceSlopes[state] = -demandSlope * onTotal;
    columns.regimes[state] = combineActiveSets(
      combineActiveSets(supply.activeSet, Number(isPinned)),
      Number(onOutput > 0) + 2 * Number(onProfit > -this.unitCostOf(leader)),
    );
    columns.slopes[state] = isOnKink
      ? this.slopeOnKink(industry, state, total, leader, move, profit)
      : onProfit + demandSlope * ((output - forward) * displaced - forward * onTotal);
    subgame.activeSet = combineActiveSets(subgame.activeSet, columns.regimes[state]);
    return true;
  }

  private unitCostOf(leader: number): number {
    const { leaders, plants } = this.economy.market;
    return Math.max(...leaders[leader].plants.map((plant) => plants[plant].capacityCost ?? 0));
  }

  private slopeOnKink(
    industry: Industry,
    state: number,
    total: number,
    leader: number,
    move: number,
    profit: number,
  ): number {
    const place = this.places[leader];
    const producer = this.producersOf(leader, move + NUDGE * total)(state);
    const nudged = industry.withFollowers(industry.followers.map((own, k) => (k === place ? producer : own)));
    const cleared = clear(nudged, 0, total).total;
    const output = allocate(nudged, cleared, 0)?.[place] ?? NaN;
    return (nudged.price(cleared) * output - producer.cost.cost(output) - profit) / (NUDGE * total);
  }
}

interface StateEquilibrium {
  industry: Industry;
  supply: Supply;
  isPinned: boolean;
}

/** The Cournot equilibria after some moves. Only numbers are kept, since a search holds many of these at once. */
class StageSubgame implements Subgame {
  readonly totals: Float64Array;
  readonly prices: Float64Array;
  readonly demandSlopes: Float64Array;
  readonly columns: Columns[];
  /** By state, where some firm is on a branch. */
  readonly patterns = new Map<number, Industry>();
  activeSet = 0;
  readonly otherTotal = undefined;

  constructor(
    private readonly game: CournotStage,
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
      profits,
      revenues: prices.map((price, state) => price * outputs[state]),
      slopesBefore: slopes,
      slopesAfter: slopes,
      directSlopes,
      marginalRevenues: slopes,
      margins: slopes.map((slope, state) => Math.abs(slope) + demandSlopes[state] * (outputs[state] + move)),
    };
  }

  outcome(): Outcome | undefined {
    const { totals, patterns } = this;
    const industryIn = this.game.industriesAfter(this.moves);
    const industries = indices(totals.length).map((state) => patterns.get(state) ?? industryIn(state));
    const outputs = industries.map((industry, state) => allocate(industry, totals[state], 0));
    if (!outputs.every((own) => own !== undefined)) return undefined;
    return {
      industries,
      profile: { committed: [], moves: [], producers: industries.map(({ followers }) => followers), outputs, totals },
    };
  }
}
