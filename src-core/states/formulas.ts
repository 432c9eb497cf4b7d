import { partsOf } from '../economics/cost';
import { CurveFormula } from '../economics/curve-formula';
import { traitsOf, type Demand, type DemandTraits } from '../economics/demand';
import { uncertainPartsOf, type Firm, type Plant } from '../economics/firm';
import { Evaluator } from '../formula/evaluate';
import { shocksIn, type Expr, type Graph } from '../formula/graph';
import { needsRounding, withRoundedKinks } from '../formula/round-kinks';
import { Tape } from '../formula/tape';
import { extremePoints, type Uncertainty } from '../sampling/shocks';
import { separatorFor } from '../smpec/program';
import { lazily, memoised } from '../support/memo';

/** What a market and a network have in common. */
export interface Model {
  graph: Graph;
  uncertainty: Uncertainty;
  plants: readonly Plant[];
}

/** One market's demand, compiled. */
export interface DemandFormula extends DemandTraits {
  stated: Demand;
  /** The price as a curve. Linear demand never needs it. */
  curve: () => CurveFormula;
}

/** Demands and costs, compiled once for use on any sample. */
export class Formulas {
  readonly demands: DemandFormula[];
  /** The plants whose owners choose after the shocks are known. */
  readonly observedPlants: number[];
  /** The expectations of all that the firms' decisions depend on. */
  readonly expectations: Expr[];
  /** Whether some firm chooses after the shocks, and has anything to observe. */
  readonly hasStates: boolean;
  /** Whether the answer rests on kinks that were smoothed. */
  readonly isRounded: boolean;
  readonly expected: (expr: Expr) => Expr;
  readonly costCurve = memoised((total: Expr) => this.compile(total, false));
  readonly averaged = memoised((expr: Expr) => new Evaluator([this.expected(expr)]));
  readonly tape = memoised((expr: Expr) => new Tape([expr]));

  /** `others` are any further expressions that the firms' decisions depend on, such as the costs of routes. */
  constructor(
    readonly model: Model,
    demands: readonly Demand[],
    observers: readonly Firm[],
    others: readonly Expr[] = [],
  ) {
    const { graph, plants } = model;
    const separator = separatorFor(model);
    this.expected = memoised((expr: Expr) => separator.expectation(withRoundedKinks(model, expr)));
    this.demands = demands.map((stated) => {
      const traits = traitsOf(graph, stated, (coefficient) => lowestValue(model, coefficient));
      return { ...traits, stated, curve: lazily(() => this.compile(traits.price, traits.isCompletelyMonotone)) };
    });
    this.observedPlants = observers.flatMap((firm) => firm.plants);

    const parts = [
      ...this.demands.flatMap(({ stated, price }) =>
        stated.form === 'linear' ? [stated.intercept, stated.slope] : price,
      ),
      ...uncertainPartsOf(plants),
      ...others,
    ];
    this.expectations = parts.filter((expr) => expr.random).map(this.expected);
    this.hasStates = observers.length > 0 && this.expectations.length > 0;
    this.isRounded = (this.hasStates ? this.committedCosts() : parts).some((expr) => this.needsRounding(expr));
  }

  /** Whether the expectation of this expression is taken with its kinks smoothed. */
  needsRounding(expr: Expr): boolean {
    return needsRounding(this.model.uncertainty, expr);
  }

  private committedCosts(): Expr[] {
    const observed = new Set(this.observedPlants);
    return this.model.plants.flatMap(({ cost }, plant) => (observed.has(plant) ? [] : partsOf(cost)));
  }

  private compile(expr: Expr, isCompletelyMonotone = false): CurveFormula {
    const isRounded = this.needsRounding(expr);
    return new CurveFormula(this.model.graph, expr, this.expected(expr), { isRounded, isCompletelyMonotone });
  }
}

/** The least that an expression in the shocks comes to at their extremes. */
export function lowestValue({ uncertainty }: Pick<Model, 'uncertainty'>, expr: Expr): number {
  const tape = new Tape([expr]);
  return extremePoints(uncertainty, shocksIn([expr])).reduce(
    (least, point) => Math.min(least, tape.run([], point)[0]),
    Infinity,
  );
}
