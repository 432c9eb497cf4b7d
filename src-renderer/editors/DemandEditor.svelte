<script lang="ts">
  import type { DemandSpec } from '../../src-core/scenario/schema';
  import Panel from '../controls/Panel.svelte';
  import { run } from '../state/actions';
  import DemandFields from './DemandFields.svelte';

  const { demand }: { demand: DemandSpec } = $props();
</script>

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
</Panel>
