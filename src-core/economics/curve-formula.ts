import { Differentiator } from '../formula/differentiate';
import { Encloser } from '../formula/enclose';
import { Evaluator } from '../formula/evaluate';
import { isKinkInVariables, nodesOf, shocksIn, type Expr, type Graph } from '../formula/graph';
import { IntervalTape } from '../formula/interval-tape';
import { withCoefficientsApart, withSharedPowers } from '../formula/shorten';
import { Tape } from '../formula/tape';
import { signChanges } from '../optimize/scan';
import { forEachPoint, type Sample } from '../sampling/sample';
import type { Interval } from '../support/interval';
import { lazily } from '../support/memo';
import { tidied } from '../support/numbers';
import { NO_KINKS, ON_KINK, PiecewiseCurve, type Curve, type CurveBounds, type CurvePoint } from './curve';

/** Forms such as q·log(q) are 0·∞ at zero, and mean their limit, which is read here. */
export const NEARLY_ZERO = 1e-150;

/** Below this, dividing a power by the quantity could start from one that has underflowed. */
const SMALLEST_DIVISOR = 1e-20;

export function hasKinks(expr: Expr): boolean {
  return nodesOf([expr]).some(isKinkInVariables);
}

/** An expression in one quantity, with its slope and curvature. */
export function withDerivatives(graph: Graph, expr: Expr): [value: Expr, slope: Expr, curvature: Expr] {
  const differentiator = new Differentiator(graph);
  const slope = differentiator.derivative(expr, 0);
  return [expr, slope, differentiator.derivative(slope, 0)];
}

/** A formula that is a polynomial of degree two or less in disguise gets that form's closed-form replies. */
export function polynomialParts(graph: Graph, expr: Expr): [constant: Expr, slope: Expr, curvature: Expr] | undefined {
  const [value, slope, curvature] = withDerivatives(graph, expr);
  if (curvature.hasVariables || hasKinks(expr)) return undefined;
  const atZero = graph.rewrite([value, slope], (node) => (node.op === 'variable' ? graph.zero : node));
  return [atZero[0], atZero[1], curvature];
}

export interface CurveTraits {
  /** Its value, slope and curvature are each monotone, so their ends bound them. */
  isCompletelyMonotone: boolean;
  /** In the expectation, the kinks that move with the shocks are smoothed. */
  isRounded: boolean;
}

interface Kinks {
  places: readonly number[];
  isComplete: boolean;
}

/** A formula in a quantity and the shocks, compiled once and read as a curve in a state or on average. */
export class CurveFormula {
  readonly hasKinks: boolean;
  private readonly switches: Switch[];
  private readonly inOneState;
  private readonly averaged;

  constructor(
    graph: Graph,
    readonly expr: Expr,
    readonly expectation: Expr,
    private readonly traits: CurveTraits,
  ) {
    this.switches = nodesOf([expr])
      .filter(isKinkInVariables)
      .map(({ args }) => new Switch(graph, graph.subtract(args[0], args[1])));
    this.hasKinks = this.switches.length > 0;
    this.inOneState = lazily(() => {
      const { shape, coefficients } = withCoefficientsApart(graph, expr);
      const parts = withDerivatives(graph, shape);
      const [atZero, positive] = [new CurveTape(parts), new CurveTape(withSharedPowers(graph, parts))];
      const intervals = new IntervalTape(parts);
      const source: Source = {
        pointAt: (quantity, values) => (quantity > SMALLEST_DIVISOR ? positive : atZero).pointAt(quantity, values),
        enclose: (range, values) => intervals.enclose(range, values),
        isCompletelyMonotone: traits.isCompletelyMonotone,
        mayHaveKinkAtZero: this.hasKinks,
      };
      return { source, coefficients: new Tape(coefficients) };
    });
    this.averaged = lazily(() => {
      const parts = withDerivatives(graph, expectation);
      return { evaluator: new Evaluator(parts), encloser: lazily(() => new Encloser(parts)) };
    });
  }

  inState(shocks: ArrayLike<number>): Curve {
    const { source, coefficients } = this.inOneState();
    return new FormulaCurve(
      source,
      Array.from(coefficients.run([], shocks)),
      this.switches.map((one) => one.placesIn(shocks)),
    );
  }

  onAverage(sample: Sample): Curve {
    if (!this.expr.random) return this.inState([]);
    const { evaluator, encloser } = this.averaged();
    const { isCompletelyMonotone, isRounded } = this.traits;
    const evaluate = evaluator.on(sample);
    const enclose = isCompletelyMonotone ? undefined : encloser().on(sample);
    // A point may take a pass over the sample, and clearing a market asks for the same one several times running.
    let last: { quantity: number; point: CurvePoint } | undefined;
    const source: Source = {
      pointAt(quantity) {
        if (last?.quantity !== quantity) {
          const parts = evaluate([quantity]);
          last = { quantity, point: { value: parts[0], slope: parts[1], curvature: parts[2] } };
        }
        return last.point;
      },
      enclose,
      isCompletelyMonotone,
      mayHaveKinkAtZero: this.hasKinks,
    };
    const sharp = this.switches.filter(({ gap }) => !(gap.random && isRounded));
    return new FormulaCurve(
      source,
      [],
      sharp.flatMap((one) => one.placesOn(sample)),
    );
  }
}

/** What the curves of all states share. */
interface Source {
  pointAt: (quantity: number, shocks: readonly number[]) => CurvePoint;
  enclose: ((range: Interval, shocks: readonly number[]) => Interval[]) | undefined;
  isCompletelyMonotone: boolean;
  mayHaveKinkAtZero: boolean;
}

class FormulaCurve extends PiecewiseCurve {
  constructor(
    private readonly source: Source,
    private readonly shocks: readonly number[],
    kinks: Kinks[],
  ) {
    super(
      merged(kinks),
      (source.isCompletelyMonotone || source.enclose !== undefined) && kinks.every(({ isComplete }) => isComplete),
    );
  }

  protected evaluate(quantity: number): CurvePoint {
    const { source, shocks } = this;
    const point = source.pointAt(quantity, shocks);
    if (quantity !== 0 || (!source.mayHaveKinkAtZero && !Number.isNaN(point.value + point.slope * point.curvature)))
      return point;
    const limit = source.pointAt(NEARLY_ZERO, shocks);
    const pick = (part: keyof CurvePoint): number =>
      Number.isNaN(point[part]) || (source.mayHaveKinkAtZero && part !== 'value') ? limit[part] : point[part];
    return { value: pick('value'), slope: pick('slope'), curvature: pick('curvature') };
  }

  protected override enclose(low: number, high: number): CurveBounds {
    const { source, shocks } = this;
    if (source.isCompletelyMonotone || !source.enclose) return super.enclose(low, high);
    const parts = source.enclose({ low: Math.max(low, NEARLY_ZERO), high }, shocks);
    return { value: parts[0], slope: parts[1], curvature: parts[2] };
  }
}

function merged(kinks: Kinks[]): readonly number[] {
  if (kinks.length <= 1) return kinks.at(0)?.places ?? NO_KINKS;
  const all = kinks.flatMap(({ places }) => places).sort((a, b) => a - b);
  return all.filter((place, k) => k === 0 || place > all[k - 1] * (1 + 4 * ON_KINK));
}

/** Read in the innermost loop of a curved market, so it spares the arrays of a general run. */
class CurveTape extends Tape {
  private readonly variable = [0.5];

  pointAt(quantity: number, shocks: ArrayLike<number>): CurvePoint {
    const { slots, outputSlots, variable } = this;
    variable[0] = quantity;
    this.compute(variable, shocks);
    return { value: slots[outputSlots[0]], slope: slots[outputSlots[1]], curvature: slots[outputSlots[2]] };
  }
}

/** One `max` of a formula. It has a kink where the gap between its arguments changes sign. */
class Switch {
  private readonly tape: CurveTape;
  private readonly intervals: IntervalTape;
  private readonly certain = lazily(() => this.search([]));

  constructor(
    graph: Graph,
    readonly gap: Expr,
  ) {
    const parts = withDerivatives(graph, gap);
    this.tape = new CurveTape(parts);
    this.intervals = new IntervalTape(parts.slice(0, 2));
  }

  placesIn(shocks: ArrayLike<number>): Kinks {
    return this.gap.random ? this.search(Array.from(shocks)) : this.certain();
  }

  placesOn(sample: Sample): Kinks[] {
    if (!this.gap.random) return [this.certain()];
    const named = shocksIn([this.gap]);
    const found = new Map<string, Kinks>();
    forEachPoint(sample, (shocks) => {
      const key = named.map((shock) => shocks[shock]).join();
      if (!found.has(key)) found.set(key, this.search(Array.from(shocks)));
    });
    return [...found.values()];
  }

  private search(shocks: ArrayLike<number>): Kinks {
    const { places, isComplete } = signChanges({
      at: (quantity) => this.tape.pointAt(quantity, shocks).value,
      within: (low, high) => {
        const [value, slope] = this.intervals.enclose({ low, high }, shocks);
        return { value, slope };
      },
    });
    return { places: places.map(tidied), isComplete };
  }
}
