<script lang="ts">
  import { paint } from '../../src-core/report/charts/palette';
  import { app } from '../state/app.svelte';
  import type { Picture } from './draw';
  import { SKETCH_SIZE } from './sketch';

  const { picture, caption }: { picture: Picture; caption?: string } = $props();
</script>

<span class="picture" aria-hidden="true">
  {#if 'shapes' in picture}
    <svg viewBox="0 0 {SKETCH_SIZE.width} {SKETCH_SIZE.height}">
      {#each picture.shapes as { path, colour, look }, k (k)}
        <path d={path} class={look} style:color={paint(colour, app.theme)} />
      {/each}
    </svg>
    <span class="hint">{caption ?? picture.title}</span>
  {:else}
    {#each picture.figures as { key, label, cell, unit } (key)}
      <span class="hint">{label} <b>{cell.text}</b> {unit}</span>
    {/each}
  {/if}
</span>

<style>
  .picture {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    width: 100%;
    margin-top: auto;
    padding-top: 4px;
  }
  .hint {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  b {
    color: var(--ink);
    font-size: var(--lead);
    font-weight: 600;
  }
  .line,
  .dashed,
  .dot {
    fill: none;
    stroke: currentcolor;
    stroke-width: 1.75;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .dashed {
    stroke-width: 1;
    stroke-dasharray: 2 3;
  }
  .dot {
    stroke-width: 5.5;
  }
  .solid,
  .wash {
    fill: currentcolor;
    opacity: 0.8;
  }
  .wash {
    opacity: 0.2;
  }
</style>
