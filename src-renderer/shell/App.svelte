<script lang="ts">
  import { host } from '../host';
  import { drop, run } from '../state/actions';
  import { app } from '../state/app.svelte';
  import { whenTypingPauses } from '../state/pause';
  import { commandFor } from '../state/shortcuts';
  import ExportDialog from './ExportDialog.svelte';
  import HelpDialog from './HelpDialog.svelte';
  import Home from './Home.svelte';
  import ImportDialog from './ImportDialog.svelte';
  import Notices from './Notices.svelte';
  import SettingsDialog from './SettingsDialog.svelte';
  import Toolbar from './Toolbar.svelte';
  import Workspace from './Workspace.svelte';

  const open = $derived(app.document);
  let described: { document: unknown; isDirty?: boolean } = { document: undefined };
  $effect(() => {
    const state = open && { token: open.file?.token, unsaved: open.isDirty ? open.scenario : undefined };
    const isNews = described.document !== open || described.isDirty !== open?.isDirty;
    described = { document: open, isDirty: open?.isDirty };
    return whenTypingPauses(state?.unsaved, isNews, () => void host.describeDocument(state));
  });

  function onkeydown(event: KeyboardEvent): void {
    const command = commandFor(event);
    if (!command) return;
    event.preventDefault();
    run(command);
  }

  function ondrop(event: DragEvent): void {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    drop(files, event.defaultPrevented);
    event.preventDefault();
  }
</script>

<svelte:head><title>{open ? `${open.isDirty ? '• ' : ''}${open.name} – Firstmover` : 'Firstmover'}</title></svelte:head>
<svelte:window
  {onkeydown}
  {ondrop}
  ondragover={(event) => event.dataTransfer?.types.includes('Files') && event.preventDefault()}
/>

{#if open}<Toolbar document={open} />{/if}
<Notices />
{#if open}
  {#key open}<Workspace document={open} />{/key}
{:else}
  <Home />
{/if}

{#key app.overlay}
  {#if app.overlay?.type === 'help'}
    <HelpDialog />
  {:else if app.overlay?.type === 'settings'}
    <SettingsDialog />
  {:else if app.overlay?.type === 'export'}
    <ExportDialog format={app.overlay.format} />
  {:else if app.overlay?.type === 'import'}
    <ImportDialog first={app.overlay.purpose} given={app.overlay.source} />
  {/if}
{/key}
