<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    /** What it holds, in a few words, for when it is folded. */
    summary?: string;
    startsOpen?: boolean;
    children: Snippet;
  }
  const { title, summary = '', startsOpen = true, children }: Props = $props();
  // svelte-ignore state_referenced_locally
  let isOpen = $state(startsOpen);
</script>

<details bind:open={isOpen}>
  <summary>
    <h2>{title}</h2>
    {#if !isOpen}<span class="hint">{summary}</span>{/if}
  </summary>
  <div class="stack">{@render children()}</div>
</details>

<style>
  details {
    padding: 9px 18px;
    border-bottom: 1px solid var(--line);
  }
  summary {
    overflow: hidden;
    color: var(--muted);
    text-overflow: ellipsis;
    white-space: nowrap;
    cursor: pointer;
  }
  h2 {
    display: inline;
    margin: 0 10px 0 2px;
    color: var(--ink);
  }
  div {
    padding: 6px 0 5px;
  }
</style>
