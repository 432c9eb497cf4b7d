import { group, sum } from 'd3-array';
import { bracketedRoot, closerEnd } from '../../optimize/root';
import { producing, type PlantRow } from '../../outcome/outcome';
import { outlineOf } from '../../scenario/kinds';
import { ownerName } from '../../scenario/resolve-owners';
import type { FirmSpec } from '../../scenario/schema';
import { listed, quoted } from '../../support/suggest';
import { rowNameOf } from '../edits/behaviour';
import { commitsOutput, dearerPerUnit } from '../edits/building';
import { cheaper } from '../edits/savings';
import type { Oligopoly } from '../markets';

/** The cut in each merging plant's variable cost that would leave the price unchanged, or why there is none. */
export type CompensatingSaving = { saving: number } | { unavailable: string };

const SAVING_PRECISION = 1e-9;
const TRIED_SAVINGS = [0.25, 0.5, 0.75, 0.95, 1];

/** Finds the row that a firm had before a change. One that was split off a row with a count had that row. */
export function formerRows<Row extends { name: string }>(rows: Row[]): (name: string) => Row | undefined {
  const byName = new Map(rows.map((row) => [row.name, row]));
  return (name) => byName.get(name) ?? byName.get(rowNameOf(name));
}

/** As `formerRows`, for figures. Those split off a count are taken from its firms that were in, for as long as these last. */
export function formerOutcomes(before: PlantRow[], after: PlantRow[]): (name: string) => PlantRow | undefined {
  const former = formerRows(before);
  const wereOut = new Set<string>();
  for (const [was, heirs] of group(after, ({ name }) => former(name))) {
    if (!was || was.count === 1) continue;
    const splitOffFirst = heirs.sort((a, b) => Number(a.name === was.name) - Number(b.name === was.name));
    for (const { name } of splitOffFirst.slice(producing(was))) wereOut.add(name);
  }
  return (name) => {
    const was = former(name);
    return was && wereOut.has(name) ? { ...was, quantity: 0, share: 0, profit: 0 } : was;
  };
}

interface Holding {
  name: string;
  owner: string;
  formerOwner: string;
  formerShare: number;
}

/** The plants that are on both sides. Firms that are still one of a count have not changed hands. */
function holdings(before: PlantRow[], after: PlantRow[]): Holding[] {
  const former = formerOutcomes(before, after);
  return after.flatMap(({ name, owner, count }): Holding[] => {
    const was = former(name);
    if (!was || count > 1) return [];
    return [{ name, owner, formerOwner: was.count > 1 ? name : was.owner, formerShare: was.share ?? NaN }];
  });
}

export function plantsChangingHands(before: PlantRow[], after: PlantRow[]): Holding[] {
  return holdings(before, after).filter(({ owner, formerOwner }) => owner !== formerOwner);
}

/** For each owner that now holds plants of several former ones, the names of those plants. */
export function mergedPlants(before: PlantRow[], after: PlantRow[]): string[][] {
  return [...group(holdings(before, after), ({ owner }) => owner).values()]
    .filter((plants) => plants.some(({ formerOwner }) => formerOwner !== plants[0].formerOwner))
    .map((plants) => plants.map(({ name }) => name));
}

/** The rise in HHI with every plant's share held as it was: 2·s₁·s₂ for two firms. */
export function hhiAtOldShares(before: PlantRow[], after: PlantRow[]): number {
  const plants = holdings(before, after);
  const concentration = (by: 'owner' | 'formerOwner'): number =>
    sum(group(plants, (plant) => plant[by]).values(), (own) => sum(own, ({ formerShare }) => formerShare) ** 2);
  return 10_000 * (concentration('owner') - concentration('formerOwner'));
}

/** The scenario after the mergers, in which the merged plants have their former costs less a saving. */
export function withSaving<Own extends Oligopoly>(before: Own, after: Own, merged: string[][], saving: number): Own {
  const former = formerRows<FirmSpec>(before.firms);
  const { market } = outlineOf(after);
  const plants = new Set(merged.flat());
  const owners = new Set(after.firms.filter(({ name }) => plants.has(name)).map(ownerName));
  const firms = after.firms.map((firm) => {
    if (!owners.has(ownerName(firm))) return firm;
    const was = former(firm.name) ?? firm;
    const cost = cheaper(before, was.cost, saving);
    // A capacity cost that a change of timing put into the marginal cost is not saved on.
    const isPaidPerUnit = was.capacityCost !== undefined && market && commitsOutput(market, firm);
    return { ...firm, cost: isPaidPerUnit ? dearerPerUnit(cost, was.capacityCost ?? 0) : cost };
  });
  return { ...after, firms };
}

/**
 * Solves for the saving at which the price is the old one again. `rise` is the price's relative rise with a saving, and
 * not a number where there is no answer. A rise within the tolerance is the solver's rounding. `belowZero` names the
 * plants with a marginal cost that cannot be cut.
 */
export function compensatingSaving(
  rise: (saving: number) => number,
  tolerance: number,
  belowZero: string[],
): CompensatingSaving {
  const noAnswer = { unavailable: 'The market has no answer for some of the savings that were tried.' };

  // Upwards in steps: the least saving is wanted, and with no cost at all output may have no limit.
  let [low, atLow] = [0, rise(0)];
  if (atLow <= tolerance) return { saving: 0 };
  for (const high of TRIED_SAVINGS) {
    const atHigh = rise(high);
    if (Number.isNaN(atLow + atHigh)) return noAnswer;
    if (atHigh <= tolerance) {
      const bracket = bracketedRoot(
        (saving) => rise(saving) - tolerance,
        { low, high, atLow: atLow - tolerance, atHigh: atHigh - tolerance },
        SAVING_PRECISION,
      );
      return Number.isNaN(bracket.atLow + bracket.atHigh) ? noAnswer : { saving: closerEnd(bracket) };
    }
    [low, atLow] = [high, atHigh];
  }
  return {
    unavailable:
      belowZero.length > 0
        ? `The marginal cost of ${listed(belowZero.map(quoted))} is below zero, so no share of it can be saved. If it was calibrated, try a larger elasticity.`
        : 'The price would rise even if the merged firms had no variable cost at all.',
  };
}
