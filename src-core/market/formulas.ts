import { isUncertain, partsOf } from '../economics/cost';
import { CurveFormula } from '../economics/curve-formula';
import { traitsOf, type DemandTraits } from '../economics/demand';
import { Evaluator } from '../formula/evaluate';
import { shocksIn, type Expr } from '../formula/graph';
import { FINE_ROUNDING, randomKinksIn, roundKinks } from '../formula/round-kinks';
import { Tape } from '../formula/tape';
import { extremePoints } from '../sampling/shocks';
import { separatorFor } from '../smpec/program';
import { memoised } from '../support/memo';
import { observersOf, type Market } from './model';

/** A market's demand and costs, compiled once for use on any sample. */
export class MarketFormulas {
  readonly demand: DemandTraits;
  /** The expectations of all that the firms' decisions depend on. */
  readonly expectations: Expr[];
  /** Whether some firm chooses after the shocks, and has anything to observe. */
  readonly hasStates: boolean;
  /** Whether the answer rests on kinks that were rounded off. */
  readonly isRounded: boolean;
  readonly expected: (expr: Expr) => Expr;
  readonly curve: (expr: Expr) => CurveFormula;
  readonly averaged = memoised((expr: Expr) => new Evaluator([this.expected(expr)]));
  readonly tape = memoised((expr: Expr) => new Tape([expr]));

  constructor(readonly market: Market) {
    const { graph, demand, plants, uncertainty } = market;
    const separator = separatorFor(market);
    // Over discrete shocks the kinks of an expectation are real, and the search follows them exactly.
    const needsRounding = (expr: Expr): boolean =>
      expr.random && shocksIn(randomKinksIn([expr])).some((shock) => !uncertainty.distributions[shock].isDiscrete);
    this.expected = memoised((expr: Expr) =>
      separator.expectation(needsRounding(expr) ? roundKinks(graph, uncertainty, [expr], FINE_ROUNDING)[0] : expr),
    );
    this.demand = traitsOf(graph, demand, (coefficient) => lowestValue(market, coefficient));
    this.curve = memoised(
      (expr: Expr) =>
        new CurveFormula(graph, expr, this.expected(expr), {
          isRounded: needsRounding(expr),
          isCompletelyMonotone: expr === this.demand.price && this.demand.isCompletelyMonotone === true,
        }),
    );

    const parts = demand.form === 'linear' ? [demand.intercept, demand.slope] : [this.demand.price];
    const availabilities: Expr[] = [];
    for (const { cost, availability } of plants) {
      if (isUncertain(cost)) parts.push(...partsOf(cost));
      if (availability) availabilities.push(availability);
    }
    this.expectations = [
      ...parts.filter((expr) => expr.random).map(this.expected),
      ...availabilities.map((expr) => separator.expectation(expr)),
    ];
    const observers = observersOf(market);
    this.hasStates = observers.length > 0 && this.expectations.length > 0;
    const committed = market.leaders
      .filter((firm) => !observers.includes(firm))
      .flatMap((firm) => firm.plants.flatMap((plant) => partsOf(plants[plant].cost)));
    this.isRounded = (this.hasStates ? committed : parts).some(needsRounding);
  }
}

/** The least that an expression in the shocks comes to at their extremes. */
export function lowestValue({ uncertainty }: Pick<Market, 'uncertainty'>, expr: Expr): number {
  const tape = new Tape([expr]);
  return extremePoints(uncertainty, shocksIn([expr])).reduce(
    (least, point) => Math.min(least, tape.run([], point)[0]),
    Infinity,
  );
}
