import { polynomialParts } from '../economics/curve-formula';
import { printFormula } from '../formula/print';
import { asideFor, statedOtherwise } from './aside';
import { costText } from './formulas';
import { outlineOf } from './kinds';
import { namesIn, namesUsedBy } from './names';
import { withValue } from './paths';
import { Resolver } from './resolver';
import type { CostSpec, Entry, Scenario } from './schema';

const BLANK: CostSpec = { form: 'linear', marginal: '' };

/** The three costs of a formula that is at most quadratic in q. They go on naming its parameters and shocks. */
export function costsIn(scenario: Scenario, total: Entry): CostSpec | undefined {
  const resolver = new Resolver({});
  const { graph } = resolver;
  const used = namesUsedBy(total);
  const names = namesIn(scenario).filter((name) => used.has(name));
  // As shocks, parameters are neither replaced by their values nor taken for the quantity.
  names.forEach((name, k) => resolver.declare(name, 'shock', graph.shock(k), []));
  const expr = resolver.formula(total, [], ['q']);
  const parts = resolver.hasProblems ? undefined : polynomialParts(graph, expr);
  if (!parts) return undefined;
  const [fixed, marginal, slope] = parts.map((part) =>
    part.op === 'constant' ? Number(part.value.toPrecision(15)) : printFormula(part, [], names),
  );
  const rest = fixed === 0 ? {} : { fixed };
  return slope === 0 ? { form: 'linear', marginal, ...rest } : { form: 'quadratic', marginal, slope, ...rest };
}

/** From a row's three costs to a formula, or the reverse. Where the three cannot state it, they are as they last were. */
export function withCostRestated(scenario: Scenario, row: number): Scenario {
  const { name, cost } = outlineOf(scenario).firms[row];
  const earlier = asideFor(scenario, 'plants', name)?.cost;
  const isOtherWay = (earlier?.form === 'formula') !== (cost.form === 'formula');
  const { stated, kept } = statedOtherwise<CostSpec>(cost, isOtherWay ? earlier : undefined, (from) =>
    from.form === 'formula'
      ? costsIn(scenario, from.total)
      : { form: 'formula', total: from.marginal === '' ? '' : costText(from) },
  );
  return withValue(
    withValue(scenario, ['firms', row, 'cost'], stated ?? BLANK),
    ['aside', 'plants', name, 'cost'],
    kept,
  );
}
