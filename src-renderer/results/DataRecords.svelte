<script lang="ts">
  import { recordsIn, withoutRecord } from '../../src-core/analysis/from-data';
  import { getForm } from '../state/app.svelte';

  const { document } = getForm();
</script>

<div class="row">
  {#each recordsIn(document.scenario) as record (record)}
    <button onclick={() => document.replace(withoutRecord(document.scenario, record))}>Forget the {record}</button>
  {/each}
  <span class="hint">That takes it out of reports, and leaves the model as it is.</span>
</div>
