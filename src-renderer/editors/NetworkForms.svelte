<script lang="ts">
  import { TIMING_TITLES } from '../../src-core/analysis/compare/timings';
  import { placeNamesIn } from '../../src-core/scenario/network-map';
  import type { NetworkScenario } from '../../src-core/scenario/schema';
  import Panel from '../controls/Panel.svelte';
  import EmissionsEditor from './EmissionsEditor.svelte';
  import FirmsEditor from './FirmsEditor.svelte';
  import MarketOnlyList from './MarketOnlyList.svelte';
  import MarketsEditor from './MarketsEditor.svelte';
  import ParametersEditor from './ParametersEditor.svelte';
  import { setPlaces } from './places';
  import RoutesEditor from './RoutesEditor.svelte';
  import ShocksEditor from './ShocksEditor.svelte';
  import TimingEditor from './TimingEditor.svelte';

  const { scenario }: { scenario: NetworkScenario } = $props();
  const places = $derived(placeNamesIn(scenario));
  setPlaces(() => places);
  const timing = $derived(scenario.timing ?? 'commit');
</script>

<MarketOnlyList {scenario} />
<MarketsEditor {scenario} />
<FirmsEditor firms={scenario.firms} home={places.at(0) ?? ''} />
<EmissionsEditor {scenario} />
<RoutesEditor {scenario} />
<ShocksEditor {scenario} />
<Panel title="Timing" summary={TIMING_TITLES[timing].toLowerCase()} startsOpen={timing !== 'commit'}>
  <TimingEditor {scenario} />
</Panel>
<ParametersEditor {scenario} />
