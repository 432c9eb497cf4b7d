import { withUsesRenamed } from '../../src-core/scenario/rename';
import type { Scenario } from '../../src-core/scenario/schema';
import type { ScenarioDocument } from './document.svelte';

interface Run {
  key: string;
  start: Scenario;
  from: string;
  reached: Scenario;
}

const runs = new WeakMap<ScenarioDocument, Run>();

/**
 * One keystroke in the name of a shock or a parameter, which its uses follow. On the way the text may be empty or
 * another's name, so each keystroke starts again from the scenario as it was. `key` tells one field from another.
 */
export function typeName(
  document: ScenarioDocument,
  { key, from, to }: { key: string; from: string; to: string },
  declare: (scenario: Scenario) => Scenario,
): void {
  const last = runs.get(document);
  const run = last?.key === key && last.reached === document.scenario ? last : { key, from, start: document.scenario };
  const reached = declare(withUsesRenamed(run.start, run.from.trim(), to.trim()));
  runs.set(document, { ...run, reached });
  document.type([], reached, key);
}
