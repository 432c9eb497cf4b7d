<script lang="ts">
  import type { Scenario } from '../../src-core/scenario/schema';
  import Field from '../controls/Field.svelte';
  import Panel from '../controls/Panel.svelte';

  const { scenario, hasUnits }: { scenario: Scenario; hasUnits: boolean } = $props();
</script>

<Panel title="Title and notes" summary={scenario.notes?.split('\n')[0]} startsOpen={false}>
  <div class="fields">
    <Field path={['title']} label="Title" kind="text" empty="Untitled" width={26} />
    {#if hasUnits}
      <Field path={['units', 'quantity']} label="Quantity unit" kind="text" empty="none" width={11} />
      <Field path={['units', 'currency']} label="Currency" kind="text" empty="none" />
    {/if}
  </div>
  <Field path={['notes']} label="Notes" kind="text" empty="They appear in the report." rows={4} />
</Panel>
