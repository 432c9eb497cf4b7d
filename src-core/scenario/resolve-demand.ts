import { polynomialParts } from '../economics/curve-formula';
import type { Demand } from '../economics/demand';
import type { Expr, Graph } from '../formula/graph';
import { argumentSeparator } from '../formula/readable';
import type { Uncertainty } from '../sampling/shocks';
import { lowestValue } from '../states/formulas';
import type { Path } from '../support/errors';
import { brief } from '../support/numbers';
import type { Resolver } from './resolver';
import type { DemandSpec, Entry, PointDemandSpec } from './schema';

/** Firms with market power would raise the price of a fixed load without limit, so it needs a highest price. */
export function fixedLoadAdvice(): string {
  const formula = ['3000*min(1', '1001 - 1000*Q/500)'].join(argumentSeparator());
  return `For a fixed load, give demand as a formula that holds a highest price up to the load and then drops: ${formula} is a load of 500 at prices up to 3000.`;
}

function elasticityAdvice(stated: number): string {
  return ` ${stated === 0 ? fixedLoadAdvice() : 'Give the elasticity without its minus sign.'}`;
}

/** The demand that stands at `path` in a scenario, which is where its faults are reported. */
export function resolveDemand(resolver: Resolver, spec: DemandSpec, path: Path, uncertainty: Uncertainty): Demand {
  const { graph } = resolver;
  const coefficient = (entry: Entry, key: string): Expr => resolver.formula(entry, [...path, key]);
  const positive = (entry: Entry, key: string, advice?: (stated: number) => string): Expr => {
    const expr = coefficient(entry, key);
    const lowest = resolver.hasProblems && expr.random ? 1 : lowestValue({ uncertainty }, expr);
    if (lowest > 0) return expr;
    const fault = Number.isNaN(lowest)
      ? 'can be undefined'
      : `${expr.random ? 'can fall to' : 'is'} ${brief(lowest, 4)}`;
    resolver.report(
      [...path, key],
      `This must be above zero, but it ${fault}.${expr.random ? ' Truncate the shock, or use a lognormal one.' : (advice?.(lowest) ?? '')}`,
    );
    return expr;
  };
  if ('quantity' in spec) {
    const demand = demandThrough(
      graph,
      spec.form,
      positive(spec.price, 'price'),
      positive(spec.quantity, 'quantity'),
      positive(spec.elasticity, 'elasticity', elasticityAdvice),
    );
    const overflows = (part: string | Expr): boolean =>
      typeof part !== 'string' && !Number.isFinite(lowestValue({ uncertainty }, graph.scale(part, -1)));
    if (!resolver.hasProblems && Object.values<string | Expr>(demand).some(overflows))
      resolver.report([...path, 'elasticity'], 'With this elasticity the curve is too extreme to compute with.');
    return demand;
  }
  switch (spec.form) {
    case 'linear':
      return {
        form: 'linear',
        intercept: coefficient(spec.intercept, 'intercept'),
        slope: coefficient(spec.slope, 'slope'),
      };
    case 'isoelastic':
      return {
        form: 'isoelastic',
        scale: positive(spec.scale, 'scale'),
        elasticity: positive(spec.elasticity, 'elasticity', elasticityAdvice),
      };
    case 'exponential':
      return {
        form: 'exponential',
        intercept: coefficient(spec.intercept, 'intercept'),
        rate: coefficient(spec.rate, 'rate'),
      };
    case 'formula': {
      const price = resolver.formula(spec.price, [...path, 'price'], ['Q']);
      const parts = polynomialParts(graph, price);
      const isFallingLine = parts?.[2] === graph.zero && lowestValue({ uncertainty }, graph.scale(parts[1], -1)) >= 0;
      return isFallingLine
        ? { form: 'linear', intercept: parts[0], slope: graph.scale(parts[1], -1) }
        : { form: 'formula', price };
    }
  }
}

/** The curve of this form that passes through a price and a quantity, with this elasticity there. */
export function demandThrough(
  graph: Graph,
  form: PointDemandSpec['form'],
  price: Expr,
  quantity: Expr,
  elasticity: Expr,
): Demand {
  if (form === 'isoelastic')
    return { form, scale: graph.multiply(quantity, graph.power(price, elasticity)), elasticity };
  const inverse = graph.divide(graph.one, elasticity);
  const rate = graph.divide(inverse, quantity);
  return form === 'linear'
    ? { form, intercept: graph.multiply(price, graph.add(graph.one, inverse)), slope: graph.multiply(price, rate) }
    : { form, intercept: graph.multiply(price, graph.apply('exp', inverse)), rate };
}
