<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    note?: string;
    /** Buttons beside the title, by label. */
    tools?: Record<string, { description: string; run: () => unknown }>;
    children: Snippet;
  }
  const { title, note, tools = {}, children }: Props = $props();
</script>

<header>
  <h3>{title}</h3>
  {#each Object.entries(tools) as [label, { description, run }] (label)}
    <button class="quiet" aria-label="{description}: {title}" title={description} onclick={run}>{label}</button>
  {/each}
</header>
{@render children()}
{#if note}<p class="hint">{note}</p>{/if}

<style>
  header {
    display: flex;
    align-items: baseline;
    min-height: 26px;
  }
  h3 {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  button {
    color: var(--muted);
    font-size: var(--small);
  }
  p {
    margin-top: 4px;
  }
</style>
