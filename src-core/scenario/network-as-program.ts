import type { Firm } from '../economics/firm';
import { Differentiator } from '../formula/differentiate';
import { nodesOf, type Expr } from '../formula/graph';
import { CAP_REFUSAL } from '../market/program';
import { contract } from '../network/followers/contraction';
import { allPaths } from '../network/leader/paths';
import { sourcesOf, uncertainParts, type Network } from '../network/model';
import { RouteGraph, NONE } from '../network/route-graph';
import { InputError } from '../support/errors';
import { LIMITS } from '../support/limits';
import { memoised } from '../support/memo';
import type { Entry, NetworkScenario, ProgramScenario } from './schema';
import { Symbols } from './symbols';

const LEGEND =
  "Firms, markets and routes are numbered in the network's order. q3 is the output of firm 3, Q2 the total sold in market 2, and r5 the rent on route 5. y3_2 is what the owner of firm 3 sells in market 2, f3_1 is one of its flows between places, and v3_1 is what a unit is worth to it at one of them. x2_1 is one of the leader's ways to market 2.";

function refusal(reason: string): InputError {
  return InputError.at([], `This network cannot be written as a program. ${reason}`);
}

/** The network as a scenario of the general kind, with its parameters and shocks kept by name. */
export function networkAsProgram(scenario: NetworkScenario, network: Network): ProgramScenario {
  if (network.timing !== 'commit' && uncertainParts(network).some(({ random }) => random))
    throw refusal('Followers who observe the shocks choose again in every state, which problem (1.1) cannot express.');
  if (network.carbon?.cap !== undefined) throw refusal(CAP_REFUSAL);
  return new Writer(scenario, network).program();
}

class Writer {
  private readonly symbols: Symbols;
  private readonly differentiator: Differentiator;
  private readonly routeGraph: RouteGraph;
  /** Variable 0 stands for a quantity until it is replaced, and the parameters come next. */
  private readonly names: string[];
  private readonly variables: ProgramScenario['variables'] = [];
  private readonly constraints: string[] = [];
  private readonly equilibrium: NonNullable<ProgramScenario['equilibrium']> = [];
  /** By market and by route: everyone's part in it. */
  private readonly sold: Expr[][];
  private readonly carried = new Map<number, Expr[]>();

  private readonly totalIn = memoised((market: number) => this.variable(`Q${market + 1}`, { min: 0, start: 1 }));
  private readonly rentOn = memoised((route: number) => this.variable(`r${route + 1}`, { min: 0 }));
  private readonly netPriceIn = memoised((market: number) => {
    const { symbols } = this;
    const { graph } = symbols;
    const { demand, tax = {} } = this.scenario.markets[market];
    const kept = graph.subtract(graph.one, symbols.expr(tax.adValorem));
    const price = graph.subtract(graph.multiply(kept, symbols.price(demand)), symbols.expr(tax.perUnit));
    return this.withSlope(price, this.totalIn(market));
  });

  constructor(
    private readonly scenario: NetworkScenario,
    private readonly network: Network,
  ) {
    this.symbols = new Symbols(scenario, 1);
    this.differentiator = new Differentiator(this.symbols.graph);
    this.names = ['', ...Object.keys(scenario.parameters ?? {})];
    this.sold = network.markets.map(() => []);
    // The program must hold for other values of the parameters, so no path is ruled out by a figure that names one.
    const routes = network.routes.map((route, k) => {
      const { cost, tariff, capacity } = scenario.routes?.[k] ?? {};
      const isOpen = [cost, tariff, capacity].some((entry) => this.symbols.expr(entry).op !== 'constant');
      return isOpen ? { ...route, capacity: 1 } : route;
    });
    this.routeGraph = new RouteGraph({ ...network, routes });
  }

  program(): ProgramScenario {
    const { symbols, network, scenario } = this;
    const { graph } = symbols;
    const objective = network.leader ? this.addLeader(network.leader) : graph.zero;
    for (const follower of network.followers) this.addFollower(follower);
    this.sold.forEach((sales, market) => {
      if (sales.length > 0) this.equate(this.totalIn(market), graph.total(sales));
    });
    for (const [route, flows] of this.carried)
      this.pair(
        this.rentOn(route),
        graph.subtract(symbols.expr(scenario.routes?.[route].capacity), graph.total(flows)),
      );
    const { variables, constraints, equilibrium } = this;
    return {
      ...symbols.heading('Network', LEGEND),
      variables,
      objective: { sense: 'maximize', formula: this.text(objective) },
      constraints,
      equilibrium,
    };
  }

  private addLeader({ plants }: Firm): Expr {
    const { network, routeGraph } = this;
    const { graph } = this.symbols;
    const sources = sourcesOf(network, plants);
    const shippingCosts = Float64Array.from(network.routes, ({ cost, tariff }) =>
      cost.random ? 0 : cost.value + tariff,
    );
    const paths = allPaths(routeGraph, sources, shippingCosts);
    if (!paths) throw refusal('The leader has too many chains of routes to give each a variable.');
    const counts = network.markets.map(() => 0);
    const flows = paths.map(({ market }) => this.variable(`x${market + 1}_${++counts[market]}`, { min: 0 }));
    const margins = paths.map(({ market, chain }, k) => {
      this.sold[market].push(flows[k]);
      return graph.multiply(flows[k], graph.subtract(this.netPriceIn(market).value, this.ship(chain, flows[k])));
    });
    const outputs = plants.map((plant) => this.outputOf(plant));
    for (const source of sources)
      this.equate(
        graph.total(outputs.filter((_, k) => network.locations[plants[k]] === source)),
        graph.total(flows.filter((_, k) => paths[k].source === source)),
      );
    const costs = plants.map((plant, k) => this.costOf(plant, outputs[k]).value);
    return graph.subtract(graph.total(margins), graph.total(costs));
  }

  /** Its variables are those of one firm, and count for all of a count in markets and on routes. */
  private addFollower(firm: Firm): void {
    const { network, symbols, scenario, routeGraph } = this;
    const { graph } = symbols;
    const plants = firm.plants.filter((plant) => routeGraph.reachesMarket[network.locations[plant]]);
    const { nodes, arcs } = contract(routeGraph, sourcesOf(network, plants));
    const row = firm.plants[0] + 1;
    const [count, conduct] = [symbols.expr(scenario.firms[row - 1].count ?? 1), symbols.conduct(firm, scenario.firms)];
    const potentials = nodes.map((_, node) => this.variable(`v${row}_${node + 1}`, {}));
    const [arriving, leaving] = [0, 1].map(() => nodes.map((): Expr[] => []));
    for (const plant of plants) {
      const [output, node] = [this.outputOf(plant), nodes.indexOf(network.locations[plant])];
      arriving[node].push(output);
      this.pair(output, graph.subtract(this.costOf(plant, output).slope, potentials[node]));
    }
    let between = 0;
    for (const { from, to, market, chain } of arcs) {
      const flow = this.variable(to === NONE ? `y${row}_${market + 1}` : `f${row}_${++between}`, { min: 0 });
      const delivered = graph.add(potentials[from], this.ship(chain, graph.multiply(count, flow)));
      leaving[from].push(flow);
      if (to !== NONE) {
        arriving[to].push(flow);
        this.pair(flow, graph.subtract(delivered, potentials[to]));
        continue;
      }
      const { value, slope } = this.netPriceIn(market);
      this.sold[market].push(graph.multiply(count, flow));
      this.pair(
        flow,
        graph.linear([delivered, value, graph.multiply(graph.multiply(conduct, slope), flow)], [1, -1, -1]),
      );
    }
    nodes.forEach((_, node) => this.equate(graph.total(arriving[node]), graph.total(leaving[node])));
  }

  /** Puts a flow on some routes in series, and gives what each unit pays. */
  private ship(chain: number, flow: Expr): Expr {
    const { symbols } = this;
    const charges = this.routeGraph.chains.routesOf(chain).flatMap((route) => {
      const { cost, tariff, capacity } = this.scenario.routes?.[route] ?? {};
      const shipping = [symbols.expr(cost), symbols.expr(tariff)];
      if (capacity === undefined) return shipping;
      if (!this.carried.has(route)) this.carried.set(route, []);
      this.carried.get(route)?.push(flow);
      return [...shipping, this.rentOn(route)];
    });
    return symbols.graph.total(charges);
  }

  private outputOf(plant: number): Expr {
    const { capacity } = this.scenario.firms[plant];
    return this.variable(`q${plant + 1}`, { min: 0, ...(capacity !== undefined && { max: capacity }) });
  }

  private costOf(plant: number, output: Expr): { value: Expr; slope: Expr } {
    return this.withSlope(this.symbols.costOf(this.scenario.firms[plant], this.scenario.carbon), output);
  }

  private withSlope(curve: Expr, quantity: Expr): { value: Expr; slope: Expr } {
    const derivative = this.differentiator.derivative(curve, 0);
    if (nodesOf([derivative]).some(({ op }) => op === 'step'))
      throw refusal(
        'A demand or a cost has a kink (abs, min or max), and the first-order conditions of problem (1.1) must be smooth.',
      );
    const [value, slope] = this.symbols.graph.rewrite([curve, derivative], (node) =>
      node.op === 'variable' && node.value === 0 ? quantity : node,
    );
    return { value, slope };
  }

  private variable(stem: string, range: Omit<ProgramScenario['variables'][number], 'name'>): Expr {
    const name = this.symbols.fresh(stem);
    if (this.variables.push({ name, ...range }) > LIMITS.variables)
      throw refusal(`It would pass the limit of ${LIMITS.variables} variables.`);
    return this.symbols.graph.variable(this.names.push(name) - 1);
  }

  private equate(left: Expr, right: Expr): void {
    this.constraints.push(`${this.text(left)} = ${this.text(right)}`);
  }

  private pair(variable: Expr, condition: Expr): void {
    this.equilibrium.push({ variable: this.names[variable.value], formula: this.text(condition) });
  }

  private text(expr: Expr): Entry {
    return this.symbols.text(expr, this.names);
  }
}
