<script lang="ts">
  import { observedInputs } from '../../src-core/analysis/inputs/observed-inputs';
  import type { DemandSpec } from '../../src-core/scenario/schema';
  import Panel from '../controls/Panel.svelte';
  import { run } from '../state/actions';
  import { getForm } from '../state/app.svelte';
  import DemandFields from './DemandFields.svelte';

  const { demand }: { demand: DemandSpec } = $props();
  const { document } = getForm();
  const observed = $derived(observedInputs(document.scenario).at(0));
</script>

<div>
  <Panel title="Demand" summary={demand.form}>
    <DemandFields {demand} path={['demand']} of="Demand">
      <button
        class="quiet"
        onclick={() => {
          run('fit');
        }}
      >
        Fit to data…
      </button>
    </DemandFields>
    {#if observed}
      <p class="hint">
        This demand comes from data. To try another elasticity, leave it as it is and vary “{observed.label}” under What
        if or Compare.
      </p>
    {/if}
    <button
      class="quiet corner"
      title="Turn this into a network of markets joined by routes"
      onclick={() => run('add-market')}
    >
      Add a market
    </button>
  </Panel>
</div>

<style>
  div {
    position: relative;
  }
  /* Beside the heading, where it takes no room from the formula. */
  .corner {
    position: absolute;
    top: 9px;
    right: 18px;
  }
</style>
