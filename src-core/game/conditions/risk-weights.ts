import { variablesIn, type Expr } from '../../formula/graph';
import type { Complementarity, Rescaled } from '../../smpec/complementarity/system';
import type { Player } from '../model';

interface Row {
  expr: Expr;
  shadowPrice: number;
}

/** A follower in epigraph form. */
interface Lifted extends Pick<Player, 'sense' | 'objective' | 'variables' | 'tails'> {
  constraints: Row[];
  kinks: { height: number; floors: Row[] }[];
}

/** What a player's weight on a state multiplies, and the values of its tails' multipliers at which that weight is 1. */
interface Weighting {
  weight: Expr;
  choices: Set<number>;
  prices: number[];
  neutral: Map<Expr, Expr>;
}

/** As a share: the coefficients of one profit in two formulas differ by no more. */
const SAME = 1e-9;

/**
 * A player who mixes the mean of its profit with tails of it weighs each state by some λ ≥ 0, and once it sees the state
 * simply maximises that profit. Dividing those conditions by λ leaves the solutions as they are. It spares the central path
 * a supply that bends backwards, since a higher price lowers λ, and where λ = 0 it picks the choices that are best there too.
 */
export function withoutRiskWeights(conditions: Complementarity, followers: Lifted[]): Rescaled | undefined {
  const { graph, pairs } = conditions;
  const weightings = followers.flatMap((follower) => weightingOf(conditions, follower) ?? []);
  if (weightings.length === 0) return undefined;
  const factors = weightings.flatMap(({ prices, weight }) => prices.map((variable) => ({ variable, expr: weight })));
  const scaled = new Map(
    factors.map(({ variable, expr }) => [graph.variable(variable), graph.multiply(expr, graph.variable(variable))]),
  );
  const exprs = graph.substitute(
    pairs.map(({ expr }) => expr),
    (node) => scaled.get(node),
  );
  for (const { choices, neutral } of weightings) {
    const own = pairs.flatMap(({ variable }, k) => (choices.has(variable) ? k : []));
    const divided = graph.substitute(
      own.map((k) => exprs[k]),
      (node) => neutral.get(node),
    );
    own.forEach((k, place) => (exprs[k] = divided[place]));
  }
  return { pairs: pairs.map(({ variable }, k) => ({ variable, expr: exprs[k] })), factors };
}

function weightingOf({ graph, variables }: Complementarity, follower: Lifted): Weighting | undefined {
  const { sense, objective, constraints } = follower;
  const thresholds = new Set(follower.tails?.map(({ threshold }) => threshold));
  if (thresholds.size === 0) return undefined;
  const names = (expr: Expr, some: Set<number>): boolean => variablesIn([expr]).some((j) => some.has(j));
  const tails = follower.kinks.filter(({ floors }) => floors.some(({ expr }) => names(expr, thresholds)));
  const seen = tails.flatMap(({ height }) => variables[height].sees ?? []);
  const seesAll = (j: number): boolean => seen.every((shock) => variables[j].sees?.includes(shock));
  const choices = new Set(follower.variables.filter((j) => seesAll(j) && !tails.some(({ height }) => height === j)));
  const floors = tails.flatMap((tail) => tail.floors).filter(({ expr }) => names(expr, choices));
  const limits = constraints.filter((row) => !floors.includes(row) && names(row.expr, choices));
  if (seen.length === 0 || floors.length === 0 || !limits.every(({ shadowPrice }) => seesAll(shadowPrice)))
    return undefined;

  const chosenTerms = (expr: Expr, opensMeans: boolean): Map<Expr, number> =>
    new Map([...termsOf(expr, opensMeans)].filter(([term, weight]) => weight !== 0 && names(term, choices)));
  const profit = chosenTerms(floors[0].expr, false);
  const [inObjective, ...inFloors] = [objective, ...floors.map(({ expr }) => expr)].map((expr) =>
    multipleOf(chosenTerms(expr, expr === objective), profit),
  );
  if (!(sense * inObjective <= 0 && inFloors.every((multiple) => multiple > 0))) return undefined;
  // The Lagrangian has the profit −λ times.
  const multipliers = floors.map(({ shadowPrice }) => graph.variable(shadowPrice));
  return {
    weight: graph.scale(graph.linear(multipliers, inFloors, -inObjective), sense),
    choices,
    prices: limits.map(({ shadowPrice }) => shadowPrice),
    neutral: new Map(multipliers.map((node, k) => [node, graph.constant(k === 0 ? inObjective + sense : 0)])),
  };
}

function termsOf(root: Expr, opensMeans: boolean): Map<Expr, number> {
  const terms = new Map<Expr, number>();
  const pending = [{ node: root, weight: 1 }];
  for (const { node, weight } of pending) {
    if (node.op === 'sum' || (opensMeans && node.op === 'mean'))
      node.args.forEach((arg, k) => pending.push({ node: arg, weight: weight * (node.weights.at(k) ?? 1) }));
    else terms.set(node, (terms.get(node) ?? 0) + weight);
  }
  return terms;
}

/** NaN if it is no multiple. */
function multipleOf(terms: Map<Expr, number>, unit: Map<Expr, number>): number {
  const ratios = [...unit].map(([term, weight]) => (terms.get(term) ?? 0) / weight);
  const areAlike = ratios.every((ratio) => Math.abs(ratio - ratios[0]) <= SAME * Math.abs(ratio));
  return areAlike && [...terms.keys()].every((term) => unit.has(term)) ? ratios[0] : NaN;
}
