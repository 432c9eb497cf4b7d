<script lang="ts">
  import type { Scenario } from '../../src-core/scenario/schema';
  import { clamp, sum } from '../../src-core/support/numbers';
  import Field from '../controls/Field.svelte';
  import Panel from '../controls/Panel.svelte';

  const { scenario, hasUnits }: { scenario: Scenario; hasUnits: boolean } = $props();
  const LETTERS_IN_A_LINE = 80;
  /** An example's notes say what to try, and should be read without scrolling. */
  const lines = $derived(
    sum((scenario.notes ?? '').split('\n').map(({ length }) => 1 + Math.floor(length / LETTERS_IN_A_LINE))),
  );
</script>

<Panel title="Title and notes" summary={scenario.notes?.split('\n')[0]} startsOpen={false}>
  <div class="fields">
    <Field path={['title']} label="Title" kind="text" empty="Untitled" width={26} />
    {#if hasUnits}
      <Field path={['units', 'quantity']} label="Quantity unit" kind="text" empty="none" width={11} />
      <Field path={['units', 'currency']} label="Currency" kind="text" empty="none" />
    {/if}
  </div>
  <Field path={['notes']} label="Notes" kind="text" empty="They appear in the report." rows={clamp(lines, 4, 20)} />
</Panel>
