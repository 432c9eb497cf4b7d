import { AFTER } from '../economics/curve';
import { varies, type Firm } from '../economics/firm';
import type { PlantCost } from '../economics/plant-cost';
import { RISK_NEUTRAL } from '../economics/risk-attitude';
import { NoAnswer } from '../support/errors';
import { lazily, memoised } from '../support/memo';
import { quoted } from '../support/suggest';
import { convexityOf } from './clearing/forward-regularity';
import { Industry } from './clearing/industry';
import { hasRegularDemand } from './clearing/regularity';
import { CostShapes } from './cost-shapes';
import { firmsOf, type Market } from './model';
import { heedsContracts, type Producer } from './producer';
import type { Profile } from './profile';
import { riskFormulationOf } from './risk/formulation';
import { objectiveOf } from './risk/state-profits';
import { NOTHING_PAYS, searchBoundsOf, type SearchBounds } from './search-bounds';
import type { SampledMarket, State } from './states';
import { Strategy } from './strategy';

/** The part of an economy that expected figures are read from. */
export type EconomyView = Pick<
  Economy,
  'market' | 'whole' | 'states' | 'probabilities' | 'industries' | 'bounds' | 'leaders'
>;

/** Where an economy is a part of another: some of its firms, or one of its states. */
interface Origin {
  whole: Economy;
  state?: number;
  undecided: readonly Firm[];
  leaders: readonly Producer[];
  followersIn: (state: number) => readonly Producer[];
}

/** A sampled market's firms as producers, each with its plants in merit order, and the shapes that the solver relies on. */
export class Economy {
  /** With every firm in it. This is itself, unless it was made by `among`. */
  readonly whole: Economy;
  /** Those that may stay out, and have yet to choose. */
  readonly undecided: readonly Firm[];
  readonly states: readonly State[];
  readonly probabilities: Float64Array;
  readonly bounds: SearchBounds;
  /** No total is larger, even with a leader's largest move on top of the followers' output. */
  readonly reach: number;
  readonly leaders: readonly Producer[];
  /** By state. */
  readonly industries: Industry[];
  /** Whether the followers have one equilibrium in each state, which the first-order conditions describe. */
  readonly isRegular: (state: number) => boolean;
  /** Whether they would if none had sold anything already. */
  readonly isRegularUnhedged: (state: number) => boolean;
  readonly strategy: Strategy;
  private readonly shapes: CostShapes;
  /** Within a state nothing is at risk, and a leader that is out has no place. */
  private readonly forOneState = lazily(() => {
    const { market } = this;
    const leaders = market.leaders
      .filter((_, k) => this.leaders[k].copies > 0)
      .map((firm) => ({ ...firm, attitude: RISK_NEUTRAL }));
    return { market: { ...market, leaders }, leadersIn: this.producersIn(leaders) };
  });

  /** `market` may differ from the sampled one in its taxes, its attitudes to risk, and who leads among those who see the same. */
  constructor(
    readonly sampled: SampledMarket,
    readonly market: Market = sampled.market,
    origin?: Origin,
  ) {
    const { states } = sampled;
    const { whole, state } = origin ?? {};
    this.whole = whole && state === undefined ? whole : this;
    this.undecided = origin?.undecided ?? firmsOf(market).filter(({ mayStayOut }) => mayStayOut);
    this.states = states;
    this.probabilities = whole && state === undefined ? whole.probabilities : probabilitiesOf(states);
    this.bounds = whole?.bounds ?? searchBoundsOf(market, states);
    this.reach = 2 * this.bounds.top;
    this.shapes = whole?.shapes ?? new CostShapes(market, states, this.reach);
    this.leaders = origin?.leaders ?? market.leaders.map((firm) => this.producerOf(firm, states[0].plants));
    const followersIn = origin?.followersIn ?? this.producersIn(market.followers);
    // A leader gets the followers' least. Without one, the largest total is taken.
    const favoursOutput = market.leaders.length === 0;
    this.industries = states.map(
      ({ demand }, own) => new Industry(demand, market.tax, followersIn(own), favoursOutput),
    );

    const isRegular = this.regularity();
    this.isRegularUnhedged = whole ? (own) => whole.isRegularUnhedged(state ?? own) || isRegular(own) : isRegular;
    this.isRegular = this.industries[0].followers.some(heedsContracts)
      ? memoised(
          (own: number) =>
            this.isRegularUnhedged(own) && convexityOf(this.industries[own], this.reach) === 'throughout',
        )
      : this.isRegularUnhedged;
    this.strategy = new Strategy(this, whole && state !== undefined ? { strategy: whole.strategy, state } : undefined);
  }

  /**
   * The same economy with only so many of some firms in it. The plants of one that is out have a count of zero;
   * a follower then leaves the list, and a leader keeps its place.
   */
  among(counts: Iterable<readonly [Firm, number]>): Economy {
    const { market, sampled, whole } = this;
    const plants = market.plants.slice();
    const decided = new Set<Firm>();
    for (const [firm, count] of counts) {
      decided.add(firm);
      for (const plant of firm.plants) if (plants[plant].count !== count) plants[plant] = { ...plants[plant], count };
    }
    const counted = (producer: Producer, firm: Firm): Producer => {
      const copies = plants[firm.plants[0]].count;
      return copies === producer.copies ? producer : { ...producer, copies };
    };
    const present = memoised((all: readonly Producer[]) =>
      all.map((producer, k) => counted(producer, whole.market.followers[k])).filter(({ copies }) => copies > 0),
    );
    const followers = market.followers.filter((firm) => plants[firm.plants[0]].count > 0);
    return new Economy(
      sampled,
      { ...market, plants, followers },
      {
        whole,
        undecided: this.undecided.filter((firm) => !decided.has(firm)),
        leaders: whole.leaders.map((producer, k) => counted(producer, market.leaders[k])),
        followersIn: (state) => present(whole.industries[state].followers),
      },
    );
  }

  /** One state as a market of its own, among the firms that are in, with the leaders at that state's costs. */
  inState(state: number): Economy {
    const { market, leadersIn } = this.forOneState();
    const sampled = { ...this.sampled, states: [{ ...this.states[state], probability: 1 }] };
    const { followers } = this.industries[state];
    return new Economy(sampled, market, {
      whole: this,
      state,
      undecided: [],
      leaders: leadersIn(state),
      followersIn: () => followers,
    });
  }

  get isRegularThroughout(): boolean {
    return this.states.every((_, state) => this.isRegular(state));
  }

  /** False if some cost formula was taken to be convex from a grid alone. Where no output pays, no shape matters. */
  get hasProvedShapes(): boolean {
    return this.bounds.top < NOTHING_PAYS || this.shapes.areProved;
  }

  /** The total at which demand first ends in some state. */
  get end(): number {
    return this.industries.reduce((least, { end }) => Math.min(least, end), Infinity);
  }

  /** The expectation of a figure of each state. */
  expected(figure: (state: number) => number): number {
    return this.probabilities.reduce((total, probability, state) => total + probability * figure(state), 0);
  }

  /** What a firm maximises at a profile. Nothing where that is its expected profit. */
  objectiveOf(profile: Profile, firm: Firm): number | undefined {
    return firm.attitude.isNeutral || this.sampled.sample.size === 1 ? undefined : objectiveOf(this, profile, firm);
  }

  isConvex(plant: PlantCost): boolean {
    return this.shapes.isConvex(plant);
  }

  /** Whether the firm has one reply to each total output, which fails when its marginal cost falls fast. */
  readonly hasOneReply = ({ cost }: Producer): boolean => this.shapes.hasOneReply(cost);

  /** States with the same costs share one list, and a firm whose own costs are the same keeps its producer. */
  private producersIn(firms: readonly Firm[]): (state: number) => readonly Producer[] {
    const { states, market } = this;
    const [first] = states;
    const usual = firms.map((firm) => this.producerOf(firm, first.plants));
    const varying = lazily(() => firms.map(({ plants }) => plants.filter((plant) => varies(market.plants[plant]))));
    const producersWith = memoised((plants: readonly PlantCost[]) => {
      const isUsual = varying().map((own) => own.every((plant) => plants[plant] === first.plants[plant]));
      return isUsual.every(Boolean)
        ? usual
        : firms.map((firm, k) => (isUsual[k] ? usual[k] : this.producerOf(firm, plants)));
    });
    return (state) => (states[state].plants === first.plants ? usual : producersWith(states[state].plants));
  }

  private regularity(): (state: number) => boolean {
    const shapeOf = memoised((followers: readonly Producer[]) => ({
      haveOneReply: followers.every(this.hasOneReply),
      lowestCost: followers.reduce((least, { cost }) => Math.min(least, cost.marginalCost(0, AFTER)), Infinity),
    }));
    const known = new Array<boolean | undefined>(this.states.length);
    const isRegular = ({ demand, followers }: Industry, state: number): boolean => {
      const previous = state > 0 && this.industries[state - 1];
      if (
        previous &&
        previous.followers === followers &&
        (demand.isConcave || previous.demand === demand) &&
        known[state - 1] !== undefined
      )
        return known[state - 1] === true;
      const { haveOneReply, lowestCost } = shapeOf(followers);
      return haveOneReply && hasRegularDemand(this.industries[state], lowestCost, this.reach);
    };
    return (state) => (known[state] ??= isRegular(this.industries[state], state));
  }

  private producerOf(firm: Firm, plants: readonly PlantCost[]): Producer {
    const { name, conduct } = firm;
    const copies = this.market.plants[firm.plants[0]].count;
    const real = this.shapes.costOf(firm, plants);
    const formulation = firm.attitude.isNeutral
      ? undefined
      : riskFormulationOf(this, firm, real, () => this.shapes.hasOneReply(real));
    return {
      name,
      cost: formulation?.cost ?? real,
      copies,
      conduct: conduct < 1 ? conduct : undefined,
      weighting: formulation?.weighting,
      objective: formulation?.objective,
      // With every field present, all producers have one layout, which the innermost loops read faster.
      forward: firm.contracted || undefined,
      branch: undefined,
    };
  }
}

/** Active sets are enumerated only in a single state. */
export function requireOneReplyEach({ industries, hasOneReply }: Economy): void {
  const lists = industries.filter(
    ({ followers }, state) => state === 0 || followers !== industries[state - 1].followers,
  );
  for (const { followers } of lists) {
    const irregular = followers.find((one) => !hasOneReply(one));
    if (irregular)
      throw new NoAnswer(
        'limit',
        `Marginal cost falls for ${quoted(irregular.name)}, so it may have several replies in each state. Such costs can be solved only under the timing "commit".`,
      );
  }
}

function probabilitiesOf(states: readonly State[]): Float64Array {
  const probabilities = new Float64Array(states.length);
  for (let state = 0; state < states.length; state++) probabilities[state] = states[state].probability;
  return probabilities;
}
