import type { Layout } from '../../sampling/layout';
import type { Sample } from '../../sampling/sample';
import { indices } from '../../support/numbers';
import { listed, quoted } from '../../support/suggest';
import { breachOf, hasRecourse, type Constraint, type Game } from '../model';
import { layoutOf } from '../states/points';
import { valuesInStates } from '../states/values';
import type { Equilibrium } from './equilibrium';
import type { Reader } from './outcome';
import { termSizesOf } from './term-sizes';

interface Found {
  equilibrium: Equilibrium;
  sample: Sample;
  fitted?: Found;
}

/** As shares of the size of a constraint's terms: a breach that counts, and the least by which two breaches differ. */
const BREACH = { least: 1e-5, apart: 1e-8 };
const MOST_NAMED = 3;

/** Nothing for a game whose constraints no state can break. */
export function brokenBeyondIn(
  game: Game,
  reader: Reader,
): ((answer: Found, wider: Found) => string | undefined) | undefined {
  const constraints = game.players.flatMap((player) => player.constraints).filter(({ expr }) => expr.random);
  return constraints.length > 0 && hasRecourse(game)
    ? brokenBeyond.bind(undefined, game, reader, constraints)
    : undefined;
}

/**
 * Names the constraints that an answer's early choices break in states beyond its own. They are put beside the later choices
 * of an answer that has such states. A breach that is as large in the first answer's states only says that the two differ.
 */
function brokenBeyond(
  game: Game,
  reader: Reader,
  constraints: Constraint[],
  answer: Found,
  wider: Found,
): string | undefined {
  const [own, layout] = [answer, wider].map(({ sample }) => layoutOf(game, sample));
  const x = wider.equilibrium.x.slice();
  const known = new Set(keysOf(own));
  const isBeyond = keysOf(layout).map((key) => !known.has(key));
  // Where the leaders' choices were held, all else has responded to them already.
  if (!wider.fitted)
    for (const [j, { sees }] of game.variables.entries())
      if (!sees) x[layout.starts[j]] = answer.equilibrium.x[own.starts[j]];

  const exprs = constraints.map(({ expr }) => expr);
  const columns = valuesInStates(exprs, layout, x);
  const sizes = termSizesOf(game, exprs)(reader.expected(answer.equilibrium, answer.sample).x);
  const broken = constraints.filter(({ relation }, k) => {
    let [within, beyond] = [0, 0];
    columns[k].forEach((value, state) => {
      if (isBeyond[state]) beyond = Math.max(beyond, breachOf(relation, value));
      else within = Math.max(within, breachOf(relation, value));
    });
    return beyond > BREACH.least * sizes[k] && beyond - within > BREACH.apart * sizes[k];
  });
  if (broken.length === 0) return undefined;
  const names = [...new Set(broken.map(({ name, line }) => (name ? quoted(name) : `the one on line ${line}`)))];
  return `Every constraint holds in the sampled states, but ${listed(names, MOST_NAMED)} ${names.length > 1 ? 'do' : 'does'} not hold in some states beyond them. To be sure of the worst states, make the shocks discrete and list those.`;
}

function keysOf({ shocks, probabilities }: Layout): string[] {
  return indices(probabilities.length).map((state) => shocks.map((column) => column[state]).join());
}
