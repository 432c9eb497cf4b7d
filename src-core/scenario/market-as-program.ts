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
    costs: firms.map((firm) => symbols.costOf(firm, scenario.carbon)),
    counts: firms.map(({ count }) => symbols.expr(count ?? 1)),
    conducts: market.followers.map((firm) => symbols.conduct(firm, firms)),
    contractedBy: ({ plants }) => symbols.graph.total(plants.map((row) => symbols.expr(firms[row].contracted))),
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

  const legend = `Outputs: ${firms.map(({ name }, row) => `${names[row]} is ${name}`).join('; ')}.`;
  const isHedged = led.some((row) => firms[row].contracted);
  const unpaid = " The objective leaves out what the leader's contracts are paid, which it takes as given.";

  return {
    ...symbols.heading('Market', isHedged ? legend + unpaid : legend),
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
