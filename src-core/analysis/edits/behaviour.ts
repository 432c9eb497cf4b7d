import { withValue } from '../../scenario/paths';
import { ownerName, rowsByOwner } from '../../scenario/resolve-owners';
import type { FirmSpec } from '../../scenario/schema';

/** The keys of a row that belong to its owner. A key that is present but undefined is to be removed. */
export type Behaviour = Pick<FirmSpec, 'role' | 'conduct' | 'mayStayOut' | 'risk'>;

/** What an owner's rows state between them. */
export function behaviourOf(plants: readonly Behaviour[]): Behaviour {
  return {
    role: plants.some(({ role }) => role === 'leader') ? 'leader' : 'follower',
    conduct: plants.find(({ conduct }) => conduct !== undefined)?.conduct,
    mayStayOut: plants.find(({ mayStayOut }) => mayStayOut !== undefined)?.mayStayOut,
    risk: plants.find(({ risk }) => risk !== undefined)?.risk,
  };
}

/** By owner, in the order of their first rows. */
export function behavioursOf(firms: readonly FirmSpec[]): Map<string, Behaviour> {
  return new Map([...rowsByOwner(firms)].map(([owner, rows]) => [owner, behaviourOf(rows.map((row) => firms[row]))]));
}

/** The row with a count that a firm was split off, as "Fringe" for "Fringe no. 1"; otherwise its own name. */
export function rowNameOf(name: string): string {
  return name.replace(/ no\. \d+$/, '');
}

export function plantsOf(firms: readonly FirmSpec[], owner: string): FirmSpec[] {
  return firms.filter((firm) => ownerName(firm) === owner);
}

/** A row that is given the lead loses its conduct, which is for followers. */
export function behaving<Row extends Behaviour>(firm: Row, change: Behaviour): Row {
  const changed = { ...firm, ...change, ...(change.role === 'leader' && { conduct: undefined }) };
  return Object.fromEntries(Object.entries<unknown>(changed).filter(([, value]) => value !== undefined)) as Row;
}

/** Changes every row of these owners, so that none disagrees. */
export function withBehaviour(firms: readonly FirmSpec[], owners: readonly string[], change: Behaviour): FirmSpec[] {
  const chosen = new Set(owners);
  return firms.map((firm) => (chosen.has(ownerName(firm)) ? behaving(firm, change) : firm));
}

/** Before a row leaves its owner: what it alone stated is restated on the other plants, which would otherwise lose it. */
function handedOver(firms: readonly FirmSpec[], row: number): FirmSpec[] {
  const owner = ownerName(firms[row]);
  const { conduct, mayStayOut, risk } = behaviourOf(plantsOf(firms, owner));
  return withBehaviour(firms, [owner], { conduct, mayStayOut, risk });
}

export function withoutRow(firms: readonly FirmSpec[], row: number): FirmSpec[] {
  return handedOver(firms, row).filter((_, other) => other !== row);
}

/** Gives a row another owner. If that makes it a plant of another firm, it behaves as that firm does. */
export function reassigned(firms: readonly FirmSpec[], row: number, owner: string | undefined): FirmSpec[] {
  const rows = handedOver(firms, row);
  const moved = withValue(rows[row], ['owner'], owner);
  const others = plantsOf(rows.toSpliced(row, 1), ownerName(moved));
  return rows.with(row, others.length > 0 ? behaving(moved, behaviourOf(others)) : moved);
}
