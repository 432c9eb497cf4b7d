import type { FirmSpec } from '../scenario/schema';
import { behavioursIn } from './behaviour';
import { FIRM_FIELDS, mapColumns } from './fields';
import { firmRows, present } from './firm-rows';
import type { DataTable } from './table';

/** `names` are the scenario's parameters and shocks, which a cell may use in a formula. */
export function firmsIn(table: DataTable, names: readonly string[] = []): FirmSpec[] {
  const rows = firmRows(table, mapColumns(table, FIRM_FIELDS, ['name', 'marginal']));
  const behaviours = behavioursIn(rows, (row, field) => row.entry(field, names));
  return rows.map((row, k) => {
    const identity = row.identity();
    const marginal = row.entry('marginal', names) ?? row.fail('marginal', 'The marginal cost is missing.');
    const [slope, fixed, capacity, capacityCost, count] = (
      ['slope', 'fixed', 'capacity', 'capacityCost', 'count'] as const
    ).map((field) => row.entry(field, names));
    const cost =
      slope === undefined || slope === 0
        ? { form: 'linear' as const, marginal }
        : { form: 'quadratic' as const, marginal, slope };
    return {
      ...identity,
      cost: { ...cost, ...present({ fixed }) },
      ...present({ capacity, capacityCost, count }),
      ...behaviours[k],
    };
  });
}
