import type { Firm } from '../economics/firm';
import { jointCost } from '../economics/least-cost';
import { SinglePlant } from '../economics/single-plant';
import { NoAnswer } from '../support/errors';
import { quoted } from '../support/suggest';
import type { Market } from './model';
import type { Producer } from './producer';

/** The plant that a firm builds, its place among the firm's own, and the cost of a unit. */
interface BuiltPlant {
  plant: number;
  unit: number;
  unitCost: number;
}

export function withBuiltPlant(
  producer: Producer,
  { unit, unitCost }: BuiltPlant,
  capacity: number,
  reach: number,
): Producer {
  const { name, cost } = producer;
  if (!cost.isConvex)
    throw new NoAnswer(
      'limit',
      `Marginal cost falls for ${quoted(name)}, which cannot be solved for a firm that builds capacity.`,
    );
  const plants = cost.plants.map((plant, k) => (k === unit ? plant.builtTo(capacity, unitCost) : plant));
  return {
    ...producer,
    cost:
      plants.length === 1 && !plants[0].curve
        ? new SinglePlant(plants[0], true, reach)
        : jointCost(plants, reach, cost.weights),
  };
}

export function builtPlantsOf({ plants }: Market, builders: readonly Firm[]): BuiltPlant[] {
  return builders.map((firm) => {
    const unit = firm.plants.findIndex((plant) => plants[plant].capacityCost !== undefined);
    return { plant: firm.plants[unit], unit, unitCost: plants[firm.plants[unit]].capacityCost ?? NaN };
  });
}
