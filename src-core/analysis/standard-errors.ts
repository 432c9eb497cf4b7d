import type { Answer } from '../solve';

/** An answer's standard errors, by the names that sweeps give to outcomes. Empty unless replications ran. */
export function standardErrorsOf({ objectiveStandardError, standardErrors = {}, market }: Answer): Map<string, number> {
  const { firms = [], owners = [], ...totals } = market?.standardErrors ?? {};
  const entries: [string, unknown][] = [
    ['objective', objectiveStandardError ?? totals.leaderProfit],
    ...Object.entries(standardErrors).map(([name, error]): [string, number] => [`variables.${name}`, error]),
    ...Object.entries(totals),
    ...firms.flatMap(({ name, quantity, profit, capacity, chanceFull }): [string, unknown][] => [
      [`firms.${name}.quantity`, quantity],
      [`firms.${name}.profit`, profit],
      [`firms.${name}.capacity`, capacity],
      [`firms.${name}.chanceFull`, chanceFull],
    ]),
    ...owners.flatMap(({ name, forward, riskAdjustedProfit }): [string, unknown][] => [
      [`owners.${name}.forward`, forward],
      [`owners.${name}.riskAdjustedProfit`, riskAdjustedProfit],
    ]),
  ];
  return new Map(entries.filter((entry): entry is [string, number] => typeof entry[1] === 'number'));
}
