<script lang="ts">
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Path, Problem } from '../../src-core/support/errors';
  import Faults from '../controls/Faults.svelte';
  import { fieldId, getForm } from '../state/app.svelte';

  /** The faults of a grid's row, under it. A cell that is still empty says so itself. */
  const { path, problems, span }: { path: Path; problems: Problem[]; span: number } = $props();
  const form = getForm();
  const source = (problem: Problem): unknown => valueAt(form.document.scenario, problem.path);
  const shown = $derived(problems.filter((problem) => source(problem) !== ''));
</script>

{#if shown.length > 0}
  <tr><td colspan={span}><Faults id="{fieldId(path)}-faults" problems={shown} {source} /></td></tr>
{/if}
