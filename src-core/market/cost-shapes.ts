import type { Firm } from '../economics/firm';
import type { FirmCost } from '../economics/firm-cost';
import { jointCost } from '../economics/least-cost';
import type { PlantCost } from '../economics/plant-cost';
import { SinglePlant } from '../economics/single-plant';
import { NoAnswer } from '../support/errors';
import { lazily, memoised } from '../support/memo';
import { quoted } from '../support/suggest';
import { SAME_SLOPE } from './clearing/nonconcave/flat-replies';
import type { Market } from './model';
import type { State } from './states';

/** What the solver relies on in each plant's cost up to `reach`, found once for each. */
export class CostShapes {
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
    return slope > 0 ? plant.risesAgainst(slope * (1 - SAME_SLOPE), this.reach) : this.convexity(plant);
  });

  constructor(
    private readonly market: Market,
    private readonly states: readonly State[],
    private readonly reach: number,
  ) {}

  /** False if some cost formula was taken to be convex from a grid alone. */
  get areProved(): boolean {
    return [...this.curvedPlants].every((plant) => {
      const shape = this.isConvex(plant) ? this.convexity(plant) : this.risesAgainstDemand(plant);
      return shape.isProved || !shape.rises;
    });
  }

  isConvex(plant: PlantCost): boolean {
    return plant.curve ? this.convexity(plant).rises : plant.slope >= 0 || plant.limit === 0;
  }

  hasOneReply(cost: FirmCost): boolean {
    return cost.isConvex || this.risesAgainstDemand(cost.plants[0]).rises;
  }

  costOf(firm: Firm, all: readonly PlantCost[]): FirmCost {
    const first = all[firm.plants[0]];
    if (firm.plants.length === 1 && !first.curve) return new SinglePlant(first, this.isConvex(first), this.reach);
    const plants = firm.plants.map((plant) => all[plant]);
    for (const plant of plants) if (plant.curve) this.curvedPlants.add(plant);
    if (plants.every((plant) => this.isConvex(plant))) return jointCost(plants, this.reach);
    if (plants.length === 1) return new SinglePlant(first, false, this.reach);
    throw new NoAnswer(
      'limit',
      `${quoted(firm.name)} has several plants, and marginal cost falls in at least one. The cheapest way to share output between such plants cannot be guaranteed. Describe the firm by one cost formula instead.`,
    );
  }
}
