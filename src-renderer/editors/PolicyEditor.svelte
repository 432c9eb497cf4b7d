<script lang="ts">
  import { TIMING_TITLES } from '../../src-core/analysis/compare/timings';
  import type { MarketScenario } from '../../src-core/scenario/schema';
  import { marked } from '../../src-core/support/notation';
  import Field from '../controls/Field.svelte';
  import Panel from '../controls/Panel.svelte';
  import TimingEditor from './TimingEditor.svelte';

  const { scenario }: { scenario: MarketScenario } = $props();
  const { tax, timing = 'commit' } = $derived(scenario);
</script>

<Panel
  title="Policy and timing"
  summary="{tax ? 'taxed' : 'no tax'}{timing === 'commit' ? '' : `; ${TIMING_TITLES[timing].toLowerCase()}`}"
  startsOpen={tax !== undefined || timing !== 'commit'}
>
  <div class="fields">
    <Field path={['tax', 'perUnit']} label="Tax per unit" empty="0" width={11} />
    <Field path={['tax', 'adValorem']} label="Tax on the price" empty="0%" width={13} />
  </div>
  <p class="hint">A negative tax is a subsidy. Write a rate as {marked('0.2')} or 20%.</p>
  <TimingEditor {scenario} />
</Panel>
