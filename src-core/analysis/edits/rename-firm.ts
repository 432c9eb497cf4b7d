import { gameOf, withFirms } from '../../scenario/kinds';
import { ownerName } from '../../scenario/resolve-owners';
import type { ComparisonSpec, FirmSpec, Scenario } from '../../scenario/schema';
import { reassigned } from './behaviour';
import { withStudyIds } from './study-ids';

/** What a name becomes, as that of a plant, of an owner, or of either. */
type Renaming = Record<'plant' | 'owner' | 'either', (name: string) => string>;

/**
 * Gives a row another name or owner, and carries that into the saved studies. A kept baseline follows too, or the
 * comparison would show one firm leaving and another entering.
 */
export function withFirmRenamed(
  scenario: Scenario,
  row: number,
  key: 'name' | 'owner',
  text: string | undefined,
): Scenario {
  const game = gameOf(scenario);
  if (!game) return scenario;
  const { firms: before, comparisons } = game;
  const firms = reassigned(before, row, key, text);
  // Rows that share a name are a slip, which nothing should follow.
  if (key === 'name' && before.some(({ name }) => name === text)) return withFirms(game, firms);
  const owners = before.map(ownerName);
  const plant = following(before.map(plantName), firms.map(plantName), row);
  const owner = following(owners, firms.map(ownerName), row);
  const renaming: Renaming = { plant, owner, either: (name) => (owners.includes(name) ? owner : plant)(name) };
  return {
    ...withStudyIds(withFirms(game, firms), (id) => renamedId(id, renaming)),
    ...(comparisons && { comparisons: comparisons.map((spec) => renamedComparison(spec, renaming)) }),
  };
}

function plantName({ name }: FirmSpec): string {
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
  if (spec.change !== 'merger' && spec.change !== 'leader' && spec.change !== 'timing') return spec;
  const costs =
    spec.capacityCosts && Object.entries(spec.capacityCosts).map(([name, cost]) => [plant(name), cost] as const);
  return {
    ...spec,
    ...(spec.change === 'merger' && { firms: spec.firms.map(either) }),
    ...(spec.change === 'leader' && spec.firm !== undefined && { firm: either(spec.firm) }),
    ...(costs && { capacityCosts: Object.fromEntries(costs) }),
  };
}

/** It stays as it is if the new name is taken there, which would join two of its firms. */
function renamedBaseline(baseline: Scenario, { plant, owner }: Renaming): Scenario {
  const game = gameOf(baseline);
  if (!game) return baseline;
  const firms = game.firms.map((firm): FirmSpec => {
    const renamed = { ...firm, name: plant(firm.name) };
    const wanted = owner(ownerName(firm));
    return ownerName(renamed) === wanted ? renamed : { ...renamed, owner: wanted };
  });
  const keepsApart = (nameOf: (firm: FirmSpec) => string): boolean =>
    new Set(firms.map(nameOf)).size === new Set(game.firms.map(nameOf)).size;
  return keepsApart(plantName) && keepsApart(ownerName) ? withFirms(game, firms) : baseline;
}
