<script lang="ts">
  import type { DemandSpec } from '../../src-core/scenario/schema';
  import Panel from '../controls/Panel.svelte';
  import { run } from '../state/actions';
  import DemandFields from './DemandFields.svelte';

  const { demand }: { demand: DemandSpec } = $props();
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
