import { idOf } from '../../outcome/figures';
import { routeNames } from '../../outcome/route-names';
import { hasEmissions } from '../../scenario/resolve-carbon';
import { DEFAULT_TAIL, ownerName, rowsByOwner } from '../../scenario/resolve-owners';
import type { Entry, FirmSpec } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { quoted } from '../../support/suggest';
import { behaviourOf } from '../edits/behaviour';
import { marketsOf, routesOf, type Oligopoly } from '../markets';
import { entryInputs, fieldInputs, type Input } from './input';

export function demandInputs(oligopoly: Oligopoly): Input[] {
  return marketsOf(oligopoly).flatMap(({ name, where, path, demand }) =>
    fieldInputs(idOf('markets', name, 'demand'), `Demand${where}`, [...path, 'demand'], demand),
  );
}

/** Taxes and a route's terms are offered where they are not stated too. A route with no limit has an infinite capacity. */
export function supplyInputs(oligopoly: Oligopoly): Input[] {
  const routes = routesOf(oligopoly);
  const firms: FirmSpec[] = oligopoly.firms;
  return [
    ...marketsOf(oligopoly).flatMap(({ name, where, path, tax }) =>
      fieldInputs(idOf('markets', name, 'tax'), `Tax${where}`, [...path, 'tax'], { perUnit: 0, adValorem: 0, ...tax }),
    ),
    ...carbonInputs(oligopoly),
    ...firms.flatMap(({ name, cost, capacity, capacityCost, count, emissions, contracted }, row) => [
      ...fieldInputs(`firms.${name}.cost`, name, ['firms', row, 'cost'], cost),
      ...fieldInputs(`firms.${name}`, name, ['firms', row], { capacity, capacityCost, count, emissions, contracted }),
    ]),
    ...conductInputs(firms),
    ...attitudeInputs(firms),
    ...routeNames(routes).flatMap(({ key, label }, k) => {
      const { cost = 0, tariff = 0, capacity = Infinity } = routes[k];
      return fieldInputs(`routes.${key}`, `Route ${label}`, ['routes', k], { cost, tariff, capacity });
    }),
  ];
}

/** A price and a cap are both offered, and each takes the other's place. */
function carbonInputs(oligopoly: Oligopoly): Input[] {
  if (!hasEmissions(oligopoly)) return [];
  // Under a cap the price has no value of its own.
  const { cap = Infinity, price = cap === Infinity ? 0 : NaN, damage = 0 } = oligopoly.carbon ?? {};
  const input = (key: string, label: string, entry: Entry, displaced?: string): Input[] =>
    entryInputs(
      { id: `carbon.${key}`, label, path: ['carbon', key], ...(displaced && { repeats: [['carbon', displaced]] }) },
      entry,
    );
  return [
    ...input('price', 'Carbon price', price, 'cap'),
    ...input('cap', 'Cap on emissions', cap, 'price'),
    ...input('damage', 'Damage of a unit emitted', damage),
  ];
}

const placeIn = (row: number): Path => ['firms', row, 'conduct'];

/** Conduct belongs to the owner, so it is one input however many plants state it. It is offered only where it is stated. */
function conductInputs(firms: FirmSpec[]): Input[] {
  return [...rowsByOwner(firms)].flatMap(([owner, rows]) => {
    const stating = rows.filter((row) => firms[row].conduct !== undefined && firms[row].role !== 'leader');
    if (stating.length === 0) return [];
    const [[path, ...repeats], { conduct = 1 }] = [stating.map(placeIn), firms[stating[0]]];
    return entryInputs({ id: `firms.${owner}.conduct`, label: `${owner}, conduct`, path, repeats }, conduct);
  });
}

/** Likewise an attitude to risk. Its tail is an input even where the default is meant. */
function attitudeInputs(firms: FirmSpec[]): Input[] {
  return [...rowsByOwner(firms)].flatMap(([owner, rows]) => {
    const { risk } = behaviourOf(rows.map((row) => firms[row]));
    if (!risk) return [];
    const [path, ...repeats] = rows.flatMap((row): Path[] => (firms[row].risk ? [['firms', row, 'risk']] : []));
    const entries: Record<string, Entry> =
      risk.measure === 'cvar' ? { weight: risk.weight, tail: risk.tail ?? DEFAULT_TAIL } : { aversion: risk.aversion };
    return Object.entries(entries).flatMap(([key, entry]) =>
      entryInputs(
        { id: `firms.${owner}.risk.${key}`, label: `${owner}, risk ${key}`, path: [...path, key], repeats },
        entry,
      ),
    );
  });
}

/** Any follower's conduct, by its own name or that of a plant. */
export function conductInput(firms: FirmSpec[], id: string, path: Path): Input | undefined {
  const named = firms.find((firm) => [firm.name, ownerName(firm)].some((name) => id === `firms.${name}.conduct`));
  if (!named) return undefined;
  const owner = ownerName(named);
  if (named.role === 'leader') throw InputError.at(path, `${quoted(owner)} is a leader, and conduct is for followers.`);
  const [first, ...others] = rowsByOwner(firms).get(owner) ?? [];
  return { id, label: `${owner}, conduct`, value: NaN, path: placeIn(first), repeats: others.map(placeIn) };
}
