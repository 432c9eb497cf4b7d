import { best } from '../../support/numbers';
import { inSentence } from '../../support/numerals';
import { quoted } from '../../support/suggest';
import type { Equilibrium } from '../equilibrium';
import type { Gap } from '../search/best-response';

const FAULTS: Record<Gap['cause'], string> = {
  outputs: 'No equilibrium of the followers was found',
  entrants: 'No stable set of entrants was found',
  'no-stable-entrants': 'No set of entrants is stable',
};

/**
 * The moves that a leader's search left out, where one of them might have paid. That is a doubt if something should have
 * been found there. Where profits are not concave there may well be no equilibrium, and it is a note.
 */
export function gapCaveats({ bestResponses, firstStage, moves }: Equilibrium): { doubts: string[]; notes: string[] } {
  const { economy, move: kind } = firstStage.game;
  const gaps = bestResponses.flatMap(({ gaps: own, point }, leader) => {
    const { name, cost } = economy.leaders[leader];
    // No output earns more than it would if nobody else made anything, and no capacity at all earns nothing.
    const mightPay = ({ move }: Gap): boolean =>
      kind === 'output'
        ? move * economy.expected((state) => economy.industries[state].price(move)) - cost.cost(move) > point.value
        : kind !== 'capacity' || move > 0;
    return own.filter(mightPay).map((gap) => ({ ...gap, name, distance: Math.abs(gap.move - moves[leader]) }));
  });
  const isDoubt = ({ cause }: Gap): boolean =>
    cause !== 'no-stable-entrants' &&
    (economy.isRegularThroughout || economy.industries[0].followers.some(({ objective }) => objective));
  const worded = (among: typeof gaps): string[] => {
    const gap = best(among, ({ distance }) => -distance);
    return gap
      ? [
          `${FAULTS[gap.cause]} after some moves of ${quoted(gap.name)}, such as ${inSentence(gap.move)}. Those were left out${isDoubt(gap) ? ', and one of them might be better' : ''}.`,
        ]
      : [];
  };
  const doubts = worded(gaps.filter(isDoubt));
  return { doubts, notes: doubts.length > 0 ? [] : worded(gaps) };
}
