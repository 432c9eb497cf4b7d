<script lang="ts">
  import type { MarketScenario } from '../../src-core/scenario/schema';
  import DemandEditor from './DemandEditor.svelte';
  import EmissionsEditor from './EmissionsEditor.svelte';
  import FirmsEditor from './FirmsEditor.svelte';
  import ParametersEditor from './ParametersEditor.svelte';
  import PolicyEditor from './PolicyEditor.svelte';
  import RiskEditor from './RiskEditor.svelte';
  import ShocksEditor from './ShocksEditor.svelte';

  const { scenario }: { scenario: MarketScenario } = $props();
</script>

<DemandEditor demand={scenario.demand} />
<ShocksEditor {scenario} />
<FirmsEditor firms={scenario.firms} />
<EmissionsEditor {scenario} />
<RiskEditor {scenario} />
<PolicyEditor {scenario} />
<ParametersEditor {scenario} />
