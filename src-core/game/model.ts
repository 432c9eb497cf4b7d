import { shocksIn, type Expr, type Graph } from '../formula/graph';
import type { Relation } from '../formula/syntax';
import type { Uncertainty } from '../sampling/shocks';
import type { Variable } from '../smpec/program';

/** For a game's graph. Opening a total of n outputs in each of n profits would take n² terms. */
export const LONGEST_OPENED_SUM = 32;
/** With recourse those terms recur in every state, where they would make a dense matrix of a sparse one. */
export const LONGEST_OPENED_IN_STATES = 6;

/** What a member is known by in one index: a row's name or number, a column's value, or a whole number. */
export type Key = string | number;

/** A name that the rules declare, with its members. */
export interface Declaration {
  kind: 'player' | 'variable' | 'figure' | 'constraint';
  name: string;
  /** A player's. */
  role?: Player['role'];
  /** The comment at its end. */
  label?: string;
  /** In the rules, from 1. */
  line: number;
  /** What each index runs over, as `firms`, `plants.owner` or `1..24`. Equal texts are the same set. */
  indexes: string[];
  /** What the first statement calls each index, as `f`. Empty for a fixed key. */
  indexNames: string[];
  /** One key for each index. Without indexes there is one member, with no keys. */
  members: Key[][];
}

/** As the results have it: `tax`, `q[A]` or `q[A,3]`. */
export function memberName(name: string, keys: readonly Key[]): string {
  return keys.length === 0 ? name : `${name}[${keys.join(',')}]`;
}

const LISTS = { variable: 'variables', figure: 'figures', player: 'players', constraint: 'shadowPrices' };

/** A member's id as an outcome, which is its place in the result. */
export function outcomeId(kind: Declaration['kind'], member: string): string {
  return `${LISTS[kind]}.${member}${kind === 'player' ? '.objective' : ''}`;
}

export interface GameVariable extends Variable {
  /** A `threshold` is the value at risk behind a `cvar`. It is its player's to choose, and is not shown. */
  role: 'choice' | 'equilibrium' | 'shadow-price' | 'threshold';
  line: number;
  /**
   * The shocks after which it is set, in rising order. It is then a recourse variable of the graph, with a value for each
   * information set. Such a shadow price is for each unit of probability.
   */
  sees?: number[];
}

export interface Constraint {
  /** The member's name, if the rules give it one. */
  name?: string;
  line: number;
  /** Left side less right side. Where it names a shock outside a mean, it holds in every state. */
  expr: Expr;
  relation: Relation;
  /**
   * A follower's constraint has a variable for its shadow price π, bounded to the sign that π must have. Whatever its
   * sense, the follower's Lagrangian is objective − π·expr.
   */
  shadowPrice?: number;
}

/** `cvar(of, tail)` stands as v − E(max(v − of, 0))/tail with the threshold v, after Rockafellar and Uryasev (2000). */
export interface Tail {
  threshold: number;
  of: Expr;
  tail: number;
}

export interface Player {
  name: string;
  role: 'leader' | 'follower';
  line: number;
  /** 1 to minimise, −1 to maximise. */
  sense: 1 | -1;
  /** It counts in expectation. */
  objective: Expr;
  /** Those that it chooses. */
  variables: number[];
  constraints: Constraint[];
  /** Those in its objective. Their thresholds are among its variables. */
  tails?: Tail[];
}

/** A game with its indexes expanded. A `let` is a shared node of the graph, so players see through it. */
export interface Game {
  graph: Graph;
  uncertainty: Uncertainty;
  /** By their indexes in the graph. Starts lie within the bounds. */
  variables: GameVariable[];
  players: Player[];
  /** The expression's expectation, given what the variable sees, is complementary to it within its bounds. */
  equilibrium: { variable: number; expr: Expr; line: number }[];
  /** Every member of every `let`. */
  figures: { name: string; expr: Expr; line: number }[];
  /** Every `cvar`. One that is only reported has a threshold that is held at 0 until it is read. */
  tails?: Tail[];
}

/** All that the shocks can reach. */
export function formulasOf({ players, equilibrium, figures }: Game): Expr[] {
  const own = players.flatMap(({ objective, constraints }) => [objective, ...constraints.map(({ expr }) => expr)]);
  return [...own, ...[...equilibrium, ...figures].map(({ expr }) => expr)];
}

/** The same game with its formulas changed, and those of its tails. */
export function mapFormulas(game: Game, change: (all: Expr[]) => Expr[]): Game {
  const before = [...formulasOf(game), ...(game.tails ?? []).map(({ of }) => of)];
  const after = new Map(change(before).map((expr, k) => [before[k], expr]));
  const changed = (expr: Expr): Expr => after.get(expr) ?? expr;
  const withExpr = <Item extends { expr: Expr }>(item: Item): Item => ({ ...item, expr: changed(item.expr) });
  const tailsOf = ({ tails }: Pick<Game, 'tails'>): Pick<Game, 'tails'> =>
    tails ? { tails: tails.map((tail) => ({ ...tail, of: changed(tail.of) })) } : {};
  return {
    ...game,
    ...tailsOf(game),
    players: game.players.map((player) => ({
      ...player,
      ...tailsOf(player),
      objective: changed(player.objective),
      constraints: player.constraints.map(withExpr),
    })),
    equilibrium: game.equilibrium.map(withExpr),
    figures: game.figures.map(withExpr),
  };
}

/** In rising order. A signal may be seen without being in any formula. */
export function shocksSeenIn({ variables }: Pick<Game, 'variables'>): number[] {
  return [...new Set(variables.flatMap(({ sees = [] }) => sees))].sort((a, b) => a - b);
}

/** Every formula, and every shock that is only seen. */
export function reachOf(game: Game): Expr[] {
  return [...formulasOf(game), ...shocksSeenIn(game).map((shock) => game.graph.shock(shock))];
}

/** Whether anything is set after a shock. A follower's shortfall below the threshold of its cvar is. */
export function hasRecourse({ variables, players }: Pick<Game, 'variables' | 'players'>): boolean {
  return variables.some(({ sees }) => sees) || players.some(({ role, tails }) => role === 'follower' && tails);
}

/** By how much a constraint's formula is on the wrong side of zero. */
export function breachOf(relation: Relation, value: number): number {
  return relation === '=' ? Math.abs(value) : relation === '<=' ? value : -value;
}

/** The shocks that a formula names or a variable sees, in rising order. */
export function shocksOf(game: Game): number[] {
  return shocksIn(reachOf(game));
}

/** Whether one player sets every variable. */
export function isAlone({ players, equilibrium }: Game): boolean {
  return players.length === 1 && equilibrium.length === 0;
}
