import { grossPrice } from '../../economics/tax';
import { sum, tidied } from '../../support/numbers';
import { inSentence } from '../../support/numerals';
import { listed, quoted } from '../../support/suggest';
import type { Equilibrium } from '../equilibrium';
import type { MarketOutcome } from '../result';
import type { LeaderEquilibrium } from '../search/equilibrium-check';
import { otherEntrantsOf } from './entry';

const MOST_NAMED = 3;
const VERBS = {
  output: ['make', 'makes'],
  none: ['make', 'makes'],
  capacity: ['build', 'builds'],
  forward: ['sell forward', 'sells forward'],
};

/** What an equilibrium between several leaders adds to the result. */
export function leaderFigures({
  leaderEquilibria,
  economy,
  summary: { inStates },
}: Equilibrium): Pick<MarketOutcome, 'largestLeaderGain' | 'otherEquilibria'> {
  if (!leaderEquilibria)
    return inStates && economy.leaders.length > 1 ? { largestLeaderGain: inStates.largestGain } : {};
  const [{ largestGain }, ...others] = leaderEquilibria;
  const otherEquilibria = others.map(({ price, moves }) => ({
    price: tidied(grossPrice(price, economy.market.tax)),
    outputs: moves.map(tidied),
  }));
  return { largestLeaderGain: largestGain, ...(others.length > 0 && { otherEquilibria }) };
}

export function leaderDoubts(equilibrium: Equilibrium): string[] {
  const found = equilibrium.leaderEquilibria?.[0] ?? equilibrium.summary.inStates;
  if (!found?.isApproximate) return [];
  return [
    `No exact equilibrium between the leaders was found. At the moves shown, one of them could still gain ${inSentence(found.largestGain)} by another, which is less than a millionth of its revenue and costs together.`,
  ];
}

export function leaderNotes({ leaderEquilibria = [], economy: { leaders }, game }: Equilibrium): string[] {
  const [together, alone] = VERBS[game.move];
  const [shown, others] = [leaderEquilibria.at(0), leaderEquilibria.slice(1)];
  const described = ({ moves }: LeaderEquilibrium): string =>
    leaders.length > MOST_NAMED
      ? `the leaders ${together} ${inSentence(sum(moves))} together`
      : listed(leaders.map(({ name }, k) => `${quoted(name)} ${alone} ${inSentence(moves[k])}`));
  const more = others.length > MOST_NAMED ? `; ${others.length - MOST_NAMED} more were found` : '';
  return [
    ...(shown?.isOneOfManySplits
      ? [
          'The leaders hold the price on a kink or a jump together, and many splits of their total are equilibria, all with the same price. One from the middle is shown, and their profits, HHI and welfare depend on it.',
        ]
      : []),
    ...(others.length > 0
      ? [
          `The leaders have several equilibria, and the one in which they ${together} most is shown. In another, ${others.slice(0, MOST_NAMED).map(described).join('; in another, ')}${more}.`,
        ]
      : []),
  ];
}

export function entryNotes(equilibrium: Equilibrium): string[] {
  const stage = equilibrium.entryMap?.stage;
  if (!stage) return [];
  const { firms, counts } = stage.candidates;
  const shown = stage.candidates.entrantsIn(equilibrium.economy.market);
  const other = otherEntrantsOf(equilibrium);
  const named = (sign: number): string[] =>
    firms.flatMap(({ name }, k) => {
      const change = sign * ((other?.[k] ?? 0) - shown[k]);
      return change > 0 ? [counts[k] > 1 ? `${change} of ${quoted(name)}` : quoted(name)] : [];
    });
  const [joining, leaving] = [named(1), named(-1)];
  const change = [
    ...(joining.length > 0 ? [`adds ${listed(joining)}`] : []),
    ...(leaving.length > 0 ? [`drops ${listed(leaving)}`] : []),
  ].join(' and ');
  return [
    ...(other
      ? [
          `Several sets of firms could be in the market, each with none at a loss and no other wanting to join. The one with the largest total output is shown; another ${change}.`,
        ]
      : []),
    ...(equilibrium.isEntryProved
      ? []
      : [
          'The firms that are in make a profit and no other would by joining, but not every set of them could be ruled out. Another such set may have a larger total output.',
        ]),
  ];
}
