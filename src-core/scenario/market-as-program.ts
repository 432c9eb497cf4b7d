import type { Expr } from '../formula/graph';
import type { Market } from '../market/model';
import { statementOf } from '../market/program';
import { InputError } from '../support/errors';
import type { Entry, MarketScenario, ProgramScenario } from './schema';
import { Symbols } from './symbols';

/** The market as a scenario of the general kind, with its parameters and shocks kept by name. */
export function marketAsProgram(scenario: MarketScenario, market: Market): ProgramScenario {
  const { parameters = {}, demand, firms, tax = {} } = scenario;
  // The parameters come after the outputs and their total.
  const symbols = new Symbols(scenario, firms.length + 1);
  const statement = statementOf(market, {
    graph: symbols.graph,
    price: symbols.price(demand),
    costs: firms.map(({ cost }) => symbols.cost(cost)),
    counts: firms.map(({ count }) => symbols.expr(count ?? 1)),
    conducts: market.followers.map((firm) => symbols.conduct(firm, firms)),
    perUnit: symbols.expr(tax.perUnit),
    adValorem: symbols.expr(tax.adValorem),
  });
  if ('refusal' in statement)
    throw InputError.at([], `This market cannot be written as a program. ${statement.refusal}`);
  const { objective, conditions, totalDefinition } = statement;

  const led = market.leaders.flatMap(({ plants }) => plants);
  const names: string[] = [];
  led.forEach((plant, k) => (names[plant] = symbols.fresh(led.length > 1 ? `x${k + 1}` : 'x')));
  conditions.forEach(({ variable }, k) => (names[variable] = symbols.fresh(`y${k + 1}`)));
  const total = symbols.fresh('Q');
  const all = [...names, total, ...Object.keys(parameters)];
  const text = (expr: Expr): Entry => symbols.text(expr, all);

  return {
    ...symbols.heading('Market', `Outputs: ${firms.map(({ name }, row) => `${names[row]} is ${name}`).join('; ')}.`),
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
