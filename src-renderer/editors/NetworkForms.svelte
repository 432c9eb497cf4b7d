<script lang="ts">
  import type { NetworkScenario } from '../../src-core/scenario/schema';

  const { scenario }: { scenario: NetworkScenario } = $props();
</script>

<p>{scenario.markets.map(({ name }) => name).join(', ')}</p>
