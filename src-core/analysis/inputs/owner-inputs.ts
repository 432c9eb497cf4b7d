import { DEFAULT_TAIL, ownerName, rowsByOwner } from '../../scenario/resolve-owners';
import type { Entry, FirmSpec } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { quoted } from '../../support/suggest';
import { behaviourOf } from '../edits/behaviour';
import type { Input, InputList } from './inputs';

const placeIn = (row: number): Path => ['firms', row, 'conduct'];

/** Conduct belongs to the owner, so it is one input however many plants state it. It is offered only where it is stated. */
export function addConducts(firms: FirmSpec[], add: InputList['add']): void {
  for (const [owner, rows] of rowsByOwner(firms)) {
    const stating = rows.filter((row) => firms[row].conduct !== undefined && firms[row].role !== 'leader');
    if (stating.length === 0) continue;
    const [first, ...others] = stating;
    add(`firms.${owner}.conduct`, `${owner}, conduct`, placeIn(first), firms[first].conduct ?? 1, others.map(placeIn));
  }
}

/** Likewise an attitude to risk. Its tail is an input even where the default is meant. */
export function addAttitudes(firms: FirmSpec[], add: InputList['add']): void {
  for (const [owner, rows] of rowsByOwner(firms)) {
    const [first, ...others] = rows.filter((row) => firms[row].risk !== undefined);
    const { risk } = behaviourOf(rows.map((row) => firms[row]));
    if (!risk) continue;
    const entries: Record<string, Entry> =
      risk.measure === 'cvar' ? { weight: risk.weight, tail: risk.tail ?? DEFAULT_TAIL } : { aversion: risk.aversion };
    const repeats = others.map((row): Path => ['firms', row, 'risk']);
    for (const [key, entry] of Object.entries(entries))
      add(`firms.${owner}.risk.${key}`, `${owner}, risk ${key}`, ['firms', first, 'risk', key], entry, repeats);
  }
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
