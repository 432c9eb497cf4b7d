import { AFTER } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import { combineActiveSets } from '../../economics/firm-cost';
import { netPrice } from '../../economics/tax';
import { between, minus, plus, product, scaled, times, type Interval } from '../../support/interval';
import { lazily, memoised } from '../../support/memo';
import { difference, dot, indices } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import { Economy } from '../economy';
import { allocate } from '../followers/allocation';
import { clear } from '../followers/clearing';
import type { Industry, Supply } from '../followers/industry';
import { patternsOf } from '../followers/patterns';
import { priceOn, supplyOn } from '../followers/price-table';
import { PriceTables } from '../followers/price-tables';
import { outputSlopeOf, replyOf, type Producer, type Terms } from '../followers/producer';
import { IRREGULAR_STEPS, StateEquilibria } from '../followers/state-equilibria';
import { MOST_DISTINCT_STATES, withMove, type Game, type Scrutiny, type Summary, type Turn } from '../game';
import { withoutLeaders } from '../model';
import { gridUpTo } from '../search-bounds';
import type { Commitment } from './commitment';
import { requireOneReplyEach } from './followers-observe';
import { DEGENERATE } from './output-game';
import { StageSubgame } from './stage-subgame';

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
  private readonly unitCosts: number[];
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
  private readonly straight = lazily(() => {
    const { industries } = this.everyone;
    const isStraight =
      this.isStraight() && industries.every(({ demand }) => demand.line?.slope === industries[0].demand.line?.slope);
    if (!isStraight) return undefined;
    return {
      tables: PriceTables.of(industries),
      intercepts: industries.map(({ demand, tax }) => netPrice(demand.line?.intercept ?? NaN, tax)),
      demandSlope: industries[0].terms(0, AFTER).demandSlope,
    };
  });
  private readonly isStraight = lazily(
    () =>
      this.economy.market.plants.every(({ cost }) => cost.form === 'quadratic') &&
      this.everyone.industries.every(
        ({ demand, followers }) => demand.line?.slope && followers.every(({ cost }) => cost.isConvex),
      ),
  );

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
    this.unitCosts = economy.market.leaders.map(({ plants }) =>
      Math.max(...plants.map((plant) => economy.market.plants[plant].capacityCost ?? 0)),
    );
    this.places = economy.market.leaders.map((firm) => everyone.market.followers.indexOf(firm));
  }

  get work(): number {
    return this.economy.states.length * (this.everyone.market.followers.length + 1);
  }

  get hasBounds(): boolean {
    const { states, market } = this.economy;
    return (
      (states.length <= MOST_DISTINCT_STATES || market.plants.length <= MOST_PLANTS_WITH_BOUNDS) && this.isStraight()
    );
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
    const subgame = new StageSubgame(this, moves);
    const leaders = moves.map((move, leader) => this.producersOf(leader, move));
    const record = (state: number, found: StateEquilibrium): boolean => {
      subgame.totals[state] = found.total;
      subgame.prices[state] = found.price;
      subgame.demandSlopes[state] = found.demandSlope;
      for (let leader = 0; leader < moves.length; leader++)
        if (this.places[leader] >= 0 && !this.record(subgame, leader, leaders[leader](state), state, found))
          return false;
      return true;
    };
    return this.readFromTables(leaders, record) || this.clearEachState(subgame, record) ? subgame : undefined;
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
    let last: { base: Producer; own: Producer } | undefined;
    return (state) => {
      const base = this.everyone.industries[state].followers[this.places[leader]];
      if (last?.base !== base) last = { base, own: changed(base) };
      return last.own;
    };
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

  /** False unless demand and every marginal cost are straight. */
  private readFromTables(leaders: ((state: number) => Producer)[], record: Recorder): boolean {
    const straight = this.straight();
    if (!straight) return false;
    const pricesIn = straight.tables.with(
      new Map(
        leaders.flatMap((producerIn, leader) => (this.places[leader] >= 0 ? [[this.places[leader], producerIn]] : [])),
      ),
    );
    const { intercepts, demandSlope } = straight;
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
        passOn: passThrough,
        activeSet,
      });
    });
  }

  private clearEachState(subgame: StageSubgame, record: Recorder): boolean {
    const { totals: references, order } = this.reference();
    const industryIn = this.industriesAfter(subgame.moves);
    let rise = 0;
    return order.every((state) => {
      const found = this.equilibriumIn(industryIn(state), state, references[state] + rise);
      if (!found || !Number.isFinite(found.price)) return false;
      rise = found.total - references[state];
      if (found.industry?.followers.some(({ branch }) => branch)) subgame.patterns.set(state, found.industry);
      return record(state, found);
    });
  }

  /** Of several, the largest total is taken, as in any market without a leader. */
  private equilibriumIn(industry: Industry, state: number, guess: number): StateEquilibrium | undefined {
    const { everyone, scrutiny } = this;
    if (scrutiny === 'first-order' ? everyone.isRegular(state) : this.hasOnePeak(state)) {
      const { step, isPinned } = clear(industry, 0, Math.max(guess, 0));
      return isPinned || 1 - step.supply.suppliedSlope >= DEGENERATE
        ? described(industry, step.supply, isPinned)
        : undefined;
    }
    const { bounds, hasOneReply } = everyone;
    const grid = gridUpTo(Math.min(bounds.top, industry.end), IRREGULAR_STEPS, bounds.isOpen);
    const patterns = patternsOf(industry, { hasOneReply, grid, withKinks: false, allowsPartial: false });
    const found = new StateEquilibria(this.economy, patterns).at(0, 'largest-total', true).next().value;
    return (
      found &&
      described(found.industry, found.industry.supplyAt(found.total, AFTER), found.industry.isBreak(found.total))
    );
  }

  private record(
    subgame: StageSubgame,
    leader: number,
    producer: Producer,
    state: number,
    found: StateEquilibrium,
  ): boolean {
    const [move, columns] = [subgame.moves[leader], subgame.columns[leader]];
    const { industry, total, price, demandSlope, passOn } = found;
    const reply = replyOf(producer, found, industry?.tieAt(total, found.side) ?? AFTER);
    const kinked = industry?.isKink(total) ? industry : undefined;
    const output = kinked ? allocate(kinked, total, 0)?.[this.places[leader]] : reply.output;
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
    const onTotal = product(onOutput, passOn);
    // What rivals give up is the firm's own rise less the total's. Where none reacts, that must be exactly nothing.
    const displaced = difference(onOutput, product(onTotal, 1 - outputSlopeOf(producer, reply, found)));
    const profit = price * output - producer.cost.cost(output);
    const forward = producer.forward ?? 0;
    columns.outputs[state] = output;
    columns.responsiveness[state] = responsiveness;
    columns.profits[state] = profit;
    columns.directSlopes[state] = onProfit;
    columns.priceSlopes[state] = -demandSlope * onTotal;
    columns.regimes[state] = combineActiveSets(
      combineActiveSets(found.activeSet, reply.activeSet),
      Number(onProfit > -this.unitCosts[leader]),
    );
    columns.slopes[state] = kinked
      ? this.slopeOnKink(kinked, state, total, leader, move, profit)
      : onProfit + demandSlope * ((output - forward) * displaced - forward * onTotal);
    subgame.activeSet = combineActiveSets(subgame.activeSet, columns.regimes[state]);
    return true;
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

interface StateEquilibrium extends Terms {
  /** What one more unit of supply adds to the total. It is zero on a break. */
  passOn: number;
  activeSet: number;
  /** Absent where it was read from a table. */
  industry?: Industry;
}

type Recorder = (state: number, found: StateEquilibrium) => boolean;

function described(industry: Industry, supply: Supply, isPinned: boolean): StateEquilibrium {
  const { total, side, price, demandSlope, curvature, suppliedSlope, activeSet } = supply;
  return {
    total,
    side,
    price,
    demandSlope,
    curvature,
    industry,
    passOn: isPinned ? 0 : 1 / (1 - suppliedSlope),
    activeSet: isPinned ? -activeSet - 1 : activeSet,
  };
}
