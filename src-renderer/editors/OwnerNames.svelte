<script lang="ts">
  import { withOwnerRenamed } from '../../src-core/analysis/edits/rename-firm';
  import type { Oligopoly } from '../../src-core/analysis/markets';
  import { rowsByOwner } from '../../src-core/scenario/resolve-owners';
  import type { FirmSpec } from '../../src-core/scenario/schema';
  import NameField from './NameField.svelte';
  import NameList from './NameList.svelte';

  const { firms }: { firms: FirmSpec[] } = $props();
  const owners = $derived([...rowsByOwner(firms)].filter(([, rows]) => rows.length > 1));
</script>

<NameList what="owners" count={owners.length} hint="Owners of several plants. A new name here reaches them all.">
  {#snippet field(k: number)}
    {@const [name, [row]] = owners[k]}
    <NameField
      {name}
      label="Name"
      of="Owner {k + 1}"
      isCell
      rename={(start, to) => withOwnerRenamed(start as Oligopoly, row, to)}
    />
  {/snippet}
</NameList>
