<script lang="ts">
  /** A remark below an element. It floats, so that it moves no field and no grid cuts it off. */
  const { id, text, anchor }: { id: string; text: string; anchor: HTMLElement } = $props();
  const [WIDTH, GAP] = [290, 4];
  let height = $state(0);
  let box = $state.raw<DOMRect>();

  function follow(): void {
    box = anchor.getBoundingClientRect();
  }
  $effect(() => {
    // What the text reports may have added rows above the anchor.
    if (text) anchor.scrollIntoView({ block: 'nearest' });
    follow();
  });
  const top = $derived(box && (box.bottom + GAP + height > innerHeight ? box.top - GAP - height : box.bottom + GAP));
</script>

<svelte:window onscrollcapture={follow} onresize={follow} />
<p
  {id}
  role="status"
  bind:offsetHeight={height}
  style:width="{WIDTH}px"
  style:top="{top ?? 0}px"
  style:left="{Math.min(box?.left ?? 0, innerWidth - WIDTH - GAP)}px"
>
  {text}
</p>

<style>
  p {
    position: fixed;
    z-index: 3;
    padding: 5px 9px;
    border: 1px solid var(--edge);
    border-radius: 4px;
    background: var(--tint);
    font-size: var(--small);
    white-space: normal;
    pointer-events: none;
  }
</style>
