<script lang="ts">
  import { listed } from '../../src-core/support/suggest';
  import ProgressBar from '../controls/ProgressBar.svelte';
  import { host } from '../host';
  import { app } from '../state/app.svelte';
</script>

{#each ['notice', 'unopened'] as const as slot (slot)}
  {#if app[slot]}
    {@const { tone, title, detail, action, otherAction } = app[slot]}
    <div class="callout notice" class:error={tone === 'error'} role="alert">
      <p class="spacer"><strong>{title}.</strong> {detail ?? ''}</p>
      {#each [action, otherAction].flatMap((one) => one ?? []) as { label, run } (label)}
        <button onclick={run}>{label}</button>
      {/each}
      <button class="quiet" onclick={() => (app[slot] = undefined)}>Dismiss</button>
    </div>
  {/if}
{/each}
<div class="floating" role="status">
  {#if app.exports.length > 0}
    <ProgressBar progress={app.exportProgress} oncancel={() => host.cancel('export')} />
    {#if app.exports.length > 1}<p class="toast">Next: {listed(app.exports.slice(1))}</p>{/if}
  {/if}
  {#if app.toast}<p class="toast">{app.toast.title}</p>{/if}
</div>

<style>
  .notice {
    display: flex;
    gap: 10px;
    align-items: center;
    padding: 7px 18px;
    border-bottom: 1px solid var(--line);
    border-radius: 0;
  }
  .notice p {
    max-height: 30vh;
    overflow: auto;
    white-space: pre-line;
  }
  .floating {
    display: grid;
    gap: 4px;
    position: fixed;
    right: 24px;
    bottom: 18px;
    z-index: 2;
    max-width: 60vw;
  }
  .toast {
    padding: 6px 14px;
    border-radius: 4px;
    background: var(--ink);
    color: var(--paper);
  }
</style>
