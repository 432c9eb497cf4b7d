import { asideFor, isSame, withAsideRenamed } from '../../scenario/aside';
import { oligopolyOf, outlineOf, withFirms } from '../../scenario/kinds';
import { withValue } from '../../scenario/paths';
import { ownerName } from '../../scenario/resolve-owners';
import { withPartiesRenamed, withStudyIds } from '../../scenario/saved-studies';
import type { ComparisonSpec, FirmSpec, Scenario } from '../../scenario/schema';
import { quoted } from '../../support/suggest';
import type { Oligopoly } from '../markets';
import { behaving, behaviourOf, plantsOf, reassigned } from './behaviour';

type Named = Pick<FirmSpec, 'name' | 'owner'>;
/** What a name becomes, as that of a plant, of an owner, or of either. */
type Renaming = Record<'plant' | 'owner' | 'either', (name: string) => string>;

/** Gives a row another name, or says why not. If it owns other plants, it goes on owning them. */
export function withFirmRenamed(oligopoly: Oligopoly, row: number, name: string): Oligopoly | string {
  const firms: FirmSpec[] = oligopoly.firms;
  const [firm, owner] = [firms[row], ownerName(firms[row])];
  if (name === firm.name) return oligopoly;
  if (name.trim() === '') return 'Enter a name.';
  if (firms.some((other) => other.name === name)) return `Another firm is already named ${quoted(name)}.`;
  if (name !== owner && firms.some((other) => other.owner === name))
    return `${quoted(name)} is the name of an owner. To make this one of its plants, enter it under Owner.`;
  // Of rows that share a name, as in a faulty file, the other keeps the plants.
  const isOwner = !firm.owner?.trim() && firms.filter((other) => other.name === owner).length === 1;
  const owned = isOwner ? firms.map((other) => (other.owner === owner ? { ...other, owner: name } : other)) : firms;
  return carried(oligopoly, owned.with(row, { ...firm, name }), row);
}

/** Of names pasted from `first` down, only one that gives way to a new one is a renaming. The rest are left to the paste. */
export function withPastedNames(oligopoly: Oligopoly, first: number, names: readonly string[]): Oligopoly {
  const pasted = new Set(names);
  return oligopoly.firms.slice(first, first + names.length).reduce((so, { name }, k) => {
    const renamed = pasted.has(name) ? so : withFirmRenamed(so, first + k, names[k]);
    return typeof renamed === 'string' ? so : renamed;
  }, oligopoly);
}

/** Gives the owner of a row another name on all its plants, or says why not. */
export function withOwnerRenamed(oligopoly: Oligopoly, row: number, name: string): Oligopoly | string {
  const firms: FirmSpec[] = oligopoly.firms;
  const owner = ownerName(firms[row]);
  if (name === owner) return oligopoly;
  if (name.trim() === '') return 'Enter a name.';
  if (firms.some((firm) => ownerName(firm) !== owner && (firm.name === name || firm.owner === name)))
    return `Another firm is already named ${quoted(name)}.`;
  const renamed = firms.map((firm) =>
    ownerName(firm) === owner ? withValue(firm, ['owner'], firm.name === name ? undefined : name) : firm,
  );
  return carried(oligopoly, renamed, row);
}

/** Gives one plant to another owner, or to none. A firm that was on its own gets its behaviour back when it is so again. */
export function withOwner(oligopoly: Oligopoly, row: number, owner: string | undefined): Oligopoly {
  const [before, firms] = [oligopoly.firms as FirmSpec[], reassigned(oligopoly.firms, row, owner)];
  const [was, is] = [before, firms].map((rows) => plantsOf(rows, ownerName(rows[row])));
  const { name } = firms[row];
  const place = ['aside', 'plants', name, 'alone'];
  const kept = asideFor(oligopoly, 'plants', name)?.alone;
  if (is.length === 1 && kept)
    return withValue(
      carried(oligopoly, firms.with(row, behaving(firms[row], behaviourOf([kept]))), row),
      place,
      undefined,
    );
  const changed = carried(oligopoly, firms, row);
  const own = behaviourOf(was);
  return was.length === 1 && !isSame(own, behaviourOf(is)) ? withValue(changed, place, behaving({}, own)) : changed;
}

/**
 * With these firms, where a row's new name or owner is carried into the saved studies. A kept baseline follows too, or
 * the comparison would show one firm leaving and another entering.
 */
function carried(oligopoly: Oligopoly, firms: FirmSpec[], row: number): Oligopoly {
  const before: FirmSpec[] = oligopoly.firms;
  const owners = before.map(ownerName);
  const plant = following(before.map(plantName), firms.map(plantName), row);
  const owner = following(owners, firms.map(ownerName), row);
  const renaming: Renaming = { plant, owner, either: (name) => (owners.includes(name) ? owner : plant)(name) };
  const renamed = withAsideRenamed(withAsideRenamed(withFirms(oligopoly, firms), 'plants', plant), 'owners', owner);
  const inStudies = withStudyIds(withObservedRenamed(renamed, renaming), (id) => renamedId(id, renaming));
  const comparisons = inStudies.comparisons?.map((spec) => renamedComparison(spec, renaming));
  return comparisons ? { ...inStudies, comparisons } : inStudies;
}

function plantName({ name }: Named): string {
  return name;
}

/** Only a name that is gone, and replaced by one that is new, was renamed. Otherwise a plant changed hands. */
function following(before: string[], after: string[], row: number): (name: string) => string {
  const [from, to] = [before[row], after[row]];
  const isRenamed = to.trim() !== '' && !after.includes(from) && !before.includes(to);
  return (name) => (isRenamed && name === from ? to : name);
}

/** An input or an outcome, such as `firms.North.cost.marginal#2`. The name may have dots of its own. */
function renamedId(id: string, { plant, owner }: Renaming): string {
  const parts = /^(firms|owners)\.(.+?)(\.sales\..+|\.(?:(?:cost|risk)\.)?\w+(?:#\d+)?)$/s.exec(id);
  if (!parts) return id;
  const [, list, name, field] = parts;
  const isOwners = list === 'owners' || /^\.(conduct|risk\.)/.test(field);
  return `${list}.${isOwners ? owner(name) : plant(name)}${field}`;
}

function renamedComparison(spec: ComparisonSpec, renaming: Renaming): ComparisonSpec {
  const { plant, either } = renaming;
  if (spec.change === 'baseline') return { ...spec, scenario: renamedBaseline(spec.scenario, renaming) };
  if (spec.change === 'exit') return { ...spec, firm: either(spec.firm) };
  if (spec.change !== 'merger' && spec.change !== 'leader' && spec.change !== 'timing')
    return withPartiesRenamed(spec, plant, either);
  const costs =
    spec.capacityCosts && Object.entries(spec.capacityCosts).map(([name, cost]) => [plant(name), cost] as const);
  return {
    ...withPartiesRenamed(spec, plant, either),
    ...(spec.change === 'leader' && spec.firm !== undefined && { firm: either(spec.firm) }),
    ...(costs && { capacityCosts: Object.fromEntries(costs) }),
  };
}

function renamedBaseline(baseline: Scenario, renaming: Renaming): Scenario {
  const oligopoly = oligopolyOf(baseline);
  if (!oligopoly) return baseline;
  const firms = renamedRows<FirmSpec>(oligopoly.firms, renaming);
  return firms ? withObservedRenamed(withFirms(oligopoly, firms), renaming) : baseline;
}

/** The firms that were observed keep their link to the model's, which is by name. */
function withObservedRenamed(oligopoly: Oligopoly, renaming: Renaming): Oligopoly {
  const observed = outlineOf(oligopoly).market?.observed;
  const firms = observed?.source === 'calibration' ? renamedRows(observed.firms, renaming) : undefined;
  return firms ? withValue(oligopoly, ['observed', 'firms'], firms) : oligopoly;
}

/** Nothing if the new name is taken among them, which would join two of their firms. */
function renamedRows<Row extends Named>(rows: Row[], { plant, owner }: Renaming): Row[] | undefined {
  const firms = rows.map((firm): Row => {
    const renamed = { ...firm, name: plant(firm.name) };
    const wanted = owner(ownerName(firm));
    return ownerName(renamed) === wanted ? renamed : { ...renamed, owner: wanted };
  });
  const keepsApart = (nameOf: (firm: Named) => string): boolean =>
    new Set(firms.map(nameOf)).size === new Set(rows.map(nameOf)).size;
  return keepsApart(plantName) && keepsApart(ownerName) ? firms : undefined;
}
