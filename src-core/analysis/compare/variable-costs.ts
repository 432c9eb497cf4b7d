import { sum } from '../../support/numbers';
import type { PlantRow } from '../../outcome/outcome';
import { outlineOf } from '../../scenario/kinds';
import type { FirmSpec } from '../../scenario/schema';
import { commitsOutput } from '../edits/building';
import { fixedPartOf } from '../edits/savings';
import { atMeans } from '../inputs/at-means';
import type { Oligopoly } from '../markets';
import { outcomeOf } from '../outcome-of';
import type { Solved } from './differences';
import { formerOutcomes, formerRows } from './merger';

type Side = Solved & { scenario: Oligopoly };

/**
 * The share by which the merged plants' variable cost of a unit is lower after than before. It counts output that moves to a
 * cheaper plant, as Froeb and Werden's compensating reduction does. NaN unless that cost was above zero.
 */
export function unitCostSaved(before: Side, after: Side, merged: string[]): number {
  const [was, is] = [before, after].map(({ answer }) => outcomeOf(answer)?.plants ?? []);
  const [outcomeBefore, outcomeAfter] = [formerOutcomes(was, is), formerRows(is)];
  const [specBefore, specAfter] = [before, after].map(({ scenario }) => formerRows<FirmSpec>(scenario.firms));
  const unitCost = (side: Side, outcome: typeof outcomeBefore, spec: typeof specBefore): number => {
    const { market } = outlineOf(side.scenario);
    const rows = merged.flatMap((name) => {
      const [row, own] = [outcome(name), spec(name)];
      if (!row || !own || row.quantity === 0) return [];
      // A change of timing puts a capacity cost into the marginal cost, where it is still no variable cost.
      const isPaidPerUnit = market !== undefined && commitsOutput(market, own);
      const capacityCost = isPaidPerUnit ? atMeans(side.scenario, specBefore(name)?.capacityCost ?? 0) : 0;
      return { quantity: row.quantity, spent: variableCostOf(side.scenario, row, own) - capacityCost * row.quantity };
    });
    return sum(rows.map(({ spent }) => spent)) / sum(rows.map(({ quantity }) => quantity));
  };
  const former = unitCost(before, outcomeBefore, specBefore);
  return former > 0 ? 1 - unitCost(after, outcomeAfter, specAfter) / former : NaN;
}

function variableCostOf(scenario: Oligopoly, row: PlantRow, { cost }: FirmSpec): number {
  const {
    revenue,
    profit,
    routeCharges = 0,
    carbonPaid = 0,
    built,
    fixedCost = atMeans(scenario, fixedPartOf(cost)),
  } = row;
  return revenue - profit - routeCharges - carbonPaid - fixedCost - (built?.outlay ?? 0);
}
