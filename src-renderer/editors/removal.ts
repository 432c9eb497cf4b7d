import type { Removal } from '../../src-core/scenario/remove-name';
import { brief } from '../../src-core/support/numbers';
import { listed } from '../../src-core/support/suggest';
import { app } from '../state/app.svelte';
import type { ScenarioDocument } from '../state/document.svelte';

/** Removes parameters or shocks, and says what else that changed. `standIn` is what takes their place in formulas. */
export function remove(
  document: ScenarioDocument,
  { scenario, held, unswept }: Removal,
  standIn: 'mean' | 'value',
): void {
  document.replace(scenario);
  const [names, values] = [0, 1].map((k) =>
    listed(held.map((pair) => pair[k]).map((entry) => (typeof entry === 'number' ? brief(entry) : entry))),
  );
  const sentences = [
    held.length === 1 && `Where ${names} was used, it is now held at its ${standIn}, ${values}`,
    held.length > 1 && `Where ${names} were used, they are now held at their ${standIn}s, ${values}`,
    unswept > 0 && `It was taken out of ${unswept === 1 ? 'a study' : `${unswept} studies`} under What if`,
  ].filter(Boolean);
  if (sentences.length > 0) app.notify({ tone: 'done', title: sentences.join('. ') });
}
