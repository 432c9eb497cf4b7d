<script lang="ts">
  import type { GameScenario } from '../../src-core/scenario/schema';
  import ShocksEditor from './ShocksEditor.svelte';

  const { scenario }: { scenario: GameScenario } = $props();
</script>

<ShocksEditor {scenario} />
