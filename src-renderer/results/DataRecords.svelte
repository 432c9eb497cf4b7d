<script lang="ts">
  import { getForm } from '../state/app.svelte';

  const { document } = getForm();
  const kept = $derived(Object.keys(document.scenario.fromData ?? {}));
</script>

<div class="row">
  {#each kept as record (record)}
    <button onclick={() => document.set(kept.length > 1 ? ['fromData', record] : ['fromData'], undefined)}>
      Forget the {record}
    </button>
  {/each}
  {#if document.scenario.kind === 'game' && document.scenario.observed}
    <button onclick={() => document.set(['observed'], undefined)}>Forget the calibration</button>
  {/if}
  <span class="hint">That takes it out of reports, and leaves the model as it is.</span>
</div>
