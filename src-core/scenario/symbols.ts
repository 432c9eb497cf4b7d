import { totalCostOf } from '../economics/cost';
import { priceOf, type Demand } from '../economics/demand';
import type { Firm } from '../economics/firm';
import type { Expr, Graph } from '../formula/graph';
import { printFormula } from '../formula/print';
import { namesIn } from './names';
import { demandThrough } from './resolve-demand';
import { Resolver } from './resolver';
import type { CarbonSpec, CostSpec, DemandSpec, Entry, FirmSpec, ProgramSpec, Scenario } from './schema';

/** Reads a valid scenario's formulas with its parameters kept as variables, from `firstParameter` on. Variable 0 is a quantity. */
export class Symbols {
  readonly graph: Graph;
  private readonly resolver = new Resolver({});
  private readonly taken: Set<string>;

  constructor(
    private readonly scenario: Scenario,
    firstParameter: number,
  ) {
    const { resolver } = this;
    const { graph } = resolver;
    this.graph = graph;
    this.taken = new Set(namesIn(scenario));
    Object.keys(scenario.parameters ?? {}).forEach((name, k) =>
      resolver.declare(name, 'parameter', graph.variable(firstParameter + k), []),
    );
    scenario.shocks?.forEach(({ name }, k) => resolver.declare(name, 'shock', graph.shock(k), []));
  }

  expr(entry: Entry = 0, own?: string): Expr {
    return this.resolver.formula(entry, [], own ? [own] : []);
  }

  /** A row's cost, with what it pays for its emissions. */
  costOf({ cost, emissions }: FirmSpec, carbon: CarbonSpec = {}): Expr {
    const { graph } = this;
    const paid = graph.multiply(this.expr(carbon.price), this.expr(emissions));
    return graph.add(this.cost(cost), graph.multiply(paid, graph.variable(0)));
  }

  cost(cost: CostSpec): Expr {
    if (cost.form === 'formula') return this.expr(cost.total, 'q');
    return totalCostOf(this.graph, {
      form: 'quadratic',
      fixed: this.expr(cost.fixed),
      marginal: this.expr(cost.marginal),
      slope: this.expr(cost.form === 'quadratic' ? cost.slope : 0),
    });
  }

  price(demand: DemandSpec): Expr {
    const { graph } = this;
    if ('quantity' in demand) {
      const [price, quantity, elasticity] = [demand.price, demand.quantity, demand.elasticity].map((entry) =>
        this.expr(entry),
      );
      return priceOf(graph, demandThrough(graph, demand.form, price, quantity, elasticity));
    }
    const { form, ...fields } = demand;
    const coefficients = Object.entries(fields).map(([key, entry]) => [
      key,
      this.expr(entry, form === 'formula' ? 'Q' : undefined),
    ]);
    return priceOf(graph, { form, ...Object.fromEntries(coefficients) } as Demand);
  }

  conduct({ plants }: Firm, rows: readonly FirmSpec[]): Expr {
    return this.expr(plants.flatMap((row) => rows[row].conduct ?? []).at(0) ?? 1);
  }

  /** A name that no parameter or shock has. */
  fresh(name: string): string {
    return this.taken.has(name) ? this.fresh(`${name}_`) : name;
  }

  /** `names` has those of all variables, the parameters among them. */
  text(expr: Expr, names: readonly string[]): Entry {
    return expr.op === 'constant'
      ? expr.value
      : printFormula(
          expr,
          names,
          this.scenario.shocks?.map(({ name }) => name),
        );
  }

  /** What a program keeps of the scenario that it was written from. */
  heading(untitled: string, legend: string): Omit<ProgramSpec, 'variables' | 'objective'> {
    const { format, title = untitled, notes, parameters, shocks, stateNames, correlations, solver } = this.scenario;
    return {
      format,
      kind: 'program',
      title: `${title} (as a program)`,
      notes: [notes, legend].filter(Boolean).join('\n\n'),
      ...(parameters && { parameters }),
      ...(shocks && { shocks }),
      ...(stateNames && { stateNames }),
      ...(correlations && { correlations }),
      ...(solver && { solver }),
    };
  }
}
