<script lang="ts">
  import type { Oligopoly } from '../../src-core/analysis/markets';
  import { hasEmissions } from '../../src-core/scenario/resolve-carbon';
  import Field from '../controls/Field.svelte';
  import Panel from '../controls/Panel.svelte';

  const { scenario }: { scenario: Oligopoly } = $props();
  const { price, cap } = $derived(scenario.carbon ?? {});
  /** It stays once it has shown, or clearing its last field would take it from under the cursor. */
  let wasUsed = $state(false);
  $effect(() => {
    if (hasEmissions(scenario)) wasUsed = true;
  });
</script>

{#if wasUsed || hasEmissions(scenario)}
  <Panel title="Emissions" summary={cap !== undefined ? 'capped' : price !== undefined ? 'priced' : 'no policy'}>
    <div class="fields">
      <Field
        path={['carbon', 'price']}
        label="Carbon price"
        empty={cap === undefined ? '0' : 'from the cap'}
        width={12}
      />
      <Field path={['carbon', 'cap']} label="Cap" empty="none" />
      <Field path={['carbon', 'damage']} label="Damage" empty="0" />
      <Field path={['units', 'emissions']} label="Unit" kind="text" empty="none" width={6} />
    </div>
    <p class="hint">
      Give a price or a cap on expected emissions. The price and the damage are for each unit emitted. Each firm's rate
      is under Firms, and its costs should leave carbon out.
    </p>
  </Panel>
{/if}
