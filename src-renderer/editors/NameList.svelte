<script lang="ts">
  import type { Snippet } from 'svelte';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';

  /** Names that stand in many rows of a grid, each with one field that renames it in all. */
  const { what, count, hint, field }: { what: string; count: number; hint: string; field: Snippet<[k: number]> } =
    $props();
  const id = $props.id();
  const paging = new Paging(12, () => count);
</script>

{#if count > 0}
  <div role="group" aria-labelledby={id}>
    <p {id} class="hint">{hint}</p>
    <div class="names">
      {#each paging.rows as k (k)}{@render field(k)}{/each}
    </div>
    <Pager {what} {...paging.pager} />
  </div>
{/if}

<style>
  .names {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(120px, 1fr));
    gap: 4px;
    margin: 3px 2px;
  }
</style>
