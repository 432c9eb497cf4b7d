import { withFirmRenamed } from '../../src-core/analysis/edits/rename-firm';
import { withMarketRenamed } from '../../src-core/analysis/edits/rename-place';
import { outlineOf } from '../../src-core/scenario/kinds';
import { withUsesRenamed } from '../../src-core/scenario/rename';
import type { Scenario } from '../../src-core/scenario/schema';
import { pathText } from '../../src-core/support/errors';
import type { ScenarioDocument } from './document.svelte';

interface Run {
  key: string;
  start: Scenario;
  from: string;
  reached: Scenario;
}

const runs = new WeakMap<ScenarioDocument, Run>();

/**
 * One keystroke in a name. On the way the text may be empty or another's name, so each keystroke starts again from
 * the scenario and the name as they were. `key` tells one field from another.
 */
function retype(
  document: ScenarioDocument,
  key: string,
  from: string,
  edit: (run: Omit<Run, 'reached'>) => Scenario,
): void {
  const last = runs.get(document);
  const run = last?.key === key && last.reached === document.scenario ? last : { key, from, start: document.scenario };
  const reached = edit(run);
  runs.set(document, { ...run, reached });
  document.type([], reached, key);
}

/** The name of a shock or a parameter, which its uses follow. */
export function typeName(
  document: ScenarioDocument,
  { key, from, to }: { key: string; from: string; to: string },
  declare: (scenario: Scenario) => Scenario,
): void {
  retype(document, key, from, (run) => declare(withUsesRenamed(run.start, run.from.trim(), to.trim())));
}

/** The name or the owner of a row of firms, which the saved studies follow. */
export function typeFirmName(
  document: ScenarioDocument,
  row: number,
  key: 'name' | 'owner',
  text: string | undefined,
): void {
  retype(document, pathText(['firms', row, key]), '', ({ start }) => withFirmRenamed(start, row, key, text));
}

/** The name of a network's market, which its routes, its firms and the saved studies follow. */
export function typeMarketName(document: ScenarioDocument, row: number, text: string): void {
  retype(document, pathText(['markets', row, 'name']), '', ({ start }) => {
    const { network } = outlineOf(start);
    return network ? withMarketRenamed(network, row, text) : start;
  });
}
