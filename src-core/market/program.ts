import { totalCostOf } from '../economics/cost';
import { priceOf } from '../economics/demand';
import type { Firm } from '../economics/firm';
import { Differentiator } from '../formula/differentiate';
import { nodesOf, type Expr, type Graph } from '../formula/graph';
import type { Program } from '../smpec/program';
import { LIMITS } from '../support/limits';
import { quoted } from '../support/suggest';
import { riskAverseFirms, firmsOf, type Market } from './model';

/** Why a market is not a problem (1.1). */
export interface Refusal {
  refusal: string;
}

/** A market's parts as expressions, in which a parameter may still be a symbol. Variable 0 is the quantity. */
export interface MarketExpressions {
  graph: Graph;
  price: Expr;
  costs: Expr[];
  counts: Expr[];
  /** By follower. */
  conducts: Expr[];
  contractedBy: (firm: Firm) => Expr;
  perUnit: Expr;
  adValorem: Expr;
}

/** The paper's problem (7.3). Variable k is the output of plant k, and one more is the total if it has a definition. */
export interface Statement {
  /** The leader's profit, but for what its contracts are paid. */
  objective: Expr;
  /** Marginal cost less marginal revenue, for each plant of a follower. */
  conditions: Program['pairs'];
  totalDefinition: Expr | undefined;
}

export const CAP_REFUSAL =
  'It has a cap on emissions, whose price even a leader takes as given, and problem (1.1) cannot express that. State a carbon price instead.';

/** With more plants, total output gets a variable of its own, or the formulas would grow with their square. */
const MOST_PLANTS_WRITTEN_OUT = 12;
/** Stands for the quantity while it is replaced, since variable 0 is also the first plant's output. */
const PLACEHOLDER = -1;

export function statementOf(
  market: Market,
  { graph, price, costs, counts, conducts, contractedBy, perUnit, adValorem }: MarketExpressions,
): Statement | Refusal {
  const choosing = firmsOf(market).find(({ mayStayOut }) => mayStayOut);
  if (choosing)
    return {
      refusal: `${quoted(choosing.name)} may stay out (mayStayOut), and problem (1.1) cannot express the choice to enter.`,
    };
  if (market.carbon?.cap !== undefined) return { refusal: CAP_REFUSAL };
  if (market.leaders.length > 1)
    return { refusal: 'It has several leaders, and problem (1.1) has the objective of only one.' };
  const riskAverse = riskAverseFirms(market).at(0);
  if (riskAverse)
    return {
      refusal: `${quoted(riskAverse.name)} has an attitude to risk, and problem (1.1) knows only expectations.`,
    };
  if (market.timing !== 'commit')
    return {
      refusal: `${market.timing === 'followers-observe' ? 'Followers who observe the shocks' : `Under the timing "${market.timing}", firms`} choose again in every state, which problem (1.1) cannot express.`,
    };
  if (costs.length >= LIMITS.variables) return { refusal: `It would pass the limit of ${LIMITS.variables} variables.` };
  const differentiator = new Differentiator(graph);
  const [priceSlope, ...marginalCosts] = [price, ...costs].map((expr) => differentiator.derivative(expr, 0));
  if (nodesOf([priceSlope, ...marginalCosts]).some(({ op }) => op === 'step'))
    return {
      refusal:
        'Its demand or a cost has a kink (abs, min or max), and the first-order conditions of problem (1.1) must be smooth.',
    };

  const withVariable = (exprs: Expr[], index: number, value: Expr): Expr[] =>
    graph.rewrite(exprs, (node) => (node.op === 'variable' && node.value === index ? value : node));
  const at = (expr: Expr, quantity: Expr): Expr =>
    withVariable(withVariable([expr], 0, graph.variable(PLACEHOLDER)), PLACEHOLDER, quantity)[0];
  const outputOf = (plants: number[]): Expr => graph.total(plants.map((plant) => graph.variable(plant)));
  const exposureOf = (firm: Firm): Expr => graph.subtract(outputOf(firm.plants), contractedBy(firm));
  const everyOutput = graph.total(counts.map((count, plant) => graph.multiply(count, graph.variable(plant))));
  const hasTotal = costs.length > MOST_PLANTS_WRITTEN_OUT;
  const total = hasTotal ? graph.variable(costs.length) : everyOutput;
  const kept = graph.subtract(graph.one, adValorem);
  const received = graph.subtract(graph.multiply(kept, at(price, total)), perUnit);
  const demandSlope = graph.multiply(kept, graph.scale(at(priceSlope, total), -1));

  const led = market.leaders.flatMap(({ plants }) => plants);
  const conditions = market.followers.flatMap((firm, k) =>
    firm.plants.map((plant) => ({
      variable: plant,
      expr: graph.linear(
        [
          at(marginalCosts[plant], graph.variable(plant)),
          received,
          graph.multiply(demandSlope, graph.multiply(conducts[k], exposureOf(firm))),
        ],
        [1, -1, 1],
      ),
    })),
  );
  return {
    objective: graph.subtract(
      graph.multiply(graph.total(market.leaders.map(exposureOf)), received),
      graph.total(led.map((plant) => at(costs[plant], graph.variable(plant)))),
    ),
    conditions: conditions.sort((a, b) => a.variable - b.variable),
    totalDefinition: hasTotal ? everyOutput : undefined,
  };
}

/** The market as problem (1.1), on its own graph, for the penalty method and the certificate. */
export function programOf(market: Market): Program | Refusal {
  const { graph, uncertainty, demand, plants, tax } = market;
  const statement = statementOf(market, {
    graph,
    price: priceOf(graph, demand),
    costs: plants.map(({ cost }) => totalCostOf(graph, cost)),
    counts: plants.map(({ count }) => graph.constant(count)),
    conducts: market.followers.map(({ conduct }) => graph.constant(conduct)),
    contractedBy: ({ contracted }) => graph.constant(contracted),
    perUnit: graph.constant(tax.perUnit),
    adValorem: graph.constant(tax.adValorem),
  });
  if ('refusal' in statement) return statement;
  const { objective, conditions, totalDefinition } = statement;
  const variables = plants.map(({ name, capacity }) => ({ name, lower: 0, upper: capacity, start: 0 }));
  let name = 'Total output';
  while (plants.some((plant) => plant.name === name)) name += '*';
  return {
    graph,
    uncertainty,
    variables: totalDefinition ? [...variables, { name, lower: -Infinity, upper: Infinity, start: 0 }] : variables,
    sense: -1,
    objective,
    constraints: totalDefinition
      ? [{ expr: graph.subtract(graph.variable(plants.length), totalDefinition), isEquality: true }]
      : [],
    pairs: conditions,
  };
}
