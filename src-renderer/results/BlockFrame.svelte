<script lang="ts">
  import type { Snippet } from 'svelte';
  import { app } from '../state/app.svelte';

  interface Props {
    title: string;
    note?: string;
    /** Buttons beside the title, by label. */
    tools?: Record<string, { description: string; run: () => unknown }>;
    /** It is not the whole answer to the model as it stands, so it may not be copied or saved. */
    isOutdated?: boolean;
    children: Snippet;
  }
  const { title, note, tools = {}, isOutdated = false, children }: Props = $props();

  // A click that did nothing would leave the clipboard's last table to be pasted in its place.
  function refuse(): void {
    app.notify({ tone: 'done', title: 'Not copied or saved: this is not yet the answer to the model as it stands' });
  }
</script>

<header>
  <h3>{title}</h3>
  {#each Object.entries(tools) as [label, { description, run }] (label)}
    <button
      class="quiet"
      aria-label="{description}: {title}"
      title={description}
      aria-disabled={isOutdated}
      onclick={isOutdated ? refuse : run}
    >
      {label}
    </button>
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
  :global(.stale) button {
    opacity: 0.45;
    cursor: default;
  }
  p {
    margin-top: 4px;
  }
</style>
