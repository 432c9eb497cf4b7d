import { surplusUnder } from '../economics/area';
import { partsOf } from '../economics/cost';
import type { Curve } from '../economics/curve';
import { endOf, LinearDemand, type DemandCurve, type DemandEnd } from '../economics/demand-curve';
import { varies } from '../economics/firm';
import { lastDefinedOutput, PlantCost } from '../economics/plant-cost';
import { averageOnce } from '../formula/evaluate';
import { shocksIn, type Expr } from '../formula/graph';
import { Kernel } from '../formula/kernel';
import { forEachPoint, type Sample } from '../sampling/sample';
import { extremePoints } from '../sampling/shocks';
import { InputError } from '../support/errors';
import { lazily } from '../support/memo';
import { best, brief } from '../support/numbers';
import type { MarketFormulas } from './formulas';
import { observersOf, type Market } from './model';
import { surrogateFor, type Surrogate } from './surrogate';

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

/** With more kinks than this, the area under expected demand is quicker found state by state. */
const MOST_KINKS_FOR_ONE_AREA = 16;

/** `surrogateSize` overrides the size of the surrogates' samples. */
export function sampleMarket(formulas: MarketFormulas, sample: Sample, surrogateSize?: number): SampledMarket {
  const { market, hasStates } = formulas;
  averageOnce(formulas.expectations, sample);
  const surrogates: Surrogate[] = [];
  const average: Reader = {
    number: (expr) => (expr.op === 'constant' ? expr.value : formulas.averaged(expr).on(sample)([])[0]),
    curve(expr, plant) {
      const surrogate = hasStates ? undefined : surrogateFor(formulas, expr, plant, sample, surrogateSize);
      if (surrogate) surrogates.push(surrogate);
      return surrogate?.small ?? formulas.curve(expr).onAverage(sample);
    },
    extremes: (expr) => extremeCurves(formulas, expr),
  };
  const plants = market.plants.map((_, plant) => plantCostOf(market, plant, average));
  const states = hasStates
    ? observedStates(formulas, sample, plants)
    : [{ probability: 1, demand: expectedDemand(formulas, sample, average), plants }];
  return { market, sample, states, surrogates };
}

/** Turns expressions into numbers and curves: in expectation, or in one state. */
interface Reader {
  number: (expr: Expr) => number;
  curve: (expr: Expr, plant?: number) => Curve;
  /** Curves whose domains also bound this one's. */
  extremes: (expr: Expr) => Curve[];
}

function readerIn(formulas: MarketFormulas, shocks: ArrayLike<number>): Reader {
  return {
    number: (expr) => (expr.op === 'constant' ? expr.value : formulas.tape(expr).run([], shocks)[0]),
    curve: (expr) => formulas.curve(expr).inState(shocks),
    extremes: () => [],
  };
}

/** An expectation exists only where the formula is defined for every value of the shocks, and no sample holds their ends. */
function extremeCurves(formulas: MarketFormulas, expr: Expr): Curve[] {
  const { uncertainty } = formulas.market;
  const named = shocksIn([expr]);
  const shapes = named.map((shock) => uncertainty.distributions[shock]);
  if (shapes.every(({ isDiscrete }) => isDiscrete) || shapes.some(({ min, max }) => max - min === Infinity)) return [];
  return extremePoints(uncertainty, named)
    .map((point) => formulas.curve(expr).inState(point))
    .filter((curve) => Number.isFinite(curve.at(Number.EPSILON ** 2).value));
}

function plantCostOf(market: Market, index: number, reader: Reader): PlantCost {
  const { cost, availability } = market.plants[index];
  const capacity = availability ? reader.number(availability) : market.plants[index].capacity;
  if (!(capacity >= 0))
    throw InputError.at(
      ['firms', index, 'capacity'],
      `This must be zero or more, but it is ${brief(capacity, 4)} for some values of the shocks. Truncate the shock, or write max(0, …).`,
    );
  let plant: PlantCost;
  if (cost.form === 'formula') {
    const curve = reader.curve(cost.total, index);
    const limit = [...reader.extremes(cost.total), curve].reduce((most, one) => lastDefinedOutput(one, most), capacity);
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

function expectedDemand(formulas: MarketFormulas, sample: Sample, average: Reader): DemandCurve {
  const { market, demand: traits } = formulas;
  const { demand } = market;
  if (demand.form === 'linear')
    return lineOf(
      average.number(demand.intercept),
      average.number(demand.slope),
      demand.slope.random ? ' on average' : '',
    );
  const formula = formulas.curve(traits.price);
  const price = average.curve(traits.price);
  const exact = lazily(() => (formula.hasKinks ? price : formula.onAverage(sample)));
  const area = (total: number): number => {
    if (price.kinks.length <= MOST_KINKS_FOR_ONE_AREA || formulas.isRounded) return surplusUnder(exact(), total);
    let expected = 0;
    forEachPoint(sample, (shocks, weight) => (expected += weight * surplusUnder(formula.inState(shocks), total)));
    return expected;
  };
  return {
    price,
    end: demandEnd(formulas, price, average.extremes),
    hasRegularForm: traits.regularity === 'on-average' && !formulas.isRounded,
    isConcave: traits.isConcave === true && !formulas.isRounded,
    consumerSurplus: (total) =>
      surplusAt(formulas, total, (expr) => formulas.averaged(expr).on(sample)([total])[0], area),
  };
}

function demandIn(formulas: MarketFormulas, shocks: ArrayLike<number>): DemandCurve {
  const price = formulas.curve(formulas.demand.price).inState(shocks);
  return {
    price,
    end: demandEnd(formulas, price, () => []),
    hasRegularForm: formulas.demand.regularity !== undefined,
    isConcave: formulas.demand.isConcave === true,
    consumerSurplus: (total) =>
      surplusAt(
        formulas,
        total,
        (expr) => formulas.tape(expr).run([total], shocks)[0],
        () => surplusUnder(price, total),
      ),
  };
}

function surplusAt(
  { demand }: MarketFormulas,
  total: number,
  evaluate: (expr: Expr) => number,
  area: (total: number) => number,
): number {
  if (total === 0) return 0;
  if (demand.hasInfiniteSurplus) return Infinity;
  const closedForm = demand.surplus ? evaluate(demand.surplus) : NaN;
  return Number.isFinite(closedForm) ? closedForm : area(total);
}

function demandEnd(
  { market, demand }: MarketFormulas,
  price: Curve,
  extremes: Reader['extremes'],
): DemandEnd | undefined {
  if (demand.isCompletelyMonotone) return undefined;
  const top = 2 * market.plants.reduce((total, { count, capacity }) => total + count * capacity, 0);
  const atExtremes = extremes(demand.price).flatMap((curve) => endOf(curve, top) ?? []);
  const own = endOf(price, top);
  return best([...(own ? [own] : []), ...atExtremes.filter(({ reason }) => reason === 'undefined')], ({ at }) => -at);
}

function lineOf(intercept: number, slope: number, where: string): DemandCurve {
  if (!Number.isFinite(intercept + slope))
    throw InputError.at(
      ['demand'],
      'Demand has no finite value. Check that it is defined for every value of the shocks.',
    );
  if (slope >= 0) return new LinearDemand(intercept, slope);
  throw InputError.at(
    ['demand', 'slope'],
    `The slope is ${brief(slope)}${where}, so the price would rise with output. Price is intercept − slope·Q: give a positive slope.`,
  );
}

function observedStates(formulas: MarketFormulas, sample: Sample, expected: PlantCost[]): State[] {
  const points = lazily(() => {
    const listed: Float64Array[] = [];
    forEachPoint(sample, (shocks) => listed.push(shocks));
    return listed;
  });
  const demandAt = observedDemand(formulas, sample, points);
  const plantsAt = observedPlants(formulas, expected, points);
  const states: State[] = [];
  sample.forEachBlock(({ count, weights }) => {
    for (let i = 0; i < count; i++) {
      const probability = weights ? weights[i] : 1 / sample.size;
      states.push({ probability, demand: demandAt(states.length), plants: plantsAt(states.length) });
    }
  });
  return states;
}

function observedDemand(
  formulas: MarketFormulas,
  sample: Sample,
  points: () => Float64Array[],
): (state: number) => DemandCurve {
  const { demand } = formulas.market;
  if (demand.form !== 'linear') {
    const certain = lazily(() => demandIn(formulas, []));
    return formulas.demand.price.random ? (state) => demandIn(formulas, points()[state]) : certain;
  }
  const [intercepts, slopes] = [demand.intercept, demand.slope].map((expr) => columnOf(expr, sample));
  const where = demand.slope.random ? ' in some states that firms observe' : '';
  return (state) => lineOf(intercepts[state], slopes[state], where);
}

function columnOf(expr: Expr, sample: Sample): Float64Array {
  return expr.op === 'constant'
    ? new Float64Array(sample.size).fill(expr.value)
    : new Kernel([expr]).valuesOn(sample, []).values;
}

function observedPlants(
  formulas: MarketFormulas,
  expected: PlantCost[],
  points: () => Float64Array[],
): (state: number) => PlantCost[] {
  const { market } = formulas;
  const varying = observersOf(market)
    .flatMap(({ plants }) => plants)
    .filter((plant) => varies(market.plants[plant]));
  if (varying.length === 0) return () => expected;
  const named = shocksIn(
    varying.flatMap((plant) => [
      ...partsOf(market.plants[plant].cost),
      ...[market.plants[plant].availability ?? []].flat(),
    ]),
  );
  const known = new Map<string, PlantCost[]>();
  return (state) => {
    const shocks = points()[state];
    const key = named.map((shock) => shocks[shock]).join();
    let plants = known.get(key);
    if (!plants) {
      const reader = readerIn(formulas, shocks);
      known.set(key, (plants = expected.slice()));
      for (const plant of varying) plants[plant] = plantCostOf(market, plant, reader);
    }
    return plants;
  };
}
