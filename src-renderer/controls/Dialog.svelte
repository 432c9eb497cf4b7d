<script lang="ts">
  import type { Snippet } from 'svelte';
  import { app } from '../state/app.svelte';

  interface Props {
    title: string;
    isWide?: boolean;
    children: Snippet;
    actions?: Snippet;
  }
  const { title, isWide = false, children, actions }: Props = $props();
  const id = $props.id();

  function show(dialog: HTMLDialogElement): () => void {
    const opener = document.activeElement;
    dialog.showModal();
    return () => {
      queueMicrotask(() => opener instanceof HTMLElement && opener.focus());
    };
  }
</script>

<dialog
  class:wide={isWide}
  aria-labelledby={id}
  oncancel={({ target }) => target instanceof HTMLDialogElement && (app.overlay = undefined)}
  {@attach show}
>
  <h2 {id}>{title}</h2>
  <div class="stack">{@render children()}</div>
  <footer class="row">
    <span class="spacer"></span>
    <button onclick={() => (app.overlay = undefined)}>{actions ? 'Cancel' : 'Close'}</button>
    {@render actions?.()}
  </footer>
</dialog>

<style>
  dialog[open] {
    display: flex;
    flex-direction: column;
    width: 440px;
    max-height: 92vh;
    padding: 0;
    border: 1px solid var(--edge);
    border-radius: 8px;
    background: var(--paper);
    color: inherit;
  }
  dialog.wide {
    width: min(920px, 94vw);
    height: 92vh;
  }
  dialog::backdrop {
    background: rgb(0 0 0 / 40%);
  }
  h2 {
    padding: 16px 20px 8px;
    font-size: var(--lead);
  }
  div {
    flex: 1;
    /* Rows keep their height, or one that scrolls sideways would be squeezed to nothing. */
    grid-auto-rows: max-content;
    overflow: auto;
    padding: 4px 20px 16px;
  }
  footer {
    padding: 10px 20px;
    border-top: 1px solid var(--line);
  }
</style>
