import { extent } from 'd3-array';
import type { Sample } from '../../sampling/sample';
import { indices } from '../../support/numbers';
import { listed, quoted } from '../../support/suggest';
import { breachOf, type Game } from '../model';
import { layoutOf } from '../states/points';
import { valuesInStates } from '../states/values';
import type { Equilibrium } from './equilibrium';
import type { Reader } from './outcome';
import { termSizesOf } from './term-sizes';

interface Found {
  equilibrium: Equilibrium;
  sample: Sample;
}

/** As shares of the size of a constraint's terms: a breach that counts, and the least by which two breaches differ. */
const BREACH = { least: 1e-5, apart: 1e-8 };
const MOST_NAMED = 3;

/**
 * Names the constraints that an answer breaks beyond its own states. Its choices before the shocks are put beside the later
 * ones of an answer that has those states too. A breach that is as large within the sample only says that the two differ.
 */
export function brokenBeyond(game: Game, reader: Reader, answer: Found, wider: Found): string | undefined {
  const constraints = game.players.flatMap((player) => player.constraints).filter(({ expr }) => expr.random);
  if (constraints.length === 0) return undefined;
  const [own, layout] = [answer, wider].map(({ sample }) => layoutOf(game, sample));
  const x = wider.equilibrium.x.slice();
  game.variables.forEach(({ sees }, j) => {
    if (!sees) x[layout.starts[j]] = answer.equilibrium.x[own.starts[j]];
  });
  const ranges = own.shocks.map((column) => extent(column) as [number, number]);
  const isBeyond = indices(layout.probabilities.length).map((state) =>
    ranges.some(([low, high], shock) => layout.shocks[shock][state] < low || layout.shocks[shock][state] > high),
  );
  const exprs = constraints.map(({ expr }) => expr);
  const columns = valuesInStates(exprs, layout, x);
  const sizes = termSizesOf(game, exprs)(reader.expected(answer.equilibrium, answer.sample).x);
  const broken = constraints.filter(({ relation }, k) => {
    let [within, beyond] = [0, 0];
    columns[k].forEach((value, state) => {
      const breach = breachOf(relation, value);
      if (isBeyond[state]) beyond = Math.max(beyond, breach);
      else within = Math.max(within, breach);
    });
    return beyond > BREACH.least * sizes[k] && beyond - within > BREACH.apart * sizes[k];
  });
  if (broken.length === 0) return undefined;
  const names = [...new Set(broken.map(({ name, line }) => (name ? quoted(name) : `that on line ${line}`)))];
  return `Every constraint holds in the sampled states, but ${listed(names, MOST_NAMED)} would not nearer to the ends of the shocks. The error bars are widened by what it takes to meet ${names.length > 1 ? 'them' : 'it'} there. Discrete shocks that list their worst states are met exactly.`;
}
