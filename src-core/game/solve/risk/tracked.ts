import { group } from 'd3-array';
import type { Expr } from '../../../formula/graph';
import type { Figure } from '../../../sampling/figures';
import { informationIn } from '../../conditions/states';
import { outcomeId, type Constraint, type Declaration, type Game } from '../../model';
import type { Readings } from '../outcome';

/** A variable, figure, objective or shadow price that is read state by state. */
export interface Tracked {
  /** Its id as an outcome. */
  outcome: string;
  /** The same, except for the payoff within a player's `cvar`, which stands for an objective that no single state has. */
  name: string;
  /** A leader's shadow price has no formula, but the copies of its constraint. */
  source: Expr | Constraint[];
  /** As the answer has it. That of a payoff is its objective's, and gives only a scale. */
  expected: Figure;
  /** The share of states in a payoff's `cvar`. */
  tail?: number;
}

/** All that the answer has an expectation of, by its id as an outcome. */
export function trackedIn(game: Game, readings: Readings): Map<string, Tracked> {
  const { graph, players, variables, figures } = game;
  const named = group(
    players.flatMap(({ constraints }) => constraints),
    ({ name }) => name,
  );
  const shadowPrice = (copies: Constraint[]): Tracked['source'] =>
    copies[0].shadowPrice === undefined
      ? copies
      : graph.total(copies.map(({ shadowPrice: j = 0 }) => graph.variable(j)));
  const all = (
    kind: Declaration['kind'],
    own: Required<Figure>[],
    sourceOf: (label: string, k: number) => Tracked['source'],
  ): Tracked[] =>
    own.map((expected, k) => {
      const outcome = outcomeId(kind, expected.label);
      return { outcome, name: outcome, source: sourceOf(expected.label, k), expected };
    });
  const places = new Map(variables.flatMap(({ name, role }, j) => (role === 'shadow-price' ? [] : [[name, j]])));
  const tracked = [
    ...all('variable', readings.variables, (name) => graph.variable(places.get(name) ?? 0)),
    ...all('figure', readings.figures, (_, k) => figures[k].expr),
    ...all('player', readings.objectives, (_, k) => players[k].objective).map((one, k) => {
      const last = players[k].tails?.at(-1);
      return last ? { ...one, name: `players.${players[k].name}.payoff`, source: last.of, tail: last.tail } : one;
    }),
    ...all('constraint', readings.shadowPrices, (name) => shadowPrice(named.get(name) ?? [])),
  ];
  return new Map(tracked.map((one) => [one.outcome, one]));
}

export function formulasIn(tracked: Tracked[]): Expr[] {
  return tracked.flatMap(({ source }) => (Array.isArray(source) ? [] : source));
}

/** The shocks that it can move with. */
export function shocksBehind({ source }: Tracked, game: Game): number[] {
  return informationIn(Array.isArray(source) ? source.map(({ expr }) => expr) : [source], game);
}
