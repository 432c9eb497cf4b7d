import { parse } from 'node:path';
import { namesInFormulas } from '../../src-core/scenario/formula-names';
import type { Scenario } from '../../src-core/scenario/schema';
import { listed, quoted } from '../../src-core/support/suggest';
import { headerKey } from '../../src-core/tables/cells';
import { columnUses, stateHeaders, type ColumnChoices } from '../../src-core/tables/state-columns';
import { withStatesFrom } from '../../src-core/tables/states';
import type { DataTable } from '../../src-core/tables/table';
import { complain, EXIT, Stop } from './terminal';

export { stateHeaders };

/** `--column weight=HEADER`, `--column state=HEADER` and `--column SHOCK=HEADER`, and the columns to leave out. */
export function choicesFrom(pairs: [field: string, header: string][], skipped: string[]): ColumnChoices {
  return [
    ...pairs.map(([field, header]): ColumnChoices[number] => {
      if (header === '')
        throw new Stop(EXIT.badInput, `--column ${field}=: Name a header. To leave a column out, use --skip HEADER.`);
      if (/^weights?$/.test(headerKey(field))) return [header, { role: 'weight' }];
      return [header, /^states?$/.test(headerKey(field)) ? { role: 'names' } : { role: 'shock', name: field }];
    }),
    ...skipped.map((header) => [header, { role: 'unused' }] as const),
  ];
}

export function withTableOfStates(
  scenario: Scenario,
  file: string,
  table: DataTable,
  choices: ColumnChoices,
): { scenario: Scenario; names: string[] } {
  const uses = columnUses(table, scenario, choices);
  return {
    scenario: withStatesFrom(scenario, table, uses, parse(file).name),
    names: uses.flatMap((use) => (use.role === 'shock' ? [use.name] : [])),
  };
}

/** A table that no formula uses would change nothing, while the answer seemed to rest on it. */
export function requireUse(scenario: Scenario, file: string, names: string[]): void {
  const used = namesInFormulas(scenario);
  const idle = names.filter((name) => !used.has(name));
  if (idle.length === 0) return;
  const own = (scenario.shocks ?? []).map(({ name }) => name).filter((name) => used.has(name) && !names.includes(name));
  const advice =
    own.length > 0 ? ` To replace ${listed(own.map(quoted))}, name a column with --column ${own[0]}=HEADER.` : '';
  const message = `No formula uses ${listed(idle.map(quoted))}.${advice}`;
  if (idle.length === names.length) throw new Stop(EXIT.badInput, `${file}: ${message}`);
  complain(`${file}: Note: ${message}`);
}
