import type { Firm } from '../../economics/firm';
import { memoised } from '../../support/memo';
import { indices } from '../../support/numbers';
import { industriesWith, type Enumeration, type Replacements } from '../clearing/clearing';
import type { Industry } from '../clearing/industry';
import { activeSetsOf } from '../clearing/nonconcave/active-sets';
import { StateEquilibria, totalsGrid } from '../clearing/nonconcave/state-equilibria';
import { convexityOf, equilibriaBetweenKinks } from '../clearing/forward-regularity';
import { Economy, requireOneReplyEach } from '../economy';
import { withMove, type BestResponseCheck, type Game, type ProfitCurve, type Summary, type Turn } from '../game';
import { withoutLeaders } from '../model';
import type { Producer } from '../producer';
import type { Commitment } from './commitment';
import { CurveByMove, type PayoffsByMove, type SlopeBounds } from './curve-by-move';
import { addStageSlopes } from './stage-bounds';
import { StageSubgame, type Stage } from './stage-subgame';

/** Leaders make a move before the shocks, and in each state all firms then choose outputs at once. */
export class CournotStage implements Game, PayoffsByMove, Stage {
  readonly move: Commitment['move'];
  readonly omitsUnlikeCopies = false;
  readonly isAggregative = false;
  readonly commitment: Commitment;
  readonly places: number[];
  /** Each leader after its latest move. Through a rival's search that stays the same. */
  private readonly latest: ({ move: number; producerIn: (state: number) => Producer } | undefined)[] = [];
  private readonly convexityIn = memoised((state: number) => {
    const { industries, reach } = this.everyone;
    return convexityOf(industries[state], (this.places.length + 1) * reach);
  });
  private readonly enumeration: Enumeration;

  constructor(
    readonly economy: Economy,
    readonly check: BestResponseCheck,
    private readonly commitmentIn: (economy: Economy) => Commitment,
    readonly everyone = new Economy(economy.sampled, withoutLeaders(economy.market)),
  ) {
    if (everyone.whole === everyone) requireOneReplyEach(everyone);
    this.commitment = commitmentIn(economy);
    this.move = this.commitment.move;
    const { isRegular, isRegularUnhedged, hasOneReply, bounds } = everyone;
    this.enumeration = {
      isNeeded: (state) => !(check === 'first-order' ? isRegular(state) : this.hasOnePeak(state)),
      equilibriaOf: (industry, state) => {
        const top = Math.min(bounds.top, industry.end);
        if (isRegularUnhedged(state) && !bounds.isOpen && this.convexityIn(state) === 'between-kinks')
          return equilibriaBetweenKinks(industry, top, bounds);
        const grid = totalsGrid(top, bounds);
        const activeSets = activeSetsOf(industry, { hasOneReply, grid, withKinks: false, allowsPartial: false });
        return StateEquilibria.upTo(bounds.top, activeSets, bounds);
      },
      isChecked: true,
      seeksAnother: false,
    };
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
    const { isRegular, industries } = this.everyone;
    const keepsOnePeak = this.move === 'capacity' || industries[state].demand.line !== undefined;
    return isRegular(state) && (keepsOnePeak || this.convexityIn(state) === 'throughout');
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
    const clearing = this.everyone.strategy.clearing(this.enumeration, this.replacedBy(moves));
    return clearing.clear(0, subgame.record, 'largest-total') ? subgame : undefined;
  }

  summaryAfter(moves: readonly number[]): Summary | undefined {
    const allocation = this.after(moves)?.allocation();
    return allocation && { ...allocation, view: this.economy };
  }

  payoffBound(a: StageSubgame, b: StageSubgame, leader: number, slopes: SlopeBounds): number {
    addStageSlopes(this, a, b, leader, slopes);
    return Infinity;
  }

  /** A forward sale settles at nothing on average, so only a leader with other weights needs it in each state's profit. */
  hedges(leader: number): boolean {
    return this.move === 'forward' && this.economy.leaders[leader].weighting !== undefined;
  }

  producersOf(leader: number, move: number): (state: number) => Producer {
    const latest = this.latest[leader];
    if (latest?.move === move) return latest.producerIn;
    const { industries, strategy } = this.everyone;
    const place = this.places[leader];
    const applied = memoised((base: Producer) => this.commitment.applied(base, leader, move));
    const steady = strategy.varies(place) ? undefined : applied(industries[0].followers[place]);
    const producerIn = (state: number): Producer => steady ?? applied(industries[state].followers[place]);
    this.latest[leader] = { move, producerIn };
    return producerIn;
  }

  industriesAfter(moves: readonly number[]): (state: number) => Industry {
    return industriesWith(this.everyone.industries, this.replacedBy(moves));
  }

  private replacedBy(moves: readonly number[]): Replacements {
    return new Map(
      this.places.flatMap((place, leader) => (place >= 0 ? [[place, this.producersOf(leader, moves[leader])]] : [])),
    );
  }
}
