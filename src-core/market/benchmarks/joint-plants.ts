import { NonconvexCost } from '../../economics/convex-envelope';
import { partsOf } from '../../economics/cost';
import { AFTER, BEFORE } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { jointCost } from '../../economics/least-cost';
import type { PlantCost } from '../../economics/plant-cost';
import { SinglePlant } from '../../economics/single-plant';
import { memoised } from '../../support/memo';
import type { Industry } from '../clearing/industry';
import { hasRegularDemand } from '../clearing/regularity';
import type { Economy } from '../economy';
import { firmsOf } from '../model';
import type { Producer } from '../producer';
import { bestNonconvexDispatch, type Load, type PlantGroup } from './nonconvex-dispatch';
import { bestConvexOutput, type JointObjective } from './objectives';

/** The best use of some plants in one state, beside a committed output. */
export interface JointOutput {
  total: number;
  producers: readonly Producer[];
  outputs: number[];
  /** Benefit less these plants' costs. Slow under some forms of demand, and seldom needed. */
  value(): number;
  /** The slopes of that value in the committed output. */
  slopeBefore: number;
  slopeAfter: number;
  /** Relaxations solved, where costs are not convex. */
  nodes: number;
}

/** Plants of several firms under one management, in the states that share their costs. */
export class JointPlants {
  /** Set where every plant is convex. */
  readonly cost: FirmCost | undefined;
  private readonly producers: Producer[];
  private readonly members: PlantCost[][] = [];
  private readonly groups: PlantGroup[] = [];
  private readonly hasOnePeak = memoised(
    (industry: Industry) =>
      this.cost !== undefined && hasRegularDemand(industry, this.cost.marginalCost(0, AFTER), this.economy.reach),
  );

  constructor(
    private readonly economy: Economy,
    plants: readonly PlantCost[],
  ) {
    const counts = plants.map(({ index }) => economy.market.plants[index].count);
    this.cost = plants.every((plant) => economy.isConvex(plant)) ? jointCost(plants, economy.reach, counts) : undefined;
    this.producers = this.cost ? [{ name: 'All plants', cost: this.cost, copies: 1 }] : [];
    if (!this.cost) this.groupAlike(plants, counts);
  }

  best(objective: JointObjective, industry: Industry, committed: number, guess: number): JointOutput {
    const { cost, economy } = this;
    const hint = {
      guess,
      reach: economy.reach,
      hasOnePeak:
        objective.isConcave(industry) || (this.hasOnePeak(industry) && objective.keepsOnePeak(industry, economy.reach)),
    };
    if (cost) {
      const output = bestConvexOutput(objective, industry, cost, committed, hint);
      const after = objective.marginal(industry, committed + output, AFTER).value;
      const before = industry.isKink(committed + output)
        ? objective.marginal(industry, committed + output, BEFORE).value
        : after;
      return {
        total: committed + output,
        producers: this.producers,
        outputs: [output],
        value: () => objective.benefit(industry, committed, economy.reach).at(output).value - cost.cost(output),
        // A committed unit is sold, or replaces one of these plants', whichever is worth more.
        slopeBefore: Math.min(before, cost.marginalCost(output, AFTER)),
        slopeAfter: Math.max(after, output > 0 ? cost.marginalCost(output, BEFORE) : -Infinity),
        nodes: 0,
      };
    }
    const { loads, value, nodes } = bestNonconvexDispatch(this.groups, economy.reach, (relaxed, floor) => {
      const output = bestConvexOutput(objective, industry, relaxed, committed + floor, hint);
      return { output, benefit: objective.benefit(industry, committed + floor, economy.reach).at(output).value };
    });
    const total = loads.reduce((made, { copies, output }) => made + copies * output, committed);
    const [slopeBefore, slopeAfter] = ([BEFORE, AFTER] as const).map(
      (side) => objective.marginal(industry, total, side).value,
    );
    return { total, ...this.assigned(loads), value: () => value, slopeBefore, slopeAfter, nodes };
  }

  /** Rows with one non-convex cost and capacity are one group, or the search would try every way of swapping them. */
  private groupAlike(plants: readonly PlantCost[], counts: number[]): void {
    const { economy, groups, members } = this;
    const known = new Map<string, number>();
    plants.forEach((plant, k) => {
      const isConvex = economy.isConvex(plant);
      const key = isConvex
        ? `${k}`
        : [...partsOf(economy.market.plants[plant.index].cost).map(({ id }) => id), plant.limit].join();
      const group = known.get(key) ?? groups.length;
      known.set(key, group);
      groups[group] ??= {
        plant,
        copies: 0,
        nonconvex: isConvex ? undefined : new NonconvexCost(plant, Math.min(plant.limit, economy.reach)),
      };
      groups[group].copies += counts[k];
      (members[group] ??= []).push(plant);
    });
  }

  /** Within a group, the earlier rows get the larger outputs. */
  private assigned(loads: Load[]): Pick<JointOutput, 'producers' | 'outputs'> {
    const { economy, members } = this;
    const [producers, outputs]: [Producer[], number[]] = [[], []];
    const left = members.map((own) => own.map(({ index }) => economy.market.plants[index].count));
    for (const { group, copies, output } of [...loads].sort((a, b) => b.output - a.output)) {
      let wanted = copies;
      members[group].forEach((plant, k) => {
        const taken = Math.min(wanted, left[group][k]);
        if (taken === 0) return;
        wanted -= taken;
        left[group][k] -= taken;
        const cost = new SinglePlant(plant, economy.isConvex(plant), economy.reach);
        producers.push({ name: economy.market.plants[plant.index].name, cost, copies: taken });
        outputs.push(output);
      });
    }
    return { producers, outputs };
  }
}

/** By a state's costs: the plants that can adapt to it. Where all commit, that is every plant. */
export function jointPlantsOf(economy: Economy): (plants: readonly PlantCost[]) => JointPlants {
  const { market, states } = economy;
  const flexible = (states.length > 1 ? market.followers : firmsOf(market))
    .flatMap(({ plants }) => plants)
    .filter((plant) => market.plants[plant].count > 0);
  return memoised(
    (plants) =>
      new JointPlants(
        economy,
        flexible.map((plant) => plants[plant]),
      ),
  );
}
