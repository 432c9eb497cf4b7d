<script lang="ts">
  import Remove from '../controls/Remove.svelte';

  interface Props {
    labels: string[];
    chosen: number;
    onchoose: (index: number) => void;
    onremove: () => void;
  }
  const { labels, chosen, onchoose, onremove }: Props = $props();
</script>

{#if labels.length > 0}
  <div class="row" role="group" aria-label="Saved with the scenario">
    {#each labels as label, k (k)}<button
        aria-pressed={k === chosen}
        onclick={() => {
          onchoose(k);
        }}
      >
        {label}
      </button>{/each}
    <Remove what={labels[chosen]} onclick={onremove} />
  </div>
{/if}
