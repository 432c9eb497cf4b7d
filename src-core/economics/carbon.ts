import type { Graph } from '../formula/graph';
import { withUnitCost, type Cost } from './cost';
import type { Plant } from './firm';

/** The policy on emissions, and the harm that they do. */
export interface Carbon {
  /** What the plants' costs include for each unit emitted. Under a cap it is found in solving. */
  price: number;
  /** On expected emissions. */
  cap?: number;
  /** Of each unit emitted. */
  damage: number;
  /** By plant: its cost before any payment for emissions. */
  resourceCosts: readonly Cost[];
}

/** What a market and a network have in common. `carbon` is absent where a scenario says nothing of emissions. */
export interface Emitting {
  graph: Graph;
  plants: Plant[];
  carbon?: Carbon;
}

/** To a firm a carbon price is one more cost of each unit, so no solver needs to know of it. */
export function atCarbonPrice<Model extends Emitting>(model: Model, price: number): Model {
  const { graph, plants, carbon } = model;
  if (!carbon || carbon.price === price) return model;
  return {
    ...model,
    carbon: { ...carbon, price },
    plants: plants.map((plant, row) => ({
      ...plant,
      cost: withUnitCost(graph, carbon.resourceCosts[row], price * plant.emissions),
    })),
  };
}
