import { Differentiator } from '../formula/differentiate';
import { Graph, nodesOf } from '../formula/graph';
import { lower } from '../formula/lower';
import { parseFormula } from '../formula/parse';
import { printFormula } from '../formula/print';
import { replaceNames } from '../formula/tokens';
import { LIMITS } from '../support/limits';
import { firmsOf, type Market } from '../market/model';
import { costText, factor, priceText } from './formulas';
import { namesIn } from './names';
import type { CostSpec, DemandSpec, MarketScenario, ProgramScenario } from './schema';

/** With more rows, total output gets a variable of its own, or the text would grow with their square. */
const MOST_ROWS_WRITTEN_OUT = 12;

/** The market as the paper's problem (7.3), with its parameters and shocks kept by name; or why it is none. */
export function marketAsProgram(scenario: MarketScenario, market: Market): ProgramScenario | string {
  const { format, parameters, shocks, correlations, solver, demand, firms, tax = {}, timing } = scenario;
  if (timing === 'followers-observe')
    return 'Followers who observe the shocks choose again in every state, which problem (1.1) cannot express.';
  if (firms.length >= LIMITS.variables) return `It would pass the limit of ${LIMITS.variables} variables.`;

  const taken = namesIn(scenario);
  const fresh = (name: string): string => (taken.includes(name) ? fresh(`${name}_`) : name);
  const leaderRows = market.leaders.flatMap(({ plants }) => plants);
  const followerRows = firms.flatMap((_, row) => (leaderRows.includes(row) ? [] : [row]));
  const names = firms.map((_, row) =>
    fresh(
      leaderRows.includes(row)
        ? `x${leaderRows.length > 1 ? leaderRows.indexOf(row) + 1 : ''}`
        : `y${followerRows.indexOf(row) + 1}`,
    ),
  );
  const outputOf = (rows: number[]): string => factor(rows.map((row) => names[row]).join(' + '));
  const everyOutput = firms
    .map(({ count }, row) => (count === undefined ? names[row] : `${factor(count)}*${names[row]}`))
    .join(' + ');
  const hasTotal = firms.length > MOST_ROWS_WRITTEN_OUT;
  const total = hasTotal ? fresh('Q') : factor(everyOutput);

  const curve = demandTexts(demand, total, taken);
  const marginalCosts = firms.map(({ cost }, row) => marginalCostText(cost, names[row], taken));
  if (!curve || marginalCosts.includes(undefined))
    return 'Its demand or a cost has a kink (abs, min or max), and the first-order conditions of problem (1.1) must be smooth.';
  const kept = tax.adValorem === undefined ? '' : `(1 - ${factor(tax.adValorem)})*`;
  const received =
    kept === '' && tax.perUnit === undefined
      ? `(${curve.price})`
      : `(${kept}(${curve.price})${tax.perUnit === undefined ? '' : ` - ${factor(tax.perUnit)}`})`;
  const totalCost = (row: number): string => {
    const { cost } = firms[row];
    return cost.form === 'formula' ? renamed(costText(cost), 'q', names[row]) : costText(cost, names[row]);
  };
  const ownerRows = new Map(firmsOf(market).flatMap(({ plants: rows }) => rows.map((row) => [row, rows])));

  return {
    format,
    kind: 'program',
    title: `${scenario.title ?? 'Market'} (as a program)`,
    notes: [scenario.notes, `Outputs: ${firms.map(({ name }, row) => `${names[row]} is ${name}`).join('; ')}.`]
      .filter(Boolean)
      .join('\n\n'),
    ...(parameters && { parameters }),
    ...(shocks && { shocks }),
    ...(correlations && { correlations }),
    ...(solver && { solver }),
    variables: [
      ...firms.map(({ capacity }, row) => ({
        name: names[row],
        min: 0,
        ...(capacity !== undefined && { max: capacity }),
      })),
      ...(hasTotal ? [{ name: total }] : []),
    ],
    objective: {
      sense: 'maximize',
      formula:
        market.leaders.length > 0
          ? [`${outputOf(leaderRows)}*${received}`, ...leaderRows.map((row) => factor(totalCost(row)))].join(' - ')
          : 0,
    },
    ...(hasTotal && { constraints: [`${total} = ${everyOutput}`] }),
    equilibrium: followerRows.map((row) => ({
      variable: names[row],
      formula: `${marginalCosts[row] ?? ''} - ${received} + ${kept}${curve.steepness}*${outputOf(ownerRows.get(row) ?? [row])}`,
    })),
  };
}

function demandTexts(
  demand: DemandSpec,
  total: string,
  names: string[],
): { price: string; steepness: string } | undefined {
  switch (demand.form) {
    case 'linear':
      return { price: priceText(demand, total), steepness: factor(demand.slope) };
    case 'isoelastic': {
      // Written as two powers, so that a random scale is averaged once.
      const elasticity = factor(demand.elasticity);
      const price = `${factor(demand.scale)}^(1/${elasticity})*${total}^(-1/${elasticity})`;
      return { price, steepness: `${price}/(${elasticity}*${total})` };
    }
    case 'exponential':
      return { price: priceText(demand, total), steepness: `${factor(demand.rate)}*${priceText(demand, total)}` };
    case 'formula': {
      const steepness = derivativeText(`-(${demand.price})`, 'Q', total, names);
      return steepness === undefined
        ? undefined
        : { price: renamed(priceText(demand), 'Q', total), steepness: factor(steepness) };
    }
  }
}

function marginalCostText(cost: CostSpec, output: string, names: string[]): string | undefined {
  if (cost.form === 'formula') return derivativeText(String(cost.total), 'q', output, names);
  return `${cost.marginal}${cost.form === 'quadratic' ? ` + ${factor(cost.slope)}*${output}` : ''}`;
}

function renamed(formula: string, name: string, replacement: string): string {
  return replaceNames(formula, new Map([[name, replacement]]));
}

/** Every name stays a symbol here, so that parameters can still be changed in the program. */
function derivativeText(formula: string, quantity: string, written: string, others: string[]): string | undefined {
  const graph = new Graph();
  const names = [quantity, ...others, 'pi'].map((name) => name.normalize());
  const expr = lower(graph, parseFormula(formula), ({ name }) => graph.variable(names.indexOf(name.normalize())));
  const derivative = new Differentiator(graph).derivative(expr, 0);
  if (nodesOf([derivative]).some(({ op }) => op === 'step')) return undefined;
  return printFormula(derivative, [written, ...names.slice(1)]);
}
