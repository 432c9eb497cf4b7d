import { AFTER } from '../economics/curve';
import type { Firm } from '../economics/firm';
import type { FirmCost } from '../economics/firm-cost';
import { jointCost } from '../economics/least-cost';
import type { PlantCost } from '../economics/plant-cost';
import { SinglePlant } from '../economics/single-plant';
import { NoAnswer } from '../support/errors';
import { lazily, memoised } from '../support/memo';
import { quoted } from '../support/suggest';
import { Industry } from './followers/industry';
import type { Producer } from './followers/producer';
import { hasRegularDemand } from './followers/regularity';
import type { Market } from './model';
import { NOTHING_PAYS, searchBoundsOf, type SearchBounds } from './search-bounds';
import type { SampledMarket, State } from './states';

/** The part of an economy that expected figures are read from. */
export type Scene = Pick<Economy, 'market' | 'states' | 'probabilities' | 'industries' | 'bounds' | 'leaders'>;

/** A sampled market's firms as producers, each with its plants in merit order, and the shapes that the solver relies on. */
export class Economy {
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

  private readonly convexity = memoised((plant: PlantCost) => plant.risesAgainst(0, this.reach));
  private readonly curvedPlants = new Set<PlantCost>();
  private readonly leastDemandSlope = lazily(
    () =>
      this.states.reduce((least, { demand }) => Math.min(least, demand.line?.slope ?? 0), Infinity) *
      (1 - this.market.tax.adValorem),
  );
  /** By plant. */
  private readonly conducts = lazily(() => {
    const conducts = this.market.plants.map(() => 1);
    for (const { plants, conduct } of this.market.followers) for (const plant of plants) conducts[plant] = conduct;
    return conducts;
  });
  private readonly risesAgainstDemand = memoised((plant: PlantCost) => {
    const slope = this.leastDemandSlope() * this.conducts()[plant.index];
    return slope > 0 ? plant.risesAgainst(slope, this.reach) : this.convexity(plant);
  });

  /** `market` may differ from the sampled one in its taxes, and, with one state, in who leads. */
  constructor(
    readonly sampled: SampledMarket,
    readonly market: Market = sampled.market,
  ) {
    const { states } = sampled;
    this.states = states;
    this.probabilities = new Float64Array(states.length);
    for (let state = 0; state < states.length; state++) this.probabilities[state] = states[state].probability;
    this.bounds = searchBoundsOf(market, states);
    this.reach = 2 * this.bounds.top;

    const [first] = states;
    this.leaders = market.leaders.map((firm) => this.producerOf(firm, first.plants));
    const usual = market.followers.map((firm) => this.producerOf(firm, first.plants));
    const followersWith = memoised((plants: readonly PlantCost[]) =>
      market.followers.map((firm, k) =>
        firm.plants.every((plant) => plants[plant] === first.plants[plant]) ? usual[k] : this.producerOf(firm, plants),
      ),
    );
    // A leader gets the followers' least. Without one, the largest total is taken.
    const favoursOutput = market.leaders.length === 0;
    this.industries = states.map(
      ({ demand, plants }) =>
        new Industry(demand, market.tax, plants === first.plants ? usual : followersWith(plants), favoursOutput),
    );

    const shapeOf = memoised((followers: readonly Producer[]) => ({
      haveOneReply: followers.every(this.hasOneReply),
      lowestCost: followers.reduce((least, { cost }) => Math.min(least, cost.marginalCost(0, AFTER)), Infinity),
    }));
    const known = new Array<boolean | undefined>(states.length);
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
    this.isRegular = (state) => (known[state] ??= isRegular(this.industries[state], state));
  }

  /** False if some cost formula was taken to be convex from a grid alone. */
  get hasProvedShapes(): boolean {
    // Where no output pays at all, no shape matters.
    if (this.bounds.top < NOTHING_PAYS) return true;
    return [...this.curvedPlants].every((plant) => {
      const shape = this.isConvex(plant) ? this.convexity(plant) : this.risesAgainstDemand(plant);
      return shape.isProved || !shape.rises;
    });
  }

  isConvex(plant: PlantCost): boolean {
    return plant.curve ? this.convexity(plant).rises : plant.slope >= 0 || plant.limit === 0;
  }

  /** Whether the firm has one reply to each total output, which fails when its marginal cost falls fast. */
  readonly hasOneReply = ({ cost }: Producer): boolean =>
    cost.isConvex || this.risesAgainstDemand(cost.plants[0]).rises;

  private producerOf(firm: Firm, plants: readonly PlantCost[]): Producer {
    const { name, conduct } = firm;
    const copies = this.market.plants[firm.plants[0]].count;
    return { name, cost: this.costOf(firm, plants), copies, conduct: conduct < 1 ? conduct : undefined };
  }

  private costOf(firm: Firm, all: readonly PlantCost[]): FirmCost {
    const first = all[firm.plants[0]];
    if (firm.plants.length === 1 && !first.curve) return new SinglePlant(first, this.isConvex(first), this.reach);
    const plants = firm.plants.map((plant) => all[plant]);
    for (const plant of plants) if (plant.curve) this.curvedPlants.add(plant);
    if (plants.every((plant) => this.isConvex(plant)))
      return jointCost(
        plants,
        plants.map(() => 1),
        this.reach,
      );
    if (plants.length === 1) return new SinglePlant(first, false, this.reach);
    throw new NoAnswer(
      'limit',
      `${quoted(firm.name)} has several plants, and marginal cost falls in at least one. The cheapest way to share output between such plants cannot be guaranteed. Describe the firm by one cost formula instead.`,
    );
  }
}
