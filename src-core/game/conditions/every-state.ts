import { group, greatest } from 'd3-array';
import { isKinkInVariables, nodesOf, type Expr } from '../../formula/graph';
import { isLinkedPerfectly } from '../../sampling/shocks';
import { tableOf } from '../../sampling/state-table';
import { InputError } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { lazily, weaklyMemoised } from '../../support/memo';
import { counted } from '../../support/numerals';
import { quoted } from '../../support/suggest';
import type { Interval } from '../../support/interval';
import { rangesIn } from '../check/own-problem';
import { hasRecourse, type Constraint, type Game } from '../model';
import { discreteStatesOf, inState, openShocksIn, seenBy } from './states';
import { isLargestAtAnEnd } from './worst-at-ends';

/** Kinks times states in one mean. Beyond that they are rounded, as those of continuous shocks are. */
const MOST_KINKS = 20_000;

/**
 * The same game, in which no constraint names a shock outside a mean: each has a copy for every state that could bind.
 * A follower's copies have shadow prices of their own, whose total is that of the constraint. A follower's kinks that
 * move with discrete shocks are written out too, so that it can sit on one.
 *
 * With recourse, kinks and the constraints over recourse variables hold state by state as they stand. Those constraints
 * are copied only for the ends of a continuous shock that none of their variables sees, which no sample would reach.
 */
export const inEveryState = weaklyMemoised((game: Game): Game => {
  const { graph, uncertainty } = game;
  if (uncertainty.distributions.length === 0) return game;
  const [variables, equilibrium] = [[...game.variables], [...game.equilibrium]];
  const rangeOf = lazily(() => rangesIn(game));
  const isStaged = hasRecourse(game);
  let room: number = LIMITS.constraints;

  const copiesOf = (constraint: Constraint): Constraint[] => {
    if (!constraint.expr.random) return [constraint];
    const copies = bindingStates(game, constraint, room, rangeOf()).map((expr) => ({ ...constraint, expr }));
    if (copies[0].expr === constraint.expr) return [constraint];
    room -= copies.length;
    const { shadowPrice: total, line } = constraint;
    if (total === undefined || copies.length === 1) return copies;
    const first = variables.length;
    const { name, sees } = variables[total];
    for (const k of copies.keys()) {
      if (sees) graph.markRecourse(first + k);
      variables.push({ ...variables[total], name: `${name} ${sees ? 'at end' : 'in state'} ${k + 1}` });
    }
    const parts = graph.total(copies.map((_, k) => graph.variable(first + k)));
    variables[total] = { ...variables[total], lower: -Infinity, upper: Infinity };
    equilibrium.push({ variable: total, expr: graph.subtract(graph.variable(total), parts), line });
    return copies.map((copy, k) => ({ ...copy, shadowPrice: first + k }));
  };

  const players = game.players.map((player) => {
    const constraints = player.constraints.flatMap(copiesOf);
    if (player.role === 'leader' || isStaged) return { ...player, constraints };
    const [objective, ...exprs] = graph.rewrite([player.objective, ...constraints.map(({ expr }) => expr)], (node) =>
      node.op === 'mean' ? graph.mean(overKinkedStates(game, node.args[0])) : node,
    );
    return {
      ...player,
      objective: overKinkedStates(game, objective),
      constraints: constraints.map((constraint, k) => ({ ...constraint, expr: exprs[k] })),
    };
  });
  return { ...game, variables, equilibrium, players };
});

/** The constraint in each state of its discrete shocks, and at each end of the range of its continuous ones. */
function bindingStates(game: Game, constraint: Constraint, room: number, rangeOf: (node: Expr) => Interval): Expr[] {
  const { graph, uncertainty } = game;
  const { distributions, names = [] } = uncertainty;
  const { expr, relation, name, line } = constraint;
  const refusal = (reason: string): InputError =>
    InputError.at(
      ['model', line - 1],
      `${name ? `The constraint ${quoted(name)}` : 'This constraint'} must hold in every state, but ${reason}, or write E() around its sides so that it holds on average.`,
    );
  const seen = seenBy([expr], (j) => game.variables[j]);
  const named = openShocksIn([expr]).filter(
    (shock) => seen.length === 0 || !(seen.includes(shock) || distributions[shock].isDiscrete),
  );
  if (named.length === 0) return [expr];
  if (isLinkedPerfectly(uncertainty, [...named, ...seen]))
    throw refusal('its shocks are perfectly correlated. Write one of them in terms of the others');

  const continuous = named.filter((shock) => !distributions[shock].isDiscrete);
  const sides = { '<=': [expr], '>=': [graph.scale(expr, -1)], '=': [expr, graph.scale(expr, -1)] }[relation];
  for (const shock of continuous) {
    const shown = quoted(names[shock] ?? `shock ${shock + 1}`);
    if (!Number.isFinite(distributions[shock].max - distributions[shock].min))
      throw refusal(`the shock ${shown} has no limit. Give it a minimum and a maximum`);
    if (!sides.every((side) => isLargestAtAnEnd(side, shock, rangeOf)))
      throw refusal(`it may be tightest between the ends of the range of ${shown}. Make that shock discrete`);
  }
  const discrete = named.filter((shock) => distributions[shock].isDiscrete);
  const states = discreteStatesOf(uncertainty, discrete, room / 2 ** continuous.length);
  if (!states) throw refusal(`that passes the limit of ${counted(LIMITS.constraints)} constraints. Use fewer states`);
  const copies = continuous.reduce(
    (found, shock) =>
      found.flatMap((copy) =>
        [distributions[shock].min, distributions[shock].max].map((end) =>
          inState(graph, copy, new Map([[shock, end]])),
        ),
      ),
    states.map(({ state }) => inState(graph, expr, state)),
  );
  if (relation === '=') return [...new Set(copies)];

  // Of those that differ only in their constant term, the tightest implies the rest.
  const constantOf = ({ op, value }: Expr): number => (op === 'sum' || op === 'constant' ? value : 0);
  const alike = group(copies, (copy) => (copy.op === 'sum' ? graph.linear(copy.args, copy.weights) : copy));
  return [...alike.values()].flatMap(
    (same) => greatest(same, (copy) => (relation === '<=' ? 1 : -1) * constantOf(copy)) ?? same[0],
  );
}

/** A formula with the same mean, in which each term is summed over the discrete shocks that move its kinks. */
function overKinkedStates({ graph, uncertainty }: Pick<Game, 'graph' | 'uncertainty'>, expr: Expr): Expr {
  if (!expr.random) return expr;
  const { distributions, correlations, tables } = uncertainty;
  const isListable = (shock: number): boolean =>
    distributions[shock].isDiscrete &&
    !correlations.some(({ first, second, value }) => value !== 0 && (first === shock || second === shock));
  const writtenOut = (term: Expr): Expr => {
    const kinks = nodesOf([term], ({ random }) => random).filter((node) => node.random && isKinkInVariables(node));
    const moving = openShocksIn(kinks);
    if (moving.length === 0 || !moving.every(isListable)) return term;
    // The other columns of a table move with them.
    const together = new Set(moving.flatMap((shock) => tableOf(tables, shock)?.shocks ?? shock));
    const states = discreteStatesOf(uncertainty, [...together], MOST_KINKS / kinks.length);
    if (!states) return term;
    return graph.linear(
      states.map(({ state }) => inState(graph, term, state)),
      states.map(({ probability }) => probability),
    );
  };
  return expr.op === 'sum'
    ? graph.rebuild(
        expr,
        expr.args.map((term) => overKinkedStates({ graph, uncertainty }, term)),
      )
    : writtenOut(expr);
}
