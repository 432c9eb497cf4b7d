<script lang="ts">
  import type { ProgramScenario } from '../../src-core/scenario/schema';
  import ProgramEditor from './ProgramEditor.svelte';
  import ShocksEditor from './ShocksEditor.svelte';

  const { scenario }: { scenario: ProgramScenario } = $props();
</script>

<ProgramEditor {scenario} />
<ShocksEditor {scenario} />
