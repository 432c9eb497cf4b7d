import type { DemandCurve } from '../economics/demand-curve';
import type { PlantCost } from '../economics/plant-cost';
import type { Sample } from '../sampling/sample';
import { demandByState, expectedDemand } from '../states/demand';
import { Formulas } from '../states/formulas';
import { expectedPlants, plantsByState } from '../states/plants';
import { SampleReader } from '../states/readers';
import { surrogateFor, type Surrogate } from '../states/surrogate';
import { weaklyMemoised } from '../support/memo';
import { observersOf, type Market } from './model';

/** Demand and costs as the firms know them when they choose. A firm that commits has its expected costs. */
export interface State {
  probability: number;
  demand: DemandCurve;
  /** States with the same costs share one list. */
  plants: readonly PlantCost[];
}

/** A market on one sample, in numbers. */
export interface SampledMarket {
  market: Market;
  sample: Sample;
  /** What followers can tell apart: each point of the sample if they observe the shocks, otherwise one state of expectations. */
  states: State[];
  /** For curves that are costly on this sample. */
  surrogates: Surrogate[];
  /** Set where the surrogates have been corrected at an answer. */
  uncorrected?: SampledMarket;
}

/** A market's demand and costs, compiled once for use on any sample. */
export class MarketFormulas extends Formulas {
  constructor(readonly market: Market) {
    super(market, [market.demand], observersOf(market));
  }
}

/** Under a cap, an answer's market has a carbon price that its task's has not. */
export const formulasOf = weaklyMemoised((market: Market) => new MarketFormulas(market));

interface SampleOptions {
  /** Overrides the size of the surrogates' samples. */
  surrogateSize?: number;
  /** The plants as those who commit saw them on another sample. */
  committed?: readonly PlantCost[];
}

export function sampleMarket(
  formulas: MarketFormulas,
  sample: Sample,
  { surrogateSize, committed }: SampleOptions = {},
): SampledMarket {
  const { market, hasStates, isRounded } = formulas;
  const [demand] = formulas.demands;
  const surrogates: Surrogate[] = [];
  const reader = new SampleReader(formulas, sample, (formula, plant) => {
    const surrogate = hasStates ? undefined : surrogateFor(formulas, formula, plant, sample, surrogateSize);
    if (surrogate) surrogates.push(surrogate);
    return surrogate?.small;
  });
  const reach = 2 * market.plants.reduce((total, { count, capacity }) => total + count * capacity, 0);
  const plants = committed?.slice() ?? expectedPlants(reader);
  if (!hasStates) {
    const state = { probability: 1, demand: expectedDemand(reader, demand, reach, isRounded), plants };
    return { market, sample, states: [state], surrogates };
  }
  const [demandIn, plantsIn] = [demandByState(reader, demand, reach), plantsByState(reader, plants)];
  const states = reader.mapStates((probability, state) => ({
    probability,
    demand: demandIn(state),
    plants: plantsIn(state),
  }));
  return { market, sample, states, surrogates };
}
