<script lang="ts">
  import { tick } from 'svelte';

  const { what, onclick }: { what: string; onclick: () => void } = $props();

  /** If the button goes with its row, the keyboard's place would be lost. */
  async function remove({ currentTarget, detail }: MouseEvent & { currentTarget: HTMLElement }): Promise<void> {
    // The second click of a double click lands on the row that moved up.
    if (detail > 1) return;
    const panel = currentTarget.closest('details, [role=tabpanel]');
    onclick();
    await tick();
    if (!currentTarget.isConnected) panel?.querySelector<HTMLElement>('summary, button')?.focus();
  }
</script>

<button class="quiet" aria-label="Remove {what}" title="Remove" onclick={remove}>×</button>

<style>
  button {
    color: var(--muted);
    font-size: var(--large);
    line-height: 1;
  }
</style>
