<script lang="ts">
  import type { Path } from '../../src-core/support/errors';
  import { fieldId, getForm, isWithin } from '../state/app.svelte';
  import Faults from './Faults.svelte';

  /** Faults of a whole part of the scenario, which no one field owns. */
  const { path }: { path: Path } = $props();
  const form = getForm();
</script>

<Faults
  id={fieldId(path)}
  problems={form.problems.filter((problem) => problem.path.length === path.length && isWithin(problem.path, path))}
/>
