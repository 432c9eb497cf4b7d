import { InputError } from '../support/errors';
import { averageOnce, Evaluator, type Evaluate } from '../formula/evaluate';
import { shocksIn, type Expr } from '../formula/graph';
import { FINE_ROUNDING, randomKinksIn, roundKinks } from '../formula/round-kinks';
import { needsPasses } from '../formula/separate';
import { Tape } from '../formula/tape';
import { brief } from '../support/numbers';
import { forEachPoint, pilotOf, type Sample } from '../sampling/sample';
import { extremePoints } from '../sampling/shocks';
import { separatorFor } from '../smpec/program';
import { AnchoredCurve } from './anchored-curve';
import { integral, surplusUnder } from '../economics/area';
import { evaluatedCurve, straightDemand, type Curve, type DemandCurve } from '../economics/curve';
import { curveOf, hasKinks, partsOf, priceOf, surplusOf } from './expressions';
import { Firm } from '../economics/firm';
import { Industry } from './followers/industry';
import type { Market, Owner } from './model';
import { Plant } from '../economics/plant';

export interface State {
  industry: Industry;
  weight: number;
}

/** A market on one sample, in numbers. */
export interface Economy {
  market: Market;
  /** What followers can tell apart: each sample point if they observe the shocks, otherwise one state of expectations. */
  states: State[];
  /** With expected costs, since it always commits before the shocks. */
  leader: Firm | undefined;
  /** Stand-ins for curves that are costly on this sample; `row` is absent for demand. */
  standIns: { curve: AnchoredCurve; row?: number }[];
}

/** A cost curve is read many times for each reading of demand, so its stand-in is smaller. */
const DEMAND_PILOT = 512;
const COST_PILOT = 32;
const MEDIUM_SAMPLE = 2 ** 15;

/** Each row's output in each state. */
export type Play = Float64Array[];

export function firmOf({ rows }: Market, owner: Owner, plants: Plant[]): Firm {
  return new Firm(
    owner.name,
    owner.rows.map((row) => plants[row]),
    rows[owner.rows[0]].count,
  );
}

/** Turns expressions into numbers and curves: in expectation, or in one state. */
interface Reader {
  number: (expr: Expr) => number;
  evaluate: (expr: Expr) => Evaluate;
  curve: (expr: Expr, row?: number) => Curve;
  /** Consumer surplus by its formula, where a pass for the demand curve has already given it. */
  knownSurplus?: (total: number) => number | undefined;
}

export class EconomyBuilder {
  /** The expectations of all that the firms' decisions depend on. */
  readonly expectations: Expr[];
  /** Whether the followers have anything to observe. */
  readonly hasStates: boolean;
  /** Whether the answer rests on kinks that were rounded off. */
  readonly isRounded: boolean;
  private readonly price: Expr;
  private readonly surplus: Expr | undefined;
  private readonly hasInfiniteSurplus: boolean;
  private readonly expected: (expr: Expr) => Expr;
  private readonly curveParts: (expr: Expr) => Expr[];
  private readonly evaluator = once((exprs: Expr[]) => new Evaluator(exprs));
  private readonly tape = once((exprs: Expr[]) => new Tape(exprs));
  private readonly alone = once((expr: Expr) => [expr]);

  constructor(readonly market: Market) {
    const { graph, demand, rows } = market;
    const separator = separatorFor(market);
    // Over discrete shocks the kinks of an expectation are real, and the search follows them exactly.
    const blurs = (expr: Expr): boolean =>
      shocksIn(randomKinksIn([expr])).some((shock) => !market.uncertainty.distributions[shock].isDiscrete);
    this.expected = once((expr: Expr) =>
      separator.expectation(blurs(expr) ? roundKinks(graph, market.uncertainty, [expr], FINE_ROUNDING)[0] : expr),
    );
    // In one state every kink is sharp; in an expectation, those that were rounded are gone.
    this.curveParts = once((expr: Expr) => curveOf(graph, expr, (kink) => expr.random || !blurs(kink)));
    this.price = priceOf(graph, demand);
    this.surplus = surplusOf(graph, demand);
    this.hasInfiniteSurplus = demand.form === 'isoelastic' && lowestValue(market, demand.elasticity) <= 1;
    const priceParts = demand.form === 'linear' ? [demand.intercept, demand.slope] : [this.price];
    const parts = [...priceParts];
    for (const { cost } of rows) for (const part of partsOf(cost)) if (part.random) parts.push(part);
    this.expectations = parts.filter((expr) => expr.random).map(this.expected);
    this.hasStates = market.followersObserve && market.followers.length > 0 && this.expectations.length > 0;
    const averaged = this.hasStates ? (market.leader?.rows ?? []).flatMap((row) => partsOf(rows[row].cost)) : parts;
    this.isRounded = averaged.some(blurs);
  }

  /** `pilotSize` overrides the size of the stand-ins' samples. */
  on(sample: Sample, pilotSize?: number): Economy {
    const { market } = this;
    const standIns: Economy['standIns'] = [];
    averageOnce(this.expectations, sample);
    const average = this.averaging(sample, standIns, pilotSize);
    const plants = market.rows.map((_, row) => this.plant(row, average));
    const followers = market.followers.map((owner) => firmOf(market, owner, plants));
    const leader = market.leader && firmOf(market, market.leader, plants);
    if (!this.hasStates)
      return {
        market,
        leader,
        standIns,
        states: [{ industry: new Industry(this.demand(average), market.tax, plants, followers), weight: 1 }],
      };

    const isRandom = market.rows.map(({ cost }) => partsOf(cost).some((part) => part.random));
    const hasRandomCosts = isRandom.includes(true);
    const states: State[] = [];
    forEachPoint(sample, (shocks, weight) => {
      const reader = this.observing(shocks);
      const own = hasRandomCosts
        ? plants.map((plant, row) => (isRandom[row] ? this.plant(row, reader) : plant))
        : plants;
      const firms = hasRandomCosts
        ? market.followers.map((owner, k) =>
            owner.rows.some((row) => isRandom[row]) ? firmOf(market, owner, own) : followers[k],
          )
        : followers;
      states.push({ industry: new Industry(this.demand(reader), market.tax, own, firms), weight });
    });
    return { market, leader, standIns, states };
  }

  private averaging(sample: Sample, standIns: Economy['standIns'], pilotSize?: number): Reader {
    const curveOn = (expr: Expr, points: Sample): Curve =>
      evaluatedCurve(this.evaluator(this.curveParts(this.expected(expr))).on(points));
    const evaluate = (expr: Expr): Evaluate => this.evaluator(this.alone(this.expected(expr))).on(sample);
    const medium =
      pilotSize === undefined && sample.size >= 8 * MEDIUM_SAMPLE ? pilotOf(sample, MEDIUM_SAMPLE) : sample;
    let last: { total: number; surplus: number } | undefined;
    // Surplus shares its costly terms with the price, so it rides along instead of taking a pass of its own.
    const demandOn = (surplus: Expr): Curve => {
      const both = this.evaluator([...this.curveParts(this.expected(this.price)), this.expected(surplus)]).on(sample);
      return evaluatedCurve((variables) => {
        const values = both(variables);
        last = { total: variables[0], surplus: values[4] };
        return values.subarray(0, 4);
      });
    };
    return {
      evaluate,
      knownSurplus(total) {
        const demand = standIns.find(({ row }) => row === undefined)?.curve;
        if (!demand || !last || Math.abs(total - last.total) > 1e-4 * total) return undefined;
        return last.surplus - integral((quantity) => quantity * demand.at(quantity).slope, last.total, total);
      },
      number: (expr) => (expr.op === 'constant' ? expr.value : evaluate(expr)([])[0]),
      curve: (expr, row) => {
        // A correction at one point cannot carry a small sample's kinks over to a large one's.
        const pilot =
          this.hasStates || hasKinks(expr)
            ? sample
            : pilotOf(sample, pilotSize ?? (row === undefined ? DEMAND_PILOT : COST_PILOT));
        if (pilot === sample || !needsPasses([this.expected(expr)])) return curveOn(expr, sample);
        const large = row === undefined && this.surplus ? demandOn(this.surplus) : curveOn(expr, sample);
        const curve = new AnchoredCurve(
          curveOn(expr, pilot),
          large,
          medium === sample ? undefined : curveOn(expr, medium),
        );
        standIns.push({ curve, row });
        return curve.at;
      },
    };
  }

  private observing(shocks: Float64Array): Reader {
    const evaluate = (exprs: Expr[]): Evaluate => {
      const tape = this.tape(exprs);
      return (variables) => tape.run(variables, shocks);
    };
    return {
      evaluate: (expr) => evaluate(this.alone(expr)),
      number: (expr) => (expr.op === 'constant' ? expr.value : evaluate(this.alone(expr))([])[0]),
      curve: (expr) => evaluatedCurve(evaluate(this.curveParts(expr))),
    };
  }

  private plant(row: number, reader: Reader): Plant {
    const { capacity, cost } = this.market.rows[row];
    const plant =
      cost.form === 'formula'
        ? Plant.curved(row, capacity, reader.curve(cost.total, row))
        : new Plant(row, capacity, reader.number(cost.fixed), reader.number(cost.marginal), reader.number(cost.slope));
    if (!Number.isFinite(plant.curve ? plant.fixed : plant.fixed + plant.marginal + plant.slope)) {
      throw InputError.at(
        ['firms', row, 'cost'],
        `The cost has no finite value${plant.curve ? ' at zero output' : ''}. Check that it is defined for every value of the shocks.`,
      );
    }
    return plant;
  }

  private demand(reader: Reader): DemandCurve {
    const { demand } = this.market;
    if (demand.form === 'linear') {
      const [intercept, slope] = [reader.number(demand.intercept), reader.number(demand.slope)];
      if (!Number.isFinite(intercept + slope))
        throw InputError.at(
          ['demand'],
          'Demand has no finite value. Check that it is defined for every value of the shocks.',
        );
      if (slope >= 0) return straightDemand(intercept, slope);
      const where = !demand.slope.random
        ? ''
        : this.hasStates
          ? ' in some states that the followers observe'
          : ' on average';
      throw InputError.at(
        ['demand', 'slope'],
        `The slope is ${brief(slope)}${where}, so the price would rise with output. Price is intercept − slope·Q: give a positive slope.`,
      );
    }
    const { price, surplus } = this;
    const consumerSurplus = (total: number): number => {
      if (total === 0 || this.hasInfiniteSurplus) return total === 0 ? 0 : Infinity;
      const closedForm = surplus ? (reader.knownSurplus?.(total) ?? reader.evaluate(surplus)([total])[0]) : NaN;
      if (Number.isFinite(closedForm)) return closedForm;
      const exact = reader.evaluate(price);
      return surplusUnder((quantity) => exact([quantity])[0], total);
    };
    return { at: reader.curve(price), alwaysFalls: demand.form === 'isoelastic', consumerSurplus };
  }
}

/** The least that an expression in the shocks comes to at their extremes. */
export function lowestValue({ uncertainty }: Pick<Market, 'uncertainty'>, expr: Expr): number {
  const tape = new Tape([expr]);
  return Math.min(...extremePoints(uncertainty, shocksIn([expr])).map((point) => tape.run([], point)[0]));
}

function once<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    const value = made.get(key) ?? make(key);
    made.set(key, value);
    return value;
  };
}
