import { totalCostOf } from '../economics/cost';
import { priceOf, type Demand } from '../economics/demand';
import type { Expr } from '../formula/graph';
import { printFormula } from '../formula/print';
import type { Market } from '../market/model';
import { statementOf, type MarketExpressions } from '../market/program';
import { InputError } from '../support/errors';
import { namesIn } from './names';
import { demandThrough } from './resolve-demand';
import { Resolver } from './resolver';
import type { CostSpec, Entry, MarketScenario, ProgramScenario } from './schema';

/** The market as a scenario of the general kind, with its parameters and shocks kept by name. */
export function marketAsProgram(scenario: MarketScenario, market: Market): ProgramScenario {
  const { format, parameters, shocks, stateNames, correlations, solver, firms } = scenario;
  const statement = statementOf(market, symbolic(scenario, market));
  if ('refusal' in statement)
    throw InputError.at([], `This market cannot be written as a program. ${statement.refusal}`);
  const { objective, conditions, totalDefinition } = statement;

  const taken = namesIn(scenario);
  const fresh = (name: string): string => (taken.includes(name) ? fresh(`${name}_`) : name);
  const led = market.leaders.flatMap(({ plants }) => plants);
  const names: string[] = [];
  led.forEach((plant, k) => (names[plant] = fresh(led.length > 1 ? `x${k + 1}` : 'x')));
  conditions.forEach(({ variable }, k) => (names[variable] = fresh(`y${k + 1}`)));
  const total = fresh('Q');
  const symbols = [...names, total, ...Object.keys(parameters ?? {})];
  const text = (expr: Expr): Entry =>
    expr.op === 'constant'
      ? expr.value
      : printFormula(
          expr,
          symbols,
          shocks?.map(({ name }) => name),
        );

  return {
    format,
    kind: 'program',
    title: `${scenario.title ?? 'Market'} (as a program)`,
    notes: [scenario.notes, `Outputs: ${firms.map(({ name }, row) => `${names[row]} is ${name}`).join('; ')}.`]
      .filter(Boolean)
      .join('\n\n'),
    ...(parameters && { parameters }),
    ...(shocks && { shocks }),
    ...(stateNames && { stateNames }),
    ...(correlations && { correlations }),
    ...(solver && { solver }),
    variables: [
      ...firms.map(({ capacity }, row) => ({
        name: names[row],
        min: 0,
        ...(capacity !== undefined && { max: capacity }),
      })),
      ...(totalDefinition ? [{ name: total }] : []),
    ],
    objective: { sense: 'maximize', formula: text(objective) },
    ...(totalDefinition && { constraints: [`${total} = ${text(totalDefinition)}`] }),
    equilibrium: conditions.map(({ variable, expr }) => ({ variable: names[variable], formula: text(expr) })),
  };
}

/** A valid scenario's formulas, in which the parameters are the variables after the outputs and their total. */
function symbolic(
  { parameters = {}, shocks = [], demand, firms, tax = {} }: MarketScenario,
  { followers }: Market,
): MarketExpressions {
  const resolver = new Resolver({});
  const { graph } = resolver;
  Object.keys(parameters).forEach((name, k) =>
    resolver.declare(name, 'parameter', graph.variable(firms.length + 1 + k), []),
  );
  shocks.forEach(({ name }, k) => resolver.declare(name, 'shock', graph.shock(k), []));
  const expr = (entry: Entry = 0, own?: string): Expr => resolver.formula(entry, [], own ? [own] : []);
  const costOf = (cost: CostSpec): Expr =>
    cost.form === 'formula'
      ? expr(cost.total, 'q')
      : totalCostOf(graph, {
          form: 'quadratic',
          fixed: expr(cost.fixed),
          marginal: expr(cost.marginal),
          slope: expr(cost.form === 'quadratic' ? cost.slope : 0),
        });
  const { form, ...fields } = demand;
  const coefficients = Object.entries(fields).map(([key, entry]) => [
    key,
    expr(entry, form === 'formula' ? 'Q' : undefined),
  ]);
  const curve =
    'quantity' in demand
      ? demandThrough(graph, demand.form, expr(demand.price), expr(demand.quantity), expr(demand.elasticity))
      : ({ form, ...Object.fromEntries(coefficients) } as Demand);
  return {
    graph,
    price: priceOf(graph, curve),
    costs: firms.map(({ cost }) => costOf(cost)),
    counts: firms.map(({ count }) => expr(count ?? 1)),
    conducts: followers.map(({ plants }) => expr(plants.flatMap((row) => firms[row].conduct ?? []).at(0) ?? 1)),
    perUnit: expr(tax.perUnit),
    adValorem: expr(tax.adValorem),
  };
}
