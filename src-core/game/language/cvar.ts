import { partialDerivative } from '../../formula/differentiate';
import { nodesOf, type Expr, type Graph } from '../../formula/graph';
import type { Interval } from '../../support/interval';
import { brief } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import { rangesIn } from '../check/own-problem';
import type { Game, Player, Tail } from '../model';
import { fail } from './faults';
import type { FormOf, Rules } from './syntax';

const FREE = { lower: -Infinity, upper: Infinity };

/**
 * cvar(f, tail) is the largest value of v − E(max(v − f, 0))/tail (Rockafellar and Uryasev 2000). A player that wants it
 * high therefore chooses the threshold v along with everything else.
 */
export class Thresholds {
  private readonly terms = new Map<number, FormOf<'cvar'>>();
  private readonly built = new Map<string, Expr>();

  constructor(
    private readonly game: Game,
    private readonly rules: Rules,
  ) {}

  /** Its threshold is nobody's, and held, until `give` finds it in an objective. */
  cvar(of: Expr, { op, value: tail }: Expr, term: FormOf<'cvar'>): Expr {
    const { graph } = this.game;
    if (op !== 'constant') fail('The tail of cvar is a number, and cannot depend on a variable or a shock.', term);
    if (!(tail > 0 && tail <= 1))
      fail(
        `The tail of cvar is a share above 0 and at most 1, but this is ${brief(tail, 12)}. For 5%, write 0.05.`,
        term,
      );
    if (!of.random || tail === 1) return graph.mean(of);
    if (this.tailsIn(of).length > 0) fail('A cvar cannot stand within another. Add the two instead.', term);
    const key = `${of.id} ${tail}`;
    const found = this.built.get(key);
    if (found) return found;
    const threshold = graph.variable(this.add({ of, tail }, term).threshold);
    const expr = graph.linear([threshold, shortfallOf(graph, threshold, of)], [1, -1 / tail]);
    this.built.set(key, expr);
    return expr;
  }

  /** For the formula of a constraint, a bound or an equilibrium. */
  refuseIn(expr: Expr, line: number): void {
    const tail = this.tailsIn(expr).at(0);
    if (tail)
      fail(
        `cvar stands only in an objective, or in a let that is reported, but line ${line} needs it for something else. To hold it above a floor, write "choose v" and "subject to v - E(max(v - profit, 0))/${brief(tail.tail, 12)} >= floor".`,
        this.terms.get(tail.threshold),
      );
  }

  /** Makes the thresholds in its objective the player's own. Two players who mind one cvar have a threshold each. */
  give(player: Player): void {
    const { graph, variables } = this.game;
    const tails = this.tailsIn(player.objective);
    if (tails.length === 0) return;
    const shortfalls = tails.map(({ threshold, of }) => shortfallOf(graph, graph.variable(threshold), of));
    const freed = variables.map((own) => (own.role === 'threshold' ? { ...own, ...FREE } : own));
    const signs = signsIn(graph, player.objective, shortfalls, rangesIn({ ...this.game, variables: freed }));
    tails.forEach(({ threshold }, k) => {
      if (signs[k] !== player.sense) fail(wrongSign(player, signs[k]), this.terms.get(threshold));
    });
    const copies = new Map<Expr, Expr>();
    player.tails = tails.map((tail) => {
      const term = this.terms.get(tail.threshold);
      const isTaken = variables[tail.threshold].upper === Infinity;
      const own = term && isTaken ? this.add(tail, term) : tail;
      if (own !== tail) copies.set(graph.variable(tail.threshold), graph.variable(own.threshold));
      Object.assign(variables[own.threshold], FREE, { name: `value at risk (${player.name})` });
      player.variables.push(own.threshold);
      return own;
    });
    if (copies.size > 0) player.objective = graph.substitute([player.objective], (node) => copies.get(node))[0];
  }

  private add(given: Omit<Tail, 'threshold'>, term: FormOf<'cvar'>): Tail {
    const { game } = this;
    const threshold = game.variables.length;
    const line = this.rules.lineStarts.findLastIndex((offset) => offset <= term.start) + 1;
    game.variables.push({ name: 'value at risk', role: 'threshold', line, lower: 0, upper: 0, start: 0 });
    this.terms.set(threshold, term);
    const tail = { ...given, threshold };
    (game.tails ??= []).push(tail);
    return tail;
  }

  private tailsIn(expr: Expr): Tail[] {
    const { tails, graph } = this.game;
    if (!tails) return [];
    const nodes = new Set(nodesOf([expr], ({ hasVariables }) => hasVariables));
    return tails.filter(({ threshold }) => nodes.has(graph.variable(threshold)));
  }
}

export function shortfallOf(graph: Graph, threshold: Expr, of: Expr): Expr {
  return graph.mean(graph.max(graph.subtract(threshold, of), graph.zero));
}

/** For each of some nodes, 1 if the root never falls as it rises, −1 if it never rises, and otherwise NaN. */
function signsIn(graph: Graph, root: Expr, parts: Expr[], rangeOf: (node: Expr) => Interval): number[] {
  const above = new Set(parts);
  const nodes = nodesOf([root]).filter((node) => node.args.some((arg) => above.has(arg)) && above.add(node));
  const signs = new Map([[root, 1]]);
  const slopeOf = (node: Expr, k: number): number => {
    if (node.op === 'sum') return Math.sign(node.weights[k]);
    if (node.op === 'mean' || node.op === 'max' || node.op === 'log') return 1;
    const { low, high } = rangeOf(partialDerivative(graph, node, k));
    return low >= 0 ? 1 : high <= 0 ? -1 : NaN;
  };
  for (const node of nodes.reverse())
    node.args.forEach((arg, k) => {
      if (!above.has(arg)) return;
      const sign = (signs.get(node) ?? NaN) * slopeOf(node, k);
      signs.set(arg, (signs.get(arg) ?? sign) === sign ? sign : NaN);
    });
  return parts.map((part) => signs.get(part) ?? NaN);
}

function wrongSign({ name, sense }: Player, sign: number): string {
  if (Number.isNaN(sign))
    return `A player must want its cvar high, and the objective of ${quoted(name)} may not. Add it with a fixed weight, as in: maximize 0.5*profit + 0.5*cvar(profit, 0.1)`;
  const example = sense === 1 ? 'minimize -cvar(-cost, 0.1)' : 'maximize revenue + cvar(-cost, 0.1)';
  return `cvar is the mean of the lowest values, so ${quoted(name)} would mind only its best states here. For the highest values of a cost, turn both signs, as in: ${example}`;
}
