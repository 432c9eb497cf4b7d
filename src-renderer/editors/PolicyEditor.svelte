<script lang="ts">
  import type { MarketScenario } from '../../src-core/scenario/schema';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Panel from '../controls/Panel.svelte';

  const { scenario }: { scenario: MarketScenario } = $props();
  const TIMINGS = [
    ['commit', 'All choose before the shocks'],
    ['followers-observe', 'Followers see the shocks first'],
  ] as const;
</script>

<Panel
  title="Policy and timing"
  summary={scenario.tax ? 'taxed' : 'no tax'}
  startsOpen={scenario.tax !== undefined || scenario.timing === 'followers-observe'}
>
  <div class="fields">
    <Field path={['tax', 'perUnit']} label="Tax per unit" empty="0" width={11} />
    <Field path={['tax', 'adValorem']} label="Tax on the price" empty="0%" width={13} />
    <Choice path={['timing']} label="Timing" options={TIMINGS} width={27} />
  </div>
  <p class="hint">A negative tax is a subsidy. Write a rate as 0.2 or 20%.</p>
</Panel>
