<script lang="ts">
  import { diagramOf } from '../../src-core/report/diagram/drawing';
  import { inkOf } from '../../src-core/report/diagram/inks';
  import { FONT_SIZE } from '../../src-core/report/diagram/shapes';
  import { diagramSvg } from '../../src-core/report/formats/diagram-svg';
  import type { FlowChart } from '../../src-core/report/model';
  import { exportPicture } from '../state/exports';
  import { app } from '../state/app.svelte';
  import BlockFrame from './BlockFrame.svelte';

  /** Pixels to a point of the drawing, on screen and in a PNG. */
  const ZOOM = { screen: 1.55, picture: 4 };
  /** In points. Widths go in steps, so that a resize lays it out only now and then. */
  const WIDTH = { least: 360, step: 20 };
  const FONT = 'Helvetica, Arial, sans-serif';

  const { chart, isOutdated }: { chart: FlowChart; isOutdated: boolean } = $props();
  const id = $props.id();
  let room = $state(0);
  const width = $derived(Math.max(WIDTH.least, WIDTH.step * Math.floor(room / ZOOM.screen / WIDTH.step)));
  const diagram = $derived(diagramOf(chart, width));

  async function savePng(): Promise<void> {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(diagramSvg(diagram, FONT, app.theme))}`;
    await image.decode();
    const canvas = new OffscreenCanvas(ZOOM.picture * diagram.width, ZOOM.picture * diagram.height);
    canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
    const bytes = await (await canvas.convertToBlob()).arrayBuffer();
    await exportPicture(new Uint8Array(bytes), chart.title, 'png');
  }

  function saveSvg(): Promise<void> {
    return exportPicture(new TextEncoder().encode(diagramSvg(diagram, FONT)), chart.title, 'svg');
  }
</script>

<BlockFrame
  {isOutdated}
  title={chart.title}
  note={chart.note}
  tools={{ PNG: { description: 'Save as PNG', run: savePng }, SVG: { description: 'Save as SVG', run: saveSvg } }}
>
  <div bind:clientWidth={room}>
    <svg
      role="img"
      aria-label="Diagram: {chart.title}"
      aria-describedby={id}
      width={ZOOM.screen * diagram.width}
      viewBox="0 0 {diagram.width} {diagram.height}"
      font-size={FONT_SIZE}
    >
      <desc {id}>{diagram.description}</desc>
      {#each diagram.layers as { at, scale, shapes }, layer (layer)}
        <g transform="translate({at.x} {at.y}) scale({scale})">
          {#each shapes as shape, k (k)}
            {@const fill = inkOf(shape.fill, app.theme)}
            {#if 'text' in shape}
              <text x={shape.x} y={shape.y} {fill} text-anchor={shape.anchor} font-weight={shape.isBold ? 600 : 400}>
                {shape.text}
              </text>
            {:else}
              <path
                d={shape.path}
                {fill}
                stroke={inkOf(shape.stroke, app.theme)}
                stroke-width={shape.width}
                stroke-dasharray={shape.dashes}
              />
            {/if}
          {/each}
        </g>
      {/each}
    </svg>
  </div>
</BlockFrame>

<style>
  svg {
    display: block;
    max-width: 100%;
  }
</style>
