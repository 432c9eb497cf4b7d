import { group } from 'd3-array';
import { candidatesIn } from '../../../outcome/entry';
import { formerOutcomes } from '../../../analysis/compare/merger';
import { producing, type Outcome, type PlantRow } from '../../../outcome/outcome';
import { listed } from '../../../support/suggest';
import { counted, inSentence } from '../../../support/numerals';
import { isPriceTaker } from '../../firms';

/** What a comparison changes in who leads, how owners behave and who is in the market. */
export function rivalSentences(before: Outcome, after: Outcome): string[] {
  return [
    ...leadSentences(before, after),
    ...behaviourSentences(before, after),
    ...priceTakerSentences(before, after),
    ...entrySentences(before, after),
    ...countSentences(before, after),
    ...regimeSentences(before, after),
  ];
}

/** A change of a single leader is plain from the comparison's title. */
function leadSentences(before: Outcome, after: Outcome): string[] {
  const [were, are] = [before, after].map(({ owners }) =>
    owners.flatMap(({ name, role }) => (role === 'leader' ? name : [])),
  );
  if (Math.max(were.length, are.length) < 2 || (were.length === are.length && were.every((name) => are.includes(name))))
    return [];
  return [
    `Before, ${subjects(were, 'leads', 'lead') || 'nobody leads'}. After, ${subjects(are, 'leads', 'lead') || 'nobody leads'}.`,
  ];
}

/** An owner whose new plants behaved otherwise, which can move the price by more than the change of hands itself. */
function behaviourSentences(before: Outcome, after: Outcome): string[] {
  const former = formerOutcomes(before.plants, after.plants);
  const sentences = after.plants.flatMap(({ name, owner, role, conduct, mayStayOut }) => {
    const was = former(name);
    if (!was || was.owner === owner) return [];
    return [
      ...(role === 'follower' && was.conduct !== conduct
        ? [`${owner} ${conductWords(conduct)}, unlike ${was.owner} before.`]
        : []),
      ...(was.mayStayOut !== mayStayOut
        ? [`${owner} ${mayStayOut ? 'may' : 'cannot'} stay out, unlike ${was.owner} before.`]
        : []),
    ];
  });
  return [...new Set(sentences)];
}

/** Otherwise a merger that moves nothing would read as a finding that it is harmless. */
function priceTakerSentences(before: Outcome, after: Outcome): string[] {
  const former = formerOutcomes(before.plants, after.plants);
  return [...group(after.plants, ({ owner }) => owner)].flatMap(([owner, plants]) => {
    const were = plants.flatMap(({ name }) => former(name) ?? []);
    const isMerged = were.length > 1 && were.some((was) => was.owner !== owner);
    return isMerged && [...were, ...plants].every(isPriceTaker)
      ? [`${owner} is assumed to remain a price taker, so its size gives it no power over the price.`]
      : [];
  });
}

function conductWords(conduct: number | undefined): string {
  if (conduct === undefined) return 'plays Cournot';
  return conduct === 0 ? 'is a price taker' : `has a conduct of ${inSentence(conduct, undefined, [1])}`;
}

function subjects(names: string[], singular: string, plural: string): string {
  return names.length === 0 ? '' : `${listed(names)} ${names.length > 1 ? plural : singular}`;
}

/** Single firms that come in, leave, or stay out although they are new. */
function entrySentences(before: Outcome, after: Outcome): string[] {
  const former = new Map(before.plants.map((firm) => [firm.owner, firm]));
  const candidates = candidatesIn(after.plants).filter(
    ({ owner, count }) => count === 1 && (former.get(owner)?.count ?? 1) === 1,
  );
  const going = (from: number | undefined, to: number): string[] =>
    candidates
      .filter((firm) => {
        const was = former.get(firm.owner);
        return (was && producing(was)) === from && producing(firm) === to;
      })
      .map(({ owner }) => owner);
  return [
    subjects(going(0, 1), 'comes into the market.', 'come into the market.'),
    subjects(going(1, 0), 'leaves the market.', 'leave the market.'),
    subjects(going(undefined, 0), 'stays out.', 'stay out.'),
  ].filter((sentence) => sentence !== '');
}

/** A row's figures are those of one firm that produces, so they do not show a change in how many do. */
function countSentences(before: Outcome, after: Outcome): string[] {
  const former = new Map(before.plants.map((firm) => [firm.name, firm]));
  const share = (firm: PlantRow): string =>
    `${counted(firm.quantity > 0 ? producing(firm) : 0)} of ${counted(firm.count)}`;
  return after.plants.flatMap((firm) => {
    const was = former.get(firm.name);
    if (!was || (was.entered ?? firm.entered) === undefined || Math.max(was.count, firm.count) === 1) return [];
    return [
      `Of the firms of ${firm.name}, ${share(was)} produce before and ${share(firm)} after. The tables show one that does.`,
    ];
  });
}

function regimeSentences({ entry: was }: Outcome, { entry: is }: Outcome): string[] {
  if (!is?.regime || was?.regime === is.regime) return [];
  return [
    was?.regime ? `Entry is ${was.regime} before and ${is.regime} after.` : `Entry is ${is.regime} after the change.`,
  ];
}
