import { outlineOf } from './kinds';
import { namesUsedBy } from './names';
import type { Scenario } from './schema';

/** Firms are looked at apart, as the names of their owners are no formulas. */
const PASSED_OVER = new Set([
  ...['$schema', 'kind', 'title', 'notes', 'units', 'timing', 'solver', 'firms'],
  ...['shocks', 'stateNames', 'correlations', 'sweeps', 'tornado', 'comparisons'],
]);

/** Every name in those of a scenario's formulas that may use shocks, whether or not it is declared. */
export function namesInFormulas(scenario: Scenario): Set<string> {
  const parts = Object.entries<unknown>(scenario).flatMap(([key, part]) => (PASSED_OVER.has(key) ? [] : [part]));
  const firms = outlineOf(scenario).firms.map((firm) => ({ ...firm, owner: undefined, role: undefined }));
  return namesUsedBy([parts, firms]);
}
