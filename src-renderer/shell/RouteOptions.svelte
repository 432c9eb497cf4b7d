<script lang="ts">
  import type { ImportPreview } from '../../src-core/jobs/imports';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import { counted } from '../../src-core/tables/cells';
  import type { RouteReading } from '../../src-core/tables/route-figures';
  import Select from '../controls/Select.svelte';

  interface Props {
    preview: ImportPreview;
    reading: RouteReading;
    onvalue: (reading: RouteReading) => void;
  }
  const { preview, reading, onvalue }: Props = $props();
  const FIGURES = [
    ['cost', 'Transport costs'],
    ['tariff', 'Tariffs'],
    ['capacity', 'Capacities'],
  ] as const;
  const ROWS = [
    ['from', 'Where routes start'],
    ['to', 'Where routes end'],
  ] as const;
  const routes = $derived(preview.scenario && outlineOf(preview.scenario).network?.routes);

  // What was chosen for a matrix means nothing to a list on another sheet.
  $effect(() => {
    if (!preview.matrix && (reading.fills ?? reading.isTurned) !== undefined) onvalue({ bothWays: reading.bothWays });
  });
</script>

{#if preview.matrix}
  <div class="fields">
    <Select
      label="The cells are"
      value={reading.fills ?? preview.matrix.fills}
      options={FIGURES}
      onvalue={(fills) => onvalue({ ...reading, fills })}
    />
    <Select
      label="The rows are"
      value={(reading.isTurned ?? preview.matrix.isTurned) ? 'to' : 'from'}
      options={ROWS}
      onvalue={(end) => onvalue({ ...reading, isTurned: end === 'to' })}
    />
  </div>
{/if}
<div class="row">
  <label class="spacer">
    <input
      type="checkbox"
      checked={reading.bothWays ?? false}
      onchange={({ currentTarget }) => onvalue({ ...reading, bothWays: currentTarget.checked })}
    />
    Routes run both ways
  </label>
  {#if routes}<p role="status">The network will have {counted(routes.length, 'route')}.</p>{/if}
</div>
