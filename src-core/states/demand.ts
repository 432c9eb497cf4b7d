import { surplusUnder } from '../economics/area';
import type { Curve } from '../economics/curve';
import { endOf, LinearDemand, type DemandCurve, type DemandEnd } from '../economics/demand-curve';
import type { Expr } from '../formula/graph';
import { roundingKeepsConcavity } from '../formula/round-kinks';
import { forEachPoint } from '../sampling/sample';
import { InputError } from '../support/errors';
import { lazily } from '../support/memo';
import { best, brief } from '../support/numbers';
import type { DemandFormula } from './formulas';
import type { SampleReader } from './readers';

/** With more kinks than this, the area under expected demand is quicker found state by state. */
const MOST_KINKS_FOR_ONE_AREA = 16;

/**
 * Demand as a firm that commits sees it. A formula is checked to be a demand curve up to a total of `reach`.
 * With `isRounded`, only a shape that rounding keeps is claimed.
 */
export function expectedDemand(
  reader: SampleReader,
  demand: DemandFormula,
  reach: number,
  isRounded: boolean,
): DemandCurve {
  const { formulas, sample } = reader;
  const { stated } = demand;
  if (stated.form === 'linear')
    return lineOf(
      reader.number(stated.intercept),
      reader.number(stated.slope),
      stated.slope.random ? ' on average' : '',
    );
  const formula = demand.curve();
  const price = reader.curve(formula);
  const exact = lazily(() => (formula.hasKinks ? price : formula.onAverage(sample)));
  const area = (total: number): number => {
    if (price.kinks.length <= MOST_KINKS_FOR_ONE_AREA || isRounded) return surplusUnder(exact(), total);
    let expected = 0;
    forEachPoint(sample, (shocks, weight) => (expected += weight * surplusUnder(formula.inState(shocks), total)));
    return expected;
  };
  return {
    price,
    end: demand.isCompletelyMonotone ? undefined : earliestEnd(price, reader.extremes(formula), reach),
    hasRegularForm: demand.regularity === 'on-average' && !isRounded,
    isConcave: demand.isConcave === true && (!isRounded || roundingKeepsConcavity(formulas.model.graph, demand.price)),
    consumerSurplus: (total) =>
      surplusAt(demand, total, (expr) => formulas.averaged(expr).on(sample)([total])[0], area),
  };
}

/** Demand in each state, as a firm that observes the shocks sees it. */
export function demandByState(
  reader: SampleReader,
  demand: DemandFormula,
  reach: number,
): (state: number) => DemandCurve {
  const { stated } = demand;
  if (stated.form === 'linear') {
    const [intercepts, slopes] = [reader.column(stated.intercept), reader.column(stated.slope)];
    const where = stated.slope.random ? ' in some states that firms observe' : '';
    return (state) => lineOf(intercepts[state], slopes[state], where);
  }
  const curveAt = (shocks: ArrayLike<number>): DemandCurve => {
    const price = demand.curve().inState(shocks);
    return {
      price,
      end: demand.isCompletelyMonotone ? undefined : endOf(price, reach),
      hasRegularForm: demand.regularity !== undefined,
      isConcave: demand.isConcave === true,
      consumerSurplus: (total) =>
        surplusAt(
          demand,
          total,
          (expr) => reader.formulas.tape(expr).run([total], shocks)[0],
          () => surplusUnder(price, total),
        ),
    };
  };
  return demand.price.random ? (state) => curveAt(reader.shocksAt(state)) : lazily(() => curveAt([]));
}

/** By the form's own formula where it has one, and otherwise as an area. */
function surplusAt(
  demand: DemandFormula,
  total: number,
  evaluate: (expr: Expr) => number,
  area: (total: number) => number,
): number {
  if (total === 0) return 0;
  if (demand.hasInfiniteSurplus) return Infinity;
  const closedForm = demand.surplus ? evaluate(demand.surplus) : NaN;
  return Number.isFinite(closedForm) ? closedForm : area(total);
}

/** Expected demand ends where it stops falling, or sooner if it is undefined at an extreme of the shocks. */
function earliestEnd(price: Curve, extremes: readonly Curve[], reach: number): DemandEnd | undefined {
  const atExtremes = extremes.flatMap((curve) => endOf(curve, reach) ?? []);
  const own = endOf(price, reach);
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
