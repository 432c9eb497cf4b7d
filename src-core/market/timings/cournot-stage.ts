import { AFTER } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import { combineActiveSets } from '../../economics/firm-cost';
import { product } from '../../support/interval';
import { memoised } from '../../support/memo';
import { difference, indices } from '../../support/numbers';
import { allocate } from '../clearing/allocation';
import { industriesWith, type Cleared, type Enumeration, type Replacements } from '../clearing/clearing';
import type { Industry } from '../clearing/industry';
import { clear } from '../clearing/newton';
import { activeSetsOf } from '../clearing/nonconcave/active-sets';
import { StateEquilibria, totalsGrid } from '../clearing/nonconcave/state-equilibria';
import { Economy, requireOneReplyEach } from '../economy';
import { withMove, type BestResponseCheck, type Game, type ProfitCurve, type Summary, type Turn } from '../game';
import { withoutLeaders } from '../model';
import { outputSlopeOf, replyOf, type Producer } from '../producer';
import type { Commitment } from './commitment';
import { CurveByMove, type PayoffBounds, type PayoffsByMove } from './curve-by-move';
import { stagePayoffBounds } from './stage-bounds';
import { StageSubgame, type Stage } from './stage-subgame';

/** On a kink of demand a move shifts the split, whose slope is read over this share of the total. */
const NUDGE = 1e-6;

/** Leaders make a move before the shocks, and in each state all firms then choose outputs at once. */
export class CournotStage implements Game, PayoffsByMove, Stage {
  readonly move: Commitment['move'];
  readonly omitsUnlikeCopies = false;
  readonly isAggregative = false;
  private readonly commitment: Commitment;
  /** Of each leader among all the firms; −1 if it is out. */
  private readonly places: number[];
  private readonly unitCosts: number[];
  private readonly enumeration: Enumeration;

  /** `everyone` is the same economy with the leaders among the followers. */
  constructor(
    readonly economy: Economy,
    readonly check: BestResponseCheck,
    private readonly commitmentIn: (economy: Economy) => Commitment,
    private readonly everyone = new Economy(economy.sampled, withoutLeaders(economy.market)),
  ) {
    if (everyone.whole === everyone) requireOneReplyEach(everyone);
    this.commitment = commitmentIn(economy);
    this.move = this.commitment.move;
    const { isRegular, hasOneReply, bounds } = everyone;
    this.enumeration = {
      isNeeded: (state) => !(check === 'first-order' ? isRegular(state) : this.hasOnePeak(state)),
      equilibriaOf(industry) {
        const grid = totalsGrid(Math.min(bounds.top, industry.end), bounds);
        const activeSets = activeSetsOf(industry, { hasOneReply, grid, withKinks: false, allowsPartial: false });
        return new StateEquilibria(activeSets, bounds, bounds.top);
      },
      isChecked: true,
      seeksAnother: false,
    };
    this.unitCosts = economy.market.leaders.map(({ plants }) =>
      Math.max(...plants.map((plant) => economy.market.plants[plant].capacityCost ?? 0)),
    );
    this.places = economy.market.leaders.map((firm) => everyone.market.followers.indexOf(firm));
  }

  get work(): number {
    return this.economy.states.length * (this.everyone.market.followers.length + 1);
  }

  get hasBounds(): boolean {
    const { strategy, market } = this.everyone;
    return market.plants.length <= strategy.resolution.mostPlantsWithBounds && strategy.isLinearQuadratic();
  }

  hasOnePeak(state: number): boolean {
    return this.everyone.isRegular(state) && this.commitment.keepsOnePeak(this.everyone.industries[state]);
  }

  among(counts: Iterable<readonly [Firm, number]>): Game {
    const listed = [...counts];
    return new CournotStage(this.economy.among(listed), this.check, this.commitmentIn, this.everyone.among(listed));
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

  profitCurves(turn: Turn): ProfitCurve[] {
    return [new CurveByMove(this, turn)];
  }

  /** Of several equilibria in a state the largest total is taken, as in any market without a leader. */
  after(moves: readonly number[]): StageSubgame | undefined {
    const subgame = new StageSubgame(this, moves);
    const replaced = this.replacedBy(moves);
    const leaders = this.places.map((place) => replaced.get(place));
    const record = (state: number, found: Cleared): boolean => {
      subgame.totals[state] = found.total;
      subgame.prices[state] = found.price;
      subgame.demandSlopes[state] = found.demandSlope;
      if (found.industry?.followers.some(({ branch }) => branch)) subgame.activeSets.set(state, found.industry);
      return leaders.every(
        (producerIn, leader) => !producerIn || this.record(subgame, leader, producerIn(state), state, found),
      );
    };
    const clearing = this.everyone.strategy.clearing(this.enumeration, replaced);
    return clearing.clear(0, record, 'largest-total') ? subgame : undefined;
  }

  summaryAfter(moves: readonly number[]): Summary | undefined {
    const allocation = this.after(moves)?.allocation();
    return allocation && { ...allocation, view: this.economy };
  }

  payoffBounds(a: StageSubgame, b: StageSubgame, leader: number): PayoffBounds {
    const { commitment, economy } = this;
    return stagePayoffBounds(
      { commitment, probabilities: economy.probabilities, hedges: this.hedges(leader) },
      a,
      b,
      leader,
    );
  }

  /** A forward sale settles at nothing on average, so only a leader with other weights needs it in each state's profit. */
  hedges(leader: number): boolean {
    return this.move === 'forward' && this.economy.leaders[leader].weighting !== undefined;
  }

  producersOf(leader: number, move: number): (state: number) => Producer {
    const replaced = memoised((producer: Producer) => this.commitment.applied(producer, leader, move));
    let last: { base: Producer; own: Producer } | undefined;
    return (state) => {
      const base = this.everyone.industries[state].followers[this.places[leader]];
      if (last?.base !== base) last = { base, own: replaced(base) };
      return last.own;
    };
  }

  industriesAfter(moves: readonly number[]): (state: number) => Industry {
    return industriesWith(this.everyone.industries, this.replacedBy(moves));
  }

  private replacedBy(moves: readonly number[]): Replacements {
    return new Map(
      this.places.flatMap((place, leader) => (place >= 0 ? [[place, this.producersOf(leader, moves[leader])]] : [])),
    );
  }

  private record(subgame: StageSubgame, leader: number, producer: Producer, state: number, found: Cleared): boolean {
    const [move, columns] = [subgame.moves[leader], subgame.columns[leader]];
    const { industry, total, price, demandSlope, passThrough } = found;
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
    const onTotal = product(onOutput, passThrough);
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
