<script lang="ts">
  import type { Command } from '../host/host';
  import { run } from '../state/actions';
  import type { ScenarioDocument } from '../state/document.svelte';

  const { document }: { document: ScenarioDocument } = $props();
</script>

{#snippet action(command: Command, label: string, style = 'quiet', isEnabled = true)}
  <button
    class={style}
    disabled={!isEnabled}
    onclick={() => {
      run(command);
    }}
  >
    {label}
  </button>
{/snippet}

<header>
  {@render action('home', 'Examples')}
  {@render action('open', 'Open')}
  <h1 title={document.file?.folder}>{document.name}</h1>
  {#if document.isDirty}<span class="hint" data-testid="unsaved">Unsaved</span>{/if}
  <span class="spacer"></span>
  {@render action('undo', 'Undo', 'quiet', document.canUndo)}
  {@render action('redo', 'Redo', 'quiet', document.canRedo)}
  {@render action('help', 'Help')}
  {@render action('save', 'Save', '')}
  {@render action('export-csv', 'Export CSV', '')}
  {@render action('export-pdf', 'Export PDF', 'primary')}
</header>

<style>
  header {
    display: flex;
    gap: 6px;
    align-items: center;
    padding: 7px 14px 7px 11px;
    border-bottom: 1px solid var(--line);
  }
  h1 {
    overflow: hidden;
    margin-left: 6px;
    padding-left: 16px;
    border-left: 1px solid var(--line);
    font: 600 var(--large) var(--serif);
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  span.hint {
    padding: 0 8px;
    border-radius: 9px;
    background: var(--warning-tint);
  }
</style>
