import { TIE } from '../../optimize/global-maximum';
import { sum, tidied } from '../../support/numbers';
import { counted, inSentence } from '../../support/numerals';
import { listed, quoted } from '../../support/suggest';
import { indifferentFollowers, splitRanges } from '../clearing/allocation';
import type { Equilibrium } from '../equilibrium';
import { firmsOf, hasDiscreteShocks } from '../model';
import type { MarketOutcome } from '../result';
import { stateProfitsOf } from '../risk/state-profits';
import { typicalTotal } from '../search-bounds';
import type { BestResponse } from '../search/best-response';
import { domainCaveats, expectationDoubts } from './domain-notes';
import { gapCaveats } from './gap-notes';
import { entryNotes, leaderDoubts, leaderNotes } from './rivalry-notes';

/** What the reader of an equilibrium should know. */
export interface Caveats {
  /** Reasons to call the answer approximate. */
  doubts: string[];
  notes: string[];
  evidence: NonNullable<MarketOutcome['evidence']>;
  splits: MarketOutcome['splits'];
}

/** A range narrower than this share of total output is one output. */
const NO_RANGE = 1e-9;
/** A chance below this, in the tail of a continuous shock, is not worth a warning. */
const RARE = 1e-4;

const MOST_RANGES_NAMED = 4;

export function caveatsOf(equilibrium: Equilibrium): Caveats {
  const { economy, bestResponses, deviation, summary } = equilibrium;
  const isSearchProved = bestResponses.every(({ isProved }) => isProved) && (summary.inStates?.isProved ?? true);
  const isCheckProved = (deviation?.isProved ?? true) && economy.hasProvedShapes;
  const splits = splitsOf(equilibrium);
  const [domain, gaps] = [domainCaveats(equilibrium), gapCaveats(equilibrium)];
  return {
    doubts: [...domain.doubts, ...expectationDoubts(equilibrium), ...gaps.doubts, ...leaderDoubts(equilibrium)],
    notes: [
      ...leaderNotes(equilibrium),
      ...entryNotes(equilibrium),
      ...gaps.notes,
      ...multiplicityNotes(equilibrium),
      ...(splits ? [splitNote(splits)] : []),
      ...indifferenceNotes(equilibrium),
      ...satiationNotes(equilibrium),
      ...domain.notes,
      ...gridNotes(economy.leaders.length, isSearchProved, isCheckProved),
    ],
    evidence: isSearchProved && isCheckProved && equilibrium.isEntryProved ? 'bounds' : 'grid',
    splits,
  };
}

function gridNotes(leaders: number, isSearchProved: boolean, isCheckProved: boolean): string[] {
  if (!isSearchProved)
    return [
      `${leaders > 1 ? 'A' : 'The'} leader's whole range was searched on a grid, and each peak refined. No bound proves this one the highest, so a very narrow peak could have been missed.`,
    ];
  return isCheckProved
    ? []
    : [
        'Some costs or profits were read on a grid, since no bound describes them, so a very narrow feature could have been missed.',
      ];
}

function tieNotes({ game: { move, economy }, point, ties }: BestResponse): string[] {
  const other = ties.at(-1);
  if (!other || other.move - point.move <= TIE * typicalTotal(economy.bounds)) return [];
  const amount = inSentence(other.move, undefined, [point.move]);
  const [tie, moves] =
    move === 'output'
      ? [`earns the same at an output of ${amount}`, 'outputs']
      : [`does as well with ${move === 'capacity' ? 'a capacity' : 'a forward sale'} of ${amount}`, 'moves'];
  return [`The leader ${tie}. The smallest of its best ${moves} is shown.`];
}

function multiplicityNotes({ economy, bestResponses, otherTotal, check, game, summary }: Equilibrium): string[] {
  const { profile, inStates } = summary;
  const notes: string[] = [];
  if (otherTotal !== undefined)
    notes.push(
      economy.states.length === 1
        ? `This market has several equilibria. The one with the largest total output is shown; another has a total of ${inSentence(otherTotal, undefined, [profile.totals[0]])}.`
        : 'In some states this market has several equilibria. The one with the largest total output is taken in each.',
    );
  // Several leaders face the same followers, so what holds for one holds for all.
  for (const found of bestResponses.slice(0, 1)) {
    if (bestResponses.length === 1 && economy.leaders[0].copies > 0) notes.push(...tieNotes(found));
    if (game.move !== 'output') {
      if (!economy.isRegularThroughout || check === 'every-point')
        notes.push(
          "After the leaders' moves the firms may have several equilibria in a state. The one with the largest total output is taken.",
        );
    } else if (check === 'every-point')
      notes.push(
        "Some follower's profit is not concave, so the followers may have several equilibria or none, depending on the leader's output. The leader is given its best among those that exist.",
      );
    else if (folds(found) || (economy.states.length > 1 && !economy.isRegularThroughout))
      notes.push(
        "For some of the leader's outputs the followers may have several equilibria. The leader is given the one that suits it best.",
      );
  }
  if (inStates?.hasTies)
    notes.push('In some states the leader earns the same at several outputs. The smallest is taken.');
  if (inStates?.hasOthers)
    notes.push(
      'In some states the leaders have several equilibria. Of those found, the one in which they make most is taken, and on a kink a split from the middle.',
    );
  if (inStates && !economy.isRegularThroughout)
    notes.push(
      'In some states the followers may have several equilibria. The leaders are given the one that suits them best.',
    );
  if (game.omitsUnlikeCopies)
    notes.push(
      'The firms of a count that produce are assumed to make the same. With economies of scale there may also be equilibria in which they differ.',
    );
  return notes;
}

/** If the leader's output ever falls as the total rises, one output goes with several totals. */
function folds({ visited }: BestResponse): boolean {
  const points = [...visited].sort((a, b) => a.position - b.position);
  return points.some(
    (point, k) =>
      k > 0 && point.position > points[k - 1].position && point.move < points[k - 1].move - 1e-7 * point.position,
  );
}

/** On a kink of demand each follower has a range of best responses, and any split within those ranges is an equilibrium. */
export function splitsOf({
  summary: { view, industries, profile },
}: Pick<Equilibrium, 'summary'>): MarketOutcome['splits'] {
  if (!industries.some((industry, state) => industry.isKink(profile.totals[state]))) return undefined;
  const ranges = industries[0].followers.map(({ name }) => ({ name, least: 0, most: 0 }));
  let scale = 0;
  industries.forEach((industry, state) => {
    const [probability, total] = [view.probabilities[state], profile.totals[state]];
    const outputs = profile.outputs[state].slice(0, ranges.length);
    const own = industry.isKink(total)
      ? splitRanges(industry, total, outputs)
      : outputs.map((output) => ({ low: output, high: output }));
    own.forEach(({ low, high }, k) => {
      ranges[k].least += probability * low;
      ranges[k].most += probability * high;
    });
    scale += probability * total;
  });
  const wide = ranges.filter(({ least, most }) => most - least > NO_RANGE * scale);
  return wide.length > 0
    ? wide.map(({ name, least, most }) => ({ name, least: tidied(least), most: tidied(most) }))
    : undefined;
}

function splitNote(splits: NonNullable<MarketOutcome['splits']>): string {
  const named = splits
    .slice(0, MOST_RANGES_NAMED)
    .map(
      ({ name, least, most }) =>
        `${quoted(name)} can make from ${inSentence(least, undefined, [most])} to ${inSentence(most, undefined, [least])}`,
    );
  const others = splits.length > named.length ? `; ${counted(splits.length - named.length)} more have a range` : '';
  return `Total output is on a kink of demand, where many splits between the followers are equilibria, all with the same price: ${named.join('; ')}${others}. One from the middle is shown, and the followers' figures, HHI and welfare depend on it.`;
}

/** A measure that is not monotone counts a gain as risk too, and far enough above the mean that outweighs the gain itself. */
function satiationNotes(equilibrium: Equilibrium): string[] {
  const { whole } = equilibrium.economy;
  const firms =
    whole.sampled.sample.size > 1 ? firmsOf(whole.market).filter(({ attitude }) => !attitude.isMonotone) : [];
  const satiated = firms.flatMap((firm) => {
    const found = stateProfitsOf(whole, equilibrium.profile, firm);
    if (!found) return [];
    const { profits, probabilities } = found;
    const threshold = firm.attitude.satiation(profits, probabilities);
    const chance = sum(probabilities.filter((_, state) => profits[state] > threshold));
    // A list of states has no far tail that is too unlikely to mention.
    return chance > (hasDiscreteShocks(whole.market) ? 0 : RARE) ? [{ firm, threshold }] : [];
  });
  if (satiated.length === 0) return [];
  const named = satiated
    .slice(0, MOST_RANGES_NAMED)
    .map(
      ({ firm, threshold }) =>
        `${quoted(firm.name)} would rather earn less wherever its profit is above ${inSentence(threshold)}`,
    );
  const others = satiated.length > named.length ? `; so would ${satiated.length - named.length} more` : '';
  return [
    `Under ${satiated[0].firm.attitude.name}, ${named.join(', and ')}${others}, and that happens in some states. A lower aversion avoids this, and so does CVaR.`,
  ];
}

function indifferenceNotes({ summary: { industries, profile } }: Equilibrium): string[] {
  const names = new Set<string>();
  industries.forEach((industry, state) => {
    if (industry.demand.line?.slope) return;
    for (const k of indifferentFollowers(industry, profile.totals[state]))
      names.add(quoted(industry.followers[k].name));
  });
  return names.size === 0
    ? []
    : [
        `Where demand is flat, the price equals the marginal cost of ${listed([...names])}, so a range of totals are equilibria. The ${industries[0].favoursOutput ? 'largest' : 'smallest'} is shown.`,
      ];
}
