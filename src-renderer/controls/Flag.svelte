<script lang="ts">
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Path } from '../../src-core/support/errors';
  import { fieldId, getForm } from '../state/app.svelte';

  /** A flag of the scenario, which is left out while it is off. */
  const { path, label }: { path: Path; label: string } = $props();
  const form = getForm();
</script>

<label>
  <input
    id={fieldId(path)}
    type="checkbox"
    checked={valueAt(form.document.scenario, path) === true}
    onchange={({ currentTarget }) => form.document.set(path, currentTarget.checked || undefined)}
  />
  {label}
</label>

<style>
  label {
    flex: 1 1 100%;
  }
</style>
