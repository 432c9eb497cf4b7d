<script lang="ts">
  import { Chart as ChartJs, type ChartConfiguration, type Plugin } from 'chart.js';
  import { untrack } from 'svelte';
  import type { AxisChart } from '../../src-core/report/model';
  import { toSvg } from '../../src-core/report/formats/svg';
  import { exportPicture } from '../state/exports';
  import { app } from '../state/app.svelte';
  import { backdrop } from './backdrop';
  import BlockFrame from './BlockFrame.svelte';
  import { configOf } from './chart-config';

  const { chart, isOutdated }: { chart: AxisChart; isOutdated: boolean } = $props();
  let canvas: HTMLCanvasElement;
  let drawn: ChartJs | undefined;
  let isInView = $state(false);
  let legendHeight = $state(0);
  // A legend of several lines adds to the height, or it would squeeze the plot.
  const height = $derived(
    chart.kind === 'heat'
      ? 400
      : Math.max(236, chart.kind === 'bars' ? 84 + 21 * chart.labels.length : 200 + legendHeight),
  );
  const measuresLegend: Plugin = {
    id: 'measures-legend',
    afterLayout({ legend }) {
      legendHeight = legend?.height ?? 0;
    },
  };
  const description = $derived(
    `Chart: ${chart.title}. ${chart.kind === 'bars' ? chart.x.label : `${chart.y.label} against ${chart.x.label}`}.`,
  );

  function draw(): void {
    const config = configOf(chart, app.theme) as ChartConfiguration;
    untrack(() => {
      if (!drawn)
        drawn = new ChartJs(canvas, {
          ...config,
          plugins: [backdrop(() => ({ chart, theme: app.theme })), measuresLegend],
        });
      else Object.assign(drawn, { data: config.data, options: config.options }).update('none');
    });
  }

  // Only charts in view are redrawn, which keeps an edit quick however many a tab has.
  $effect(() => {
    if (isInView) draw();
  });
  $effect(() => {
    const observer = new IntersectionObserver((entries) => (isInView = entries.at(-1)?.isIntersecting ?? false), {
      rootMargin: '100px',
    });
    observer.observe(canvas);
    return () => {
      observer.disconnect();
      drawn?.destroy();
    };
  });

  async function savePng(): Promise<void> {
    draw();
    const image = await new Promise<Blob | null>((settle) => {
      canvas.toBlob(settle);
    });
    if (image) await exportPicture(new Uint8Array(await image.arrayBuffer()), chart.title, 'png');
  }

  function saveSvg(): Promise<void> {
    const svg = toSvg(chart, { width: 380, height: Math.round(0.85 * height), font: 'Helvetica, Arial, sans-serif' });
    return exportPicture(new TextEncoder().encode(svg), chart.title, 'svg');
  }
</script>

<BlockFrame
  {isOutdated}
  title={chart.title}
  note={chart.note}
  tools={{ PNG: { description: 'Save as PNG', run: savePng }, SVG: { description: 'Save as SVG', run: saveSvg } }}
>
  <div style:height="{height}px" role="img" aria-label={description}><canvas bind:this={canvas}></canvas></div>
</BlockFrame>

<style>
  div {
    position: relative;
    overflow: hidden;
  }
</style>
