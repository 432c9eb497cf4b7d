import { uncertainPartsOf, varies } from '../economics/firm';
import { lastDefinedOutput, PlantCost } from '../economics/plant-cost';
import { shocksIn } from '../formula/graph';
import { InputError, type Path } from '../support/errors';
import { brief } from '../support/numbers';
import { stateReader, type Reader, type SampleReader } from './readers';

/** Every plant's cost and capacity, as a firm that commits sees them. */
export function expectedPlants(reader: SampleReader): PlantCost[] {
  return reader.formulas.model.plants.map((_, plant) => plantCostOf(plant, reader));
}

/** The plants in each state: as `expected`, but for those whose owners observe the shocks. Equal states share one list. */
export function plantsByState(reader: SampleReader, expected: PlantCost[]): (state: number) => PlantCost[] {
  const { formulas } = reader;
  const stated = formulas.model.plants;
  const varying = formulas.observedPlants.filter((plant) => varies(stated[plant]));
  if (varying.length === 0) return () => expected;
  const named = shocksIn(uncertainPartsOf(varying.map((plant) => stated[plant])));
  const known = new Map<string, PlantCost[]>();
  return (state) => {
    const shocks = reader.shocksAt(state);
    const key = named.map((shock) => shocks[shock]).join();
    let plants = known.get(key);
    if (!plants) {
      const inState = stateReader(formulas, shocks);
      known.set(key, (plants = expected.slice()));
      for (const plant of varying) plants[plant] = plantCostOf(plant, inState);
    }
    return plants;
  };
}

/** The error for a capacity or a cost that the shocks make negative. */
export function negativeValue(path: Path, value: number): InputError {
  return InputError.at(
    path,
    `This must be zero or more, but it is ${brief(value, 4)} for some values of the shocks. Truncate the shock, or write max(0, …).`,
  );
}

function plantCostOf(index: number, reader: Reader): PlantCost {
  const { formulas } = reader;
  const { cost, availability, capacity: certain } = formulas.model.plants[index];
  const capacity = availability ? reader.number(availability) : certain;
  if (!(capacity >= 0)) throw negativeValue(['firms', index, 'capacity'], capacity);
  let plant: PlantCost;
  if (cost.form === 'formula') {
    const formula = formulas.costCurve(cost.total);
    const curve = reader.curve(formula, index);
    const limit = [...reader.extremes(formula), curve].reduce((most, one) => lastDefinedOutput(one, most), capacity);
    plant = PlantCost.curved(index, limit, curve);
  } else
    plant = new PlantCost(
      index,
      capacity,
      reader.number(cost.fixed),
      reader.number(cost.marginal),
      reader.number(cost.slope),
    );
  if (Number.isFinite(plant.curve ? plant.fixed : plant.fixed + plant.marginal + plant.slope)) return plant;
  throw InputError.at(
    ['firms', index, 'cost'],
    `The cost has no finite value${plant.curve ? ' at zero output' : ''}. Check that it is defined for every value of the shocks.`,
  );
}
