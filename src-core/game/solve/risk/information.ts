import { shocksIn } from '../../../formula/graph';
import { byName } from '../../../smpec/solution';
import { memoised } from '../../../support/memo';
import { reachOf, type Game, type Player } from '../../model';
import type { GameOutcome, PlayerOutcome, Seen } from '../../result';

/** Who sees what, and who minds a tail: all that a reader needs beside the expectations. */
export function informationOf(game: Game): {
  ofPlayer: (player: Player) => Pick<PlayerOutcome, 'sees' | 'cvarTails'>;
  ofGame: Pick<GameOutcome, 'after'>;
} {
  const { variables, uncertainty } = game;
  const tailsOf = ({ tails }: Player): Pick<PlayerOutcome, 'cvarTails'> =>
    tails?.length ? { cvarTails: tails.map(({ tail }) => tail) } : {};
  if (!variables.some(({ sees }) => sees)) return { ofPlayer: tailsOf, ofGame: {} };
  const all = shocksIn(reachOf(game)).length;
  const named = memoised((shocks: number[]): Seen =>
    all > 1 && shocks.length >= all ? 'all' : shocks.map((shock) => uncertainty.names?.[shock] ?? ''),
  );
  const later = variables.filter(({ role, sees }) => sees && (role === 'choice' || role === 'equilibrium'));
  return {
    ofPlayer: (player) => ({
      sees: named([...new Set(player.variables.flatMap((j) => variables[j].sees ?? []))].sort((a, b) => a - b)),
      ...tailsOf(player),
    }),
    ofGame: {
      after: byName(
        later.map(({ name }) => name),
        later.map(({ sees = [] }) => named(sees)),
      ),
    },
  };
}
