import { Evaluator } from '../../formula/evaluate';
import { nodesOf, variablesIn, type Expr } from '../../formula/graph';
import { randomKinksIn, ROUNDING_NOTE } from '../../formula/round-kinks';
import type { Sample } from '../../sampling/sample';
import { faultsOfMeans } from '../../smpec/domain';
import { quoted } from '../../support/suggest';
import type { Verdict } from '../best-response';
import { hasRecourse, type Game } from '../model';
import type { Equilibrium } from './equilibrium';
import { describeDeviation } from './failures';
import type { Readings } from './outcome';

export interface MissingMeans {
  /** About an objective, a constraint or an equilibrium formula, on which the answer rests. */
  doubts: string[];
  /** By the name of a figure that has no expectation. */
  figures: Map<string, string>;
}

/** A fault in one formula is usually in those of all its fellows too. */
const MOST_DOUBTS = 3;

/** Expectations that do not exist at a point, although a sample gives a number for them. `x` has one value for each variable. */
export function missingMeans(game: Game, x: Float64Array, sample: Sample): MissingMeans {
  const { graph, players, equilibrium, variables, figures, uncertainty } = game;
  if (uncertainty.distributions.length === 0) return { doubts: [], figures: new Map() };
  const integrandsOf = (expr: Expr): Expr[] => {
    const nodes = nodesOf([expr]);
    // A later choice adapts to the shocks, so its formulas cannot be read at other states than the sample's.
    if (nodes.some(({ op, random }) => op === 'variable' && random)) return [];
    if (!nodes.some(({ op, random }) => random && (op === 'power' || op === 'log' || op === 'exp'))) return [];
    const means = nodes.filter(({ op }) => op === 'mean');
    if (means.length === 0) return [expr];
    const values = new Evaluator(means).on(sample)(x);
    const known = new Map(means.map((mean, k) => [mean, graph.constant(values[k])]));
    const integrands = graph.substitute([expr, ...means.map(({ args }) => args[0])], (node) => known.get(node));
    return integrands.filter(({ random }) => random);
  };
  const decisive = [
    ...players.flatMap(({ name, objective, constraints }) => [
      { expr: objective, name: `the objective of ${quoted(name)}` },
      ...constraints.map(({ expr, line }) => ({ expr, name: `the constraint on line ${line}` })),
    ]),
    ...equilibrium.map(({ expr, variable }) => ({
      expr,
      name: `the condition of ${quoted(variables[variable].name)}`,
    })),
  ];
  const integrands = new Map([...decisive, ...figures].map(({ expr }) => [expr, integrandsOf(expr)]));
  const faultsOf = faultsOfMeans(game, [...integrands.values()].flat(), x);
  const noteOn = (expr: Expr, name: string): string | undefined =>
    integrands
      .get(expr)
      ?.flatMap((own) => faultsOf(own, name))
      .at(0)?.note;
  const notes = figures.flatMap(({ expr, name }) => {
    const note = noteOn(expr, quoted(name));
    return note === undefined ? [] : [[name, note] as const];
  });
  return {
    doubts: [...new Set(decisive.flatMap(({ expr, name }) => noteOn(expr, name) ?? []))].slice(0, MOST_DOUBTS),
    figures: new Map(notes),
  };
}

/** A term that a player cannot move is in none of its conditions, but may leave its objective undefined. */
export function valuelessNotes({ objectives }: Readings): string[] {
  const valueless = objectives.find(({ value }) => !Number.isFinite(value));
  return valueless ? [`The objective of ${quoted(valueless.label)} has no finite value here.`] : [];
}

/** Names the first player who would leave the point, if any would. */
export function gainNotes(game: Game, point: Pick<Equilibrium, 'x' | 'sizes'>, verdicts: Verdict[]): string[] {
  const player = verdicts.findIndex(({ deviation }) => deviation);
  return player < 0 ? [] : [`This is no equilibrium: ${describeDeviation(game, player, point, verdicts[player])}.`];
}

/** About the response on a fresh sample. The leaders' choices were not made for it, so their own gains are no fault. */
export function freshDoubts(game: Game, response: Equilibrium): string[] {
  const verdicts = response
    .verdicts()
    .map((own, k) => (game.players[k].role === 'leader' ? { ...own, deviation: undefined } : own));
  return [...response.doubts(), ...gainNotes(game, response, verdicts)].map((doubt) => `On the fresh sample: ${doubt}`);
}

export function sharedConstraintNote(game: Game): string | undefined {
  const followers = game.players.filter(({ role }) => role === 'follower');
  const chooser = new Map(followers.flatMap((player) => player.variables.map((j) => [j, player] as const)));
  for (const player of followers) {
    const j = variablesIn(player.constraints.map(({ expr }) => expr)).find(
      (k) => (chooser.get(k) ?? player) !== player,
    );
    if (j !== undefined)
      return `A constraint of ${quoted(player.name)} names ${game.variables[j].name}, which another follower chooses. Such a game usually has many equilibria, and this is one of them. To share a limit at one price, state it as an equilibrium variable.`;
  }
  return undefined;
}

/** What a reader should know about any answer to this game. */
export function notesOn(game: Game): string[] {
  const followers = game.players.filter(({ role }) => role === 'follower');
  const notes = [sharedConstraintNote(game) ?? []].flat();
  const formulas = followers.flatMap(({ objective, constraints }) => [
    objective,
    ...constraints.map(({ expr }) => expr),
  ]);
  const isRounded = game.uncertainty.distributions.length > 0 && !hasRecourse(game);
  if (isRounded && randomKinksIn(formulas).length > 0) notes.push(ROUNDING_NOTE);
  return notes;
}
