import { observes } from '../../market/model';
import { asideFor } from '../../scenario/aside';
import { costText, factor } from '../../scenario/formulas';
import { withFirms } from '../../scenario/kinds';
import { withValue } from '../../scenario/paths';
import { ownerName, rowsByOwner } from '../../scenario/resolve-owners';
import type { ComparisonSpec, CostSpec, Entry, FirmSpec, MarketScenario } from '../../scenario/schema';
import type { Oligopoly } from '../markets';
import { withBehaviour } from './behaviour';

/** A leader, its rows, and the one that it builds, if any has a capacity cost. */
export interface Builder {
  owner: string;
  rows: number[];
  built: number | undefined;
}

export function buildersIn(firms: readonly FirmSpec[]): Builder[] {
  return [...rowsByOwner(firms)]
    .filter(([, rows]) => rows.some((row) => firms[row].role === 'leader'))
    .map(([owner, rows]) => ({ owner, rows, built: rows.find((row) => firms[row].capacityCost !== undefined) }));
}

/** With nothing left to build, a leader has no first move, and plays Cournot in each state as followers do. */
export function withoutMovelessLead({ timing }: Oligopoly, firms: FirmSpec[], owner: string): FirmSpec[] {
  const builders = timing === 'capacity-first' ? buildersIn(firms) : [];
  const isMoveless = builders.some((builder) => builder.owner === owner && builder.built === undefined);
  return isMoveless ? withBehaviour(firms, [owner], { role: 'follower' }) : firms;
}

/** Those that a comparison would have build for the first time, as far as its choices are made. */
export function newBuildersIn({ firms, timing }: MarketScenario, spec: ComparisonSpec): Builder[] {
  const isBuilding = timing === 'capacity-first';
  if (spec.change === 'timing') return spec.timing === 'capacity-first' && !isBuilding ? buildersIn(firms) : [];
  const names = spec.change === 'leader' ? [spec.firm] : spec.change === 'merger' && spec.leads ? spec.firms : [];
  const owners = firms.filter((firm) => names.includes(firm.name) || names.includes(ownerName(firm))).map(ownerName);
  const rows = firms.flatMap((firm, row) => (owners.includes(ownerName(firm)) ? [row] : []));
  const isNew = isBuilding && rows.length > 0 && rows.every((row) => firms[row].role !== 'leader');
  return isNew ? [{ owner: [...new Set(owners)].join(' + '), rows, built: undefined }] : [];
}

/** A plant that has no capacity yet is the likeliest to be a project. */
export function likeliestProject(firms: readonly FirmSpec[], { rows }: Builder): number {
  return rows.findLast((row) => firms[row].capacity === undefined) ?? rows[0];
}

/** The rows whose capacity cost has no place under the scenario's timing, or in their owner's role. */
export function strayCapacityCosts({ firms, timing }: Oligopoly): number[] {
  const builders = new Set(timing === 'capacity-first' ? buildersIn(firms).map(({ owner }) => owner) : []);
  return firms.flatMap((firm, row) => (firm.capacityCost === undefined || builders.has(ownerName(firm)) ? [] : [row]));
}

/**
 * After an edit of the timing, a role or an owner: a capacity cost that lost its place is set aside, and a leader that
 * is to build gets its own back. With a new timing, one that has none gets an empty one to fill in.
 */
export function withCapacityCostsPlaced<G extends Oligopoly>(before: Oligopoly, after: G): G {
  const isRetimed = before.timing !== after.timing;
  if (!isRetimed && (after.timing !== 'capacity-first' || before.firms === after.firms)) return after;
  const firms: FirmSpec[] = [...after.firms];
  let placed = after;
  const move = (row: number, stated: Entry | undefined, kept: Entry | undefined): void => {
    firms[row] = withValue(firms[row], ['capacityCost'], stated);
    placed = withValue(withFirms(placed, firms), ['aside', 'plants', firms[row].name, 'capacityCost'], kept);
  };
  // One that never had a place, as in an imported table, stays to be asked about.
  const wereBuilt = new Set(
    buildersIn(before.firms).map(({ built }) => built !== undefined && before.firms[built].name),
  );
  for (const row of strayCapacityCosts(after)) {
    const { name, capacityCost } = firms[row];
    const hadPlace = wereBuilt.has(name) || asideFor(before, 'plants', name)?.capacityCost !== undefined;
    if (isRetimed || hadPlace) move(row, undefined, capacityCost === '' ? undefined : capacityCost);
  }
  const keptFor = (row: number): Entry | undefined => asideFor(after, 'plants', firms[row].name)?.capacityCost;
  for (const builder of after.timing === 'capacity-first' ? buildersIn(firms) : []) {
    const row = builder.rows.find((own) => keptFor(own) !== undefined);
    if (builder.built !== undefined || (row === undefined && !isRetimed)) continue;
    move(row ?? likeliestProject(firms, builder), row === undefined ? '' : keptFor(row), undefined);
  }
  return placed;
}

export function withoutCapacityCost(firm: FirmSpec): FirmSpec {
  return withValue(firm, ['capacityCost'], undefined);
}

/** A firm that chooses its output before the shocks builds just that much. */
export function commitsOutput({ timing = 'commit' }: MarketScenario, { role = 'follower' }: FirmSpec): boolean {
  return !observes(timing, role);
}

function added(first: Entry, second: Entry): Entry {
  return typeof first === 'number' && typeof second === 'number'
    ? Number((first + second).toPrecision(15))
    : `${first} + ${factor(second)}`;
}

export function dearerPerUnit(cost: CostSpec, extra: Entry): CostSpec {
  return cost.form === 'formula'
    ? { ...cost, total: `${costText(cost)} + ${factor(extra)}*q` }
    : { ...cost, marginal: added(cost.marginal, extra) };
}

/** The same plant for a firm that commits its output, and so pays for capacity with each unit that it makes. */
export function payingPerUnit(firm: FirmSpec): FirmSpec {
  return { ...withoutCapacityCost(firm), cost: dearerPerUnit(firm.cost, firm.capacityCost ?? 0) };
}

/** The same plant once it stands, with what it cost to build as a fixed cost. */
export function standing(firm: FirmSpec, capacity: number, outlay: number): FirmSpec {
  const { cost } = firm;
  return {
    ...withoutCapacityCost(firm),
    capacity,
    cost:
      cost.form === 'formula'
        ? { ...cost, total: added(cost.total, outlay) }
        : { ...cost, fixed: cost.fixed === undefined ? outlay : added(cost.fixed, outlay) },
  };
}
