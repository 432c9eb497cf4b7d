import { withFirms } from '../../scenario/kinds';
import { withValue } from '../../scenario/paths';
import { ownerName } from '../../scenario/resolve-owners';
import { Resolver } from '../../scenario/resolver';
import type { ComparisonSpec, Entry, FirmSpec, SaleSpec, Scenario } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { brief } from '../../support/numbers';
import { didYouMean, listed, quoted } from '../../support/suggest';
import { behaving, behaviourOf, behavioursOf, plantsOf, reassigned, withBehaviour } from '../edits/behaviour';
import { withoutMovelessLead } from '../edits/building';
import { cheaper } from '../edits/savings';
import type { Oligopoly } from '../markets';
import { largestOf } from './largest-member';
import { NOTHING_MERGES, requireSale, salesInWords, savingKept, type Changed, type Remedy } from './sales';

/** A remedy's plants leave first, so that they take no part in the merger: neither in its saving nor in its behaviour. */
export function merged(
  scenario: Oligopoly,
  spec: Extract<ComparisonSpec, { change: 'merger' }>,
  remedy?: Remedy,
): Changed<Oligopoly> {
  const savings = savingsIn(scenario, spec.savings ?? 0);
  const { rows, chosen } = singledOut(scenario, spec.firms, ['firms']);
  if (chosen.length < 2) throw InputError.at(['firms'], 'Choose at least two firms with different owners.');
  const before = withFirms(scenario, rows);
  const sale = remedy && divested(before, remedy, chosen);
  const left: FirmSpec[] = sale?.after.firms ?? rows;
  const staying = chosen.filter((owner) => plantsOf(left, owner).length > 0);

  const members = new Map([...behavioursOf(left)].filter(([owner]) => staying.includes(owner)));
  const hasLeader = [...members.values()].some(({ role }) => role === 'leader');
  const leads = hasLeader || spec.leads === true;
  const title = [
    `Merger of ${listed(chosen)}${leads && !hasLeader ? ' into a leader' : ''}`,
    ...(savings > 0 ? [`saving ${brief(100 * savings)}% of variable cost`] : []),
  ].join(', ');
  if (sale && staying.length < 2) {
    return { title, after: sale.after, remedy: sale.remedy, terms: [NOTHING_MERGES, ...sale.terms], savers: [] };
  }

  const kinds = new Set(
    [...members.values()].map(({ conduct = 1, mayStayOut = false, risk }) =>
      JSON.stringify([leads ? 1 : conduct, mayStayOut, risk]),
    ),
  );
  // Finding the largest takes a solve, which members that behave alike do not need.
  const largest = kinds.size > 1 ? largestOf(before, [...members.keys()]) : staying[0];
  const owner = staying.join(' + ');
  const firms = withBehaviour(left, staying, { ...members.get(largest), role: leads ? 'leader' : 'follower' }).map(
    (firm) => (members.has(ownerName(firm)) ? { ...firm, owner, cost: cheaper(scenario, firm.cost, savings) } : firm),
  );
  const after = withFirms(scenario, firms);
  if (!sale) return { title, after };
  const saving = savings > 0 ? [savingKept(owner)] : [];
  const savers = plantsOf(firms, owner).map(({ name }) => name);
  return { title, after, remedy: sale.remedy, terms: [...saving, ...sale.terms], savers };
}

/** An old buyer runs a plant as it does its others. A new one behaves as the seller did, but moves first only if it buys it all. */
export function divested(
  scenario: Oligopoly,
  { divest, path }: Remedy,
  merging: string[] = [],
): Required<Pick<Changed<Oligopoly>, 'after' | 'remedy' | 'terms'>> {
  const newFirms = new Set<string>();
  let firms: FirmSpec[] = scenario.firms;
  const terms: string[] = [];
  /** The owner that a name stands for, split off if it is one of a count. */
  const single = (name: string, at: Path): string => {
    const { rows, chosen } = singledOut(withFirms(scenario, firms), [name], at);
    firms = rows;
    return chosen[0];
  };
  const sales = requireSale(divest, path).map((sale, k): SaleSpec => {
    const [atPlant, atBuyer] = ['plant', 'buyer'].map((key) => [...path, k, key]);
    const stated = requirePlant(firms, sale.plant, atPlant);
    const isOneOfMany = numberIn(scenario, stated.count ?? 1, atPlant) > 1;
    const plant = isOneOfMany ? single(sale.plant, atPlant) : sale.plant;
    const seller = isOneOfMany ? plant : ownerName(stated);
    const isOld = firms.some(({ name, owner }) => owner === sale.buyer || (name === sale.buyer && name !== plant));
    const buyer = sale.buyer === merging.join(' + ') ? merging[0] : isOld ? single(sale.buyer, atBuyer) : sale.buyer;
    if (buyer === seller) throw InputError.at(atBuyer, `${quoted(plant)} already belongs to ${quoted(buyer)}.`);
    if (merging.includes(buyer) && merging.includes(seller))
      throw InputError.at(atBuyer, `${quoted(buyer)} is one of the firms that merge. Name a buyer outside the merger.`);

    const row = firms.findIndex(({ name }) => name === plant);
    const [was, isNew] = [plantsOf(firms, seller), plantsOf(firms, buyer).length === 0];
    firms = reassigned(firms, row, buyer === plant ? undefined : buyer);
    if (isNew && was.length > 1) firms = firms.with(row, behaving(firms[row], { role: 'follower' }));
    const [from, to] = [was, plantsOf(firms, buyer)].map((plants) => behaviourOf(plants).role);
    if (from !== to) terms.push(`${buyer} runs ${plant} as a ${to ?? ''}, where ${seller} ran it as a ${from ?? ''}.`);
    terms.push(...(isNew ? inheritance(`${buyer} has`, seller, was) : []), ...contractTerms([firms[row]]));
    const moved = withoutMovelessLead(scenario, firms, seller);
    if (moved.some((firm, at) => firm.role === 'follower' && firms[at].role === 'leader'))
      terms.push(`${seller} has nothing left to build, and becomes a follower.`);
    firms = moved;
    if (isNew) newFirms.add(buyer);
    return { plant, buyer };
  });
  return { after: withFirms(scenario, firms), remedy: salesInWords(sales, newFirms), terms };
}

function requirePlant(firms: FirmSpec[], name: string, path: Path): FirmSpec {
  const plant = firms.find((firm) => firm.name === name);
  if (plant) return plant;
  const [names, owned] = [firms, plantsOf(firms, name)].map((rows) => rows.map((firm) => firm.name));
  throw InputError.at(
    path,
    owned.length > 0
      ? `${quoted(name)} is an owner. Name its plants one at a time: ${listed(owned.map(quoted), 8)}.`
      : `There is no plant ${quoted(name)}.${didYouMean(name, names)}`,
  );
}

/** Each plant becomes a follower of its own. A cartel's lead came from acting as one, so it ends with the cartel. */
export function brokenUp(scenario: Oligopoly, name: string): Changed<Oligopoly> {
  const { rows, chosen } = singledOut(scenario, [name], ['owner']);
  const [owner] = chosen;
  const plants = plantsOf(rows, owner);
  if (plants.length < 2)
    throw InputError.at(
      ['owner'],
      `${quoted(owner)} has only one plant, so there is nothing to break up. State a cartel by giving its members one owner.`,
    );
  const namesake = plants.find((plant) => plant.name !== owner && plantsOf(rows, plant.name).length > 0);
  if (namesake)
    throw InputError.at(['owner'], `The plant ${quoted(namesake.name)} has the name of another owner. Rename it.`);
  const behaviour = behaviourOf(plants);
  const freed = (firm: FirmSpec): FirmSpec =>
    behaving(withValue(firm, ['owner'], undefined), { ...behaviour, role: 'follower' });
  const firms = rows.map((firm) => (ownerName(firm) === owner ? freed(firm) : firm));
  return {
    title: `Break-up of ${owner} into ${plants.length} firms`,
    after: withFirms(scenario, firms),
    terms: [
      ...(behaviour.role === 'leader' ? [`${owner} was a leader, and its plants become followers.`] : []),
      ...inheritance('Each new firm has', owner, plants),
      ...contractTerms(plants),
    ],
  };
}

/** Nothing where the former owner states none of these. */
function inheritance(subject: string, owner: string, plants: FirmSpec[]): string[] {
  const { conduct, risk, mayStayOut } = behaviourOf(plants);
  const kept = [conduct !== undefined && 'conduct', risk && 'attitude to risk', mayStayOut && 'freedom to stay out'];
  const words = kept.filter((one) => typeof one === 'string');
  return words.length > 0 ? [`${subject} the ${listed(words)} of ${owner}.`] : [];
}

function contractTerms(plants: FirmSpec[]): string[] {
  const names = plants.flatMap((plant) => (plant.contracted ? plant.name : []));
  return names.length > 0 ? [`The contracts of ${listed(names)} go with the plant that they are stated on.`] : [];
}

export function savingsIn(scenario: Scenario, entry: Entry): number {
  const savings = numberIn(scenario, entry, ['savings']);
  if (savings >= 0 && savings <= 1) return savings;
  throw InputError.at(['savings'], `The savings must be a fraction from 0 to 1 (${brief(0.1)} is 10%).`);
}

export function numberIn(scenario: Scenario, entry: Entry, path: Path): number {
  const resolver = new Resolver(scenario);
  const value = resolver.number(entry, path);
  resolver.finish();
  return value;
}

/** The owners of the named firms. From a row with a count, one firm is split off each time that it is named. */
export function singledOut(scenario: Oligopoly, names: string[], path: Path): { rows: FirmSpec[]; chosen: string[] } {
  const rows: FirmSpec[] = [...scenario.firms];
  const chosen = names.map((name) => {
    const row = rows.findIndex((firm) => firm.name === name || firm.owner === name);
    if (row < 0)
      throw InputError.at(
        path,
        `There is no firm or owner ${quoted(name)}.${didYouMean(name, [...new Set(rows.flatMap((firm) => [firm.name, ownerName(firm)]))])}`,
      );
    const { count: written = 1, ...firm } = rows[row];
    const count = numberIn(scenario, written, ['firms', row, 'count']);
    if (count <= 1) return ownerName(firm);
    let number = 1;
    while (rows.some((other) => other.name === `${firm.name} no. ${number}`)) number++;
    const single = { ...firm, name: `${firm.name} no. ${number}`, owner: '' };
    rows.splice(row, 1, { ...firm, count: count - 1 }, single);
    return single.name;
  });
  return { rows, chosen: [...new Set(chosen)] };
}
