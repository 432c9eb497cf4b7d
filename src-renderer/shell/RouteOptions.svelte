<script lang="ts">
  import type { ImportPreview } from '../../src-core/jobs/imports';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import { counted } from '../../src-core/tables/cells';
  import { formulaInColumns } from '../../src-core/tables/columns';
  import type { RouteFigure, RouteReading } from '../../src-core/tables/route-figures';
  import type { TableOptions } from '../../src-core/tables/table';
  import Select from '../controls/Select.svelte';

  interface Props {
    preview: ImportPreview;
    reading: RouteReading;
    options: TableOptions;
    onvalue: (reading: RouteReading) => void;
  }
  let { preview, reading, options = $bindable(), onvalue }: Props = $props();
  const FIGURES = [
    ['cost', 'Transport costs'],
    ['tariff', 'Tariffs'],
    ['capacity', 'Capacities'],
  ] as const;
  const ROWS = [
    ['from', 'Where routes start'],
    ['to', 'Where routes end'],
  ] as const;
  const SHAPES = [
    ['', 'Automatic'],
    ['list', 'A list'],
    ['matrix', 'A matrix'],
  ] as const;
  let formula = $state('');
  const routes = $derived(preview.scenario && outlineOf(preview.scenario).network?.routes);

  // What was chosen for a matrix means nothing to a list on another sheet.
  $effect(() => {
    if (!preview.matrix && (reading.fills ?? reading.isTurned) !== undefined)
      onvalue({ ...reading, fills: undefined, isTurned: undefined });
  });

  function setShape(shape: (typeof SHAPES)[number][0]): void {
    [formula, options] = ['', { ...options, columns: undefined }];
    onvalue({ bothWays: reading.bothWays, isMatrix: shape === '' ? undefined : shape === 'matrix' });
  }

  function setCells(fills: RouteFigure, typed: string): void {
    formula = typed;
    options = { ...options, columns: typed.trim() === '' ? undefined : { [fills]: formulaInColumns(typed) } };
    onvalue({ ...reading, fills, ...(options.columns && { isMatrix: true }) });
  }
</script>

<div class="fields">
  <Select
    label="The table is"
    value={reading.isMatrix === undefined ? '' : reading.isMatrix ? 'matrix' : 'list'}
    options={SHAPES}
    onvalue={setShape}
  />
  {#if preview.matrix}
    {@const fills = reading.fills ?? preview.matrix.fills}
    <Select label="The cells are" value={fills} options={FIGURES} onvalue={(next) => setCells(next, formula)} />
    <label class="formula">
      <span class="hint">Formula for each cell</span>
      <input
        value={options.columns ? formula : ''}
        placeholder="such as cell/20"
        autocomplete="off"
        spellcheck="false"
        oninput={({ currentTarget }) => setCells(fills, currentTarget.value)}
      />
    </label>
    <Select
      label="The rows are"
      value={(reading.isTurned ?? preview.matrix.isTurned) ? 'to' : 'from'}
      options={ROWS}
      onvalue={(end) => onvalue({ ...reading, isTurned: end === 'to' })}
    />
  {/if}
</div>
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

<style>
  .formula {
    display: grid;
    flex: 14 1 14ch;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
  }
</style>
