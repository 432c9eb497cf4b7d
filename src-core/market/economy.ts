import { AFTER } from '../economics/curve';
import type { Firm } from '../economics/firm';
import type { PlantCost } from '../economics/plant-cost';
import { memoised } from '../support/memo';
import { CostShapes } from './cost-shapes';
import { Industry } from './followers/industry';
import type { Producer } from './followers/producer';
import { hasRegularDemand } from './followers/regularity';
import type { Market } from './model';
import { NOTHING_PAYS, searchBoundsOf, type SearchBounds } from './search-bounds';
import type { SampledMarket, State } from './states';

/** The part of an economy that expected figures are read from. */
export type Scene = Pick<
  Economy,
  'market' | 'whole' | 'states' | 'probabilities' | 'industries' | 'bounds' | 'leaders'
>;

/** A sampled market's firms as producers, each with its plants in merit order, and the shapes that the solver relies on. */
export class Economy {
  /** With every firm in it. This is itself, unless it was made by `among`. */
  readonly whole: Economy;
  readonly states: readonly State[];
  readonly probabilities: Float64Array;
  readonly bounds: SearchBounds;
  /** No total is larger, even with a leader's largest move on top of the followers' output. */
  readonly reach: number;
  readonly leaders: Producer[];
  /** By state. */
  readonly industries: Industry[];
  /** Whether the followers have one equilibrium in each state, which the first-order conditions describe. */
  readonly isRegular: (state: number) => boolean;
  private readonly shapes: CostShapes;

  /** `market` may differ from the sampled one in its taxes, and, with one state, in who leads. */
  constructor(
    readonly sampled: SampledMarket,
    readonly market: Market = sampled.market,
    whole?: Economy,
  ) {
    const { states } = sampled;
    this.whole = whole ?? this;
    this.states = states;
    this.probabilities = whole?.probabilities ?? probabilitiesOf(states);
    this.bounds = whole?.bounds ?? searchBoundsOf(market, states);
    this.reach = 2 * this.bounds.top;
    this.shapes = whole?.shapes ?? new CostShapes(market, states, this.reach);
    this.leaders = market.leaders.map((firm, k) =>
      whole ? this.counted(whole.leaders[k], firm) : this.producerOf(firm, states[0].plants),
    );
    const followersIn = whole ? this.followersFrom(whole) : this.ownFollowers();
    // A leader gets the followers' least. Without one, the largest total is taken.
    const favoursOutput = market.leaders.length === 0;
    this.industries = states.map(
      ({ demand }, state) => new Industry(demand, market.tax, followersIn(state), favoursOutput),
    );
    const isRegular = this.regularity();
    this.isRegular = whole ? (state) => whole.isRegular(state) || isRegular(state) : isRegular;
  }

  /**
   * The same economy with only so many of some firms in it. The plants of one that is out have a count of zero;
   * a follower then leaves the list, and a leader keeps its place.
   */
  among(counts: Iterable<readonly [Firm, number]>): Economy {
    const { market, sampled, whole } = this;
    const plants = market.plants.slice();
    for (const [firm, count] of counts)
      for (const plant of firm.plants) if (plants[plant].count !== count) plants[plant] = { ...plants[plant], count };
    const followers = market.followers.filter((firm) => plants[firm.plants[0]].count > 0);
    return new Economy(sampled, { ...market, plants, followers }, whole);
  }

  get isRegularThroughout(): boolean {
    return this.states.every((_, state) => this.isRegular(state));
  }

  /** False if some cost formula was taken to be convex from a grid alone. Where no output pays, no shape matters. */
  get hasProvedShapes(): boolean {
    return this.bounds.top < NOTHING_PAYS || this.shapes.areProved;
  }

  isConvex(plant: PlantCost): boolean {
    return this.shapes.isConvex(plant);
  }

  /** Whether the firm has one reply to each total output, which fails when its marginal cost falls fast. */
  readonly hasOneReply = ({ cost }: Producer): boolean => this.shapes.hasOneReply(cost);

  private ownFollowers(): (state: number) => readonly Producer[] {
    const { market, states } = this;
    const [first] = states;
    const usual = market.followers.map((firm) => this.producerOf(firm, first.plants));
    const followersWith = memoised((plants: readonly PlantCost[]) =>
      market.followers.map((firm, k) =>
        firm.plants.every((plant) => plants[plant] === first.plants[plant]) ? usual[k] : this.producerOf(firm, plants),
      ),
    );
    return (state) => (states[state].plants === first.plants ? usual : followersWith(states[state].plants));
  }

  private followersFrom({ market, industries }: Economy): (state: number) => readonly Producer[] {
    const present = memoised((all: readonly Producer[]) =>
      all.map((producer, k) => this.counted(producer, market.followers[k])).filter(({ copies }) => copies > 0),
    );
    return (state) => present(industries[state].followers);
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
    return { name, cost: this.shapes.costOf(firm, plants), copies, conduct: conduct < 1 ? conduct : undefined };
  }

  private counted(producer: Producer, firm: Firm): Producer {
    const copies = this.market.plants[firm.plants[0]].count;
    return copies === producer.copies ? producer : { ...producer, copies };
  }
}

function probabilitiesOf(states: readonly State[]): Float64Array {
  const probabilities = new Float64Array(states.length);
  for (let state = 0; state < states.length; state++) probabilities[state] = states[state].probability;
  return probabilities;
}
