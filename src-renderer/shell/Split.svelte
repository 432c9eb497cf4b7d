<script lang="ts">
  import type { Snippet } from 'svelte';
  import { clamp } from '../../src-core/support/numbers';
  import { recall, store } from '../host/storage';

  /** The model and its answer, with a divider between them that the user can move. */
  const { model, children }: { model: Snippet; children: Snippet } = $props();
  const id = $props.id();
  const STORAGE_KEY = 'firstmover-model-share';
  /** In pixels: the least that either side is left, and one press of an arrow key. */
  const [NARROWEST, STEP] = [420, 24];

  let total = $state(innerWidth);
  /** Of the window's width, so that it keeps its proportion when the window is resized. */
  let share = $state(Number(recall('localStorage', STORAGE_KEY)) || undefined);
  /** How far right of the divider the pointer took hold of it. */
  let grip = $state<number>();
  const least = $derived(Math.min(NARROWEST, total / 2));
  const width = $derived(clamp(share ? share * total : Math.min(0.49 * total, 720), least, total - least));
  const percent = (pixels: number): number => Math.round((100 * pixels) / total);

  function moveTo(pixels: number | undefined): void {
    share = pixels === undefined ? undefined : clamp(pixels, least, total - least) / total;
    store('localStorage', STORAGE_KEY, share?.toString());
  }

  function onkeydown(event: KeyboardEvent): void {
    const places = { ArrowLeft: width - STEP, ArrowRight: width + STEP, Home: 0, End: total, Enter: undefined };
    if (!(event.key in places)) return;
    event.preventDefault();
    moveTo(places[event.key as keyof typeof places]);
  }

  function onpointerdown({
    button,
    clientX,
    pointerId,
    currentTarget,
  }: PointerEvent & { currentTarget: Element }): void {
    if (button !== 0) return;
    currentTarget.setPointerCapture(pointerId);
    grip = clientX - width;
  }
</script>

<svelte:window bind:innerWidth={total} />

<main style:--model="{Math.round(width)}px" class:moving={grip !== undefined}>
  <section {id} aria-label="Model">{@render model()}</section>
  <!-- A separator that takes the focus is ARIA's window splitter, which is interactive. -->
  <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
  <div
    role="separator"
    tabindex="0"
    aria-label="Width of the model"
    aria-orientation="vertical"
    aria-controls={id}
    aria-valuenow={percent(width)}
    aria-valuemin={percent(least)}
    aria-valuemax={percent(total - least)}
    title="Drag to resize, double-click to reset"
    {onkeydown}
    {onpointerdown}
    onpointermove={({ clientX }) => grip !== undefined && moveTo(clientX - grip)}
    onlostpointercapture={() => (grip = undefined)}
    ondblclick={() => moveTo(undefined)}
  ></div>
  {@render children()}
</main>

<style>
  main {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / var(--model) 0 minmax(0, 1fr);
    min-height: 0;
  }
  .moving {
    user-select: none;
  }
  section {
    position: relative;
    overflow-y: auto;
    background: var(--panel);
  }
  /* It lies over the answer's margin, clear of the model's scroll bar. */
  div {
    z-index: 1;
    display: grid;
    align-items: center;
    width: 10px;
    border-left: 1px solid var(--line);
    outline-offset: -2px;
    cursor: col-resize;
    touch-action: none;
    user-select: none;
  }
  div::after {
    width: 3px;
    height: 28px;
    margin-left: 2px;
    border-radius: 2px;
    background: var(--line);
    content: '';
  }
  div:hover {
    border-color: var(--accent);
  }
  div:is(:hover, :focus-visible)::after {
    background: var(--accent);
  }
</style>
