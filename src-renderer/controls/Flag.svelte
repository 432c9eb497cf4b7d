<script lang="ts">
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Path } from '../../src-core/support/errors';
  import { fieldId, getForm } from '../state/app.svelte';

  /** A flag of the scenario, which is left out while it is off. */
  interface Props {
    path: Path;
    label: string;
    /** Where it changes more than its own place. */
    onvalue?: (value: true | undefined) => void;
  }
  const form = getForm();
  const { path, label, onvalue = (value) => form.document.set(path, value) }: Props = $props();
</script>

<label>
  <input
    id={fieldId(path)}
    type="checkbox"
    checked={valueAt(form.document.scenario, path) === true}
    onchange={({ currentTarget }) => onvalue(currentTarget.checked || undefined)}
  />
  {label}
</label>

<style>
  label {
    flex: 1 1 100%;
  }
</style>
