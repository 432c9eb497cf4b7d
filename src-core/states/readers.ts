import type { Curve } from '../economics/curve';
import type { CurveFormula } from '../economics/curve-formula';
import { averageOnce } from '../formula/evaluate';
import { shocksIn, type Expr } from '../formula/graph';
import { Kernel } from '../formula/kernel';
import { forEachPoint, type Sample } from '../sampling/sample';
import { extremePoints } from '../sampling/shocks';
import { lazily } from '../support/memo';
import type { Formulas } from './formulas';

/** Turns formulas into numbers and curves: in expectation, or in one state. */
export interface Reader {
  readonly formulas: Formulas;
  number(expr: Expr): number;
  /** `plant` is absent for demand. */
  curve(formula: CurveFormula, plant?: number): Curve;
  /** Curves whose domains also bound this one's. */
  extremes(formula: CurveFormula): Curve[];
}

/** A cheaper curve to use in place of an expectation, if there is one. */
export type StandIn = (formula: CurveFormula, plant: number | undefined) => Curve | undefined;

/** Reads formulas in expectation over a sample, and gives what reads them at each of its points. */
export class SampleReader implements Reader {
  private readonly points = lazily(() => {
    const listed: Float64Array[] = [];
    forEachPoint(this.sample, (shocks) => listed.push(shocks));
    return listed;
  });

  constructor(
    readonly formulas: Formulas,
    readonly sample: Sample,
    private readonly standIn?: StandIn,
  ) {
    averageOnce(formulas.expectations, sample);
  }

  number(expr: Expr): number {
    return expr.op === 'constant' ? expr.value : this.formulas.averaged(expr).on(this.sample)([])[0];
  }

  curve(formula: CurveFormula, plant?: number): Curve {
    return this.standIn?.(formula, plant) ?? formula.onAverage(this.sample);
  }

  /** An expectation exists only where the formula is defined for every value of the shocks, and no sample holds their ends. */
  extremes(formula: CurveFormula): Curve[] {
    const { uncertainty } = this.formulas.model;
    const named = shocksIn([formula.expr]);
    const shapes = named.map((shock) => uncertainty.distributions[shock]);
    if (shapes.every(({ isDiscrete }) => isDiscrete) || shapes.some(({ min, max }) => max - min === Infinity))
      return [];
    return extremePoints(uncertainty, named)
      .map((point) => formula.inState(point))
      .filter((curve) => Number.isFinite(curve.at(Number.EPSILON ** 2).value));
  }

  /** Makes a state of each point of the sample. */
  mapStates<State>(make: (probability: number, state: number) => State): State[] {
    const { sample } = this;
    const states: State[] = [];
    sample.forEachBlock(({ count, weights }) => {
      for (let i = 0; i < count; i++) states.push(make(weights ? weights[i] : 1 / sample.size, states.length));
    });
    return states;
  }

  /** An expression's value in each state. */
  column(expr: Expr): Float64Array {
    return expr.op === 'constant'
      ? new Float64Array(this.sample.size).fill(expr.value)
      : new Kernel([expr]).valuesOn(this.sample, []).values;
  }

  shocksAt(state: number): Float64Array {
    return this.points()[state];
  }
}

/** Reads formulas at one value of the shocks. */
export function stateReader(formulas: Formulas, shocks: ArrayLike<number>): Reader {
  return {
    formulas,
    number: (expr) => (expr.op === 'constant' ? expr.value : formulas.tape(expr).run([], shocks)[0]),
    curve: (formula) => formula.inState(shocks),
    extremes: () => [],
  };
}
