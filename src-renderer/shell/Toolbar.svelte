<script lang="ts">
  import type { ScenarioDocument } from '../state/document.svelte';
  import CommandButton from './CommandButton.svelte';

  const { document }: { document: ScenarioDocument } = $props();
</script>

<header>
  <CommandButton command="home" label="Examples" />
  <CommandButton command="open" label="Open" />
  <h1 title={[document.name, document.file?.folder].filter(Boolean).join('\n')}>{document.name}</h1>
  {#if document.isDirty}<span class="hint" data-testid="unsaved">Unsaved</span>{/if}
  <span class="spacer"></span>
  <CommandButton command="undo" label="Undo" isEnabled={document.canUndo} />
  <CommandButton command="redo" label="Redo" isEnabled={document.canRedo} />
  <CommandButton command="settings" label="Settings" />
  <CommandButton command="help" label="Help" />
  <CommandButton command="save" label="Save" look="plain" />
  <CommandButton command="export-csv" label="Export CSV" look="plain" />
  <CommandButton command="export-pdf" label="Export PDF" look="primary" />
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
