<script lang="ts">
  /** The arrow that opens the fold under a row of a grid. */
  interface Props {
    label: string;
    of: string;
    isOpen: boolean;
    ontoggle: (isOpen: boolean) => void;
  }
  const { label, of, isOpen, ontoggle }: Props = $props();
  let button: HTMLElement;

  /** For the fold's keys too, so that the focus comes back here. */
  export function closeOnEscape({ key, isComposing }: KeyboardEvent): void {
    if (key !== 'Escape' || isComposing) return;
    button.focus();
    ontoggle(false);
  }
</script>

<button
  bind:this={button}
  class="quiet"
  aria-expanded={isOpen}
  aria-label="{of}: {label}"
  title={label}
  onclick={() => ontoggle(!isOpen)}
  onkeydown={closeOnEscape}
>
  <svg viewBox="0 0 10 10" aria-hidden="true"><path d={isOpen ? 'M1 7l4-4 4 4' : 'M1 3l4 4 4-4'} /></svg>
</button>

<style>
  svg {
    width: 10px;
    fill: none;
    stroke: currentcolor;
    stroke-width: 1.6;
  }
</style>
