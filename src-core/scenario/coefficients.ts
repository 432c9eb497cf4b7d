import { observes } from '../market/model';
import type { Path } from '../support/errors';
import { formulaColumns, placesInGame } from './game-formulas';
import { oligopolyOf, outlineOf } from './kinds';
import { namesUsedBy, tokensIn } from './names';
import { leadersReach } from './network-map';
import { mapEntries } from './paths';
import type { Entry, Scenario } from './schema';

/** A number or a formula of the model, where it stands. */
export interface Place {
  path: Path;
  entry: Entry;
}

const PARTS_WITHOUT_SHOCKS = new Set([
  ...['$schema', 'format', 'kind', 'title', 'notes', 'units', 'timing', 'solver', 'parameters'],
  ...['shocks', 'stateNames', 'correlations', 'sweeps', 'optimizations', 'tornado', 'comparisons', 'fromData', 'aside'],
  'observed',
]);

/** Whether a formula at this place may name a shock under some timing. */
export function isCoefficient(path: Path): boolean {
  const [part, within, key] = [path[0], path.at(-2), path.at(-1)];
  if (part === 'tables') return key !== 'name';
  if (PARTS_WITHOUT_SHOCKS.has(String(part)) || key === 'form') return false;
  if (part === 'objective' || part === 'equilibrium') return key === 'formula';
  if (part === 'routes') return key === 'cost' || key === 'capacity';
  return within === 'demand' || within === 'cost' || (part === 'firms' && key === 'capacity');
}

/** Whether it may do so now: a capacity is uncertain only if those whom it limits see the shocks first. */
export function mayBeUncertain(scenario: Scenario, path: Path): boolean {
  if (scenario.kind === 'game')
    return path[0] === 'tables' && !!formulaColumns(scenario).get(String(path[1]))?.has(String(path[3]));
  if (path.at(-1) !== 'capacity' || !isCoefficient(path)) return isCoefficient(path);
  const { network, firms } = outlineOf(scenario);
  const timing = oligopolyOf(scenario)?.timing ?? 'commit';
  const route = path[0] === 'routes' ? network?.routes?.at(Number(path[1])) : undefined;
  if (network && route) return observes(timing, leadersReach(network).has(route.from) ? 'leader' : 'follower');
  const firm = firms.at(Number(path[1]));
  return firm?.capacityCost === undefined && observes(timing, firm?.role ?? 'follower');
}

export function placesIn(scenario: Scenario): Place[] {
  if (scenario.kind === 'game') return placesInGame(scenario);
  const places: Place[] = [];
  const note = (entry: Entry, path: Path): Entry => {
    places.push({ path, entry });
    return entry;
  };
  for (const [key, part] of Object.entries(scenario)) if (!PARTS_WITHOUT_SHOCKS.has(key)) mapEntries(part, note, [key]);
  return places;
}

/** Every name in those of a scenario's formulas that may use shocks, whether or not it is declared. */
export function namesInFormulas(scenario: Scenario): Set<string> {
  return namesUsedBy(placesIn(scenario).map(({ entry }) => entry));
}

export function namesInEntry(entry: Entry | undefined): Set<string> {
  return new Set(typeof entry === 'string' ? tokensIn(entry, 'name').map(({ text }) => text.normalize()) : []);
}

/** Gives the places whose formulas have a name in them. */
export function usesIn(scenario: Scenario): (name: string) => Place[] {
  const uses = new Map<string, Place[]>();
  for (const place of placesIn(scenario))
    for (const name of namesInEntry(place.entry)) if (!uses.get(name)?.push(place)) uses.set(name, [place]);
  return (name) => uses.get(name.normalize()) ?? [];
}
