<script lang="ts">
  import type { ImportPreview } from '../../src-core/jobs/imports';
  import type { TableOptions } from '../../src-core/tables/table';
  import Select from '../controls/Select.svelte';

  interface Props {
    preview: ImportPreview;
    /** Only series can run across a table. */
    isSeries: boolean;
    options: TableOptions;
  }
  let { preview, isSeries, options = $bindable() }: Props = $props();
  const MARKS = [
    ['', 'Automatic'],
    ['point', 'Point (1,234.5)'],
    ['comma', 'Comma (1.234,5)'],
  ] as const;
  const SHAPES = [
    ['long', 'A column'],
    ['wide', 'A row (turn the table)'],
  ] as const;
</script>

<div class="fields">
  {#if preview.sheets && preview.sheets.names.length > 1}
    <Select
      label="Sheet"
      value={preview.sheets.chosen}
      options={preview.sheets.names.map((name) => [name, name])}
      onvalue={(sheet) => (options = { sheet })}
    />
  {/if}
  {#if isSeries && preview.isWide}
    <Select
      label="Each series is"
      value={options.wide ? 'wide' : 'long'}
      options={SHAPES}
      onvalue={(shape) => (options = { ...options, wide: shape === 'wide', columns: undefined })}
    />
  {/if}
  <Select
    label="Decimal mark"
    value={options.decimal ?? ''}
    options={MARKS}
    onvalue={(mark) => (options = { ...options, decimal: mark || undefined })}
  />
  <label>
    <span class="hint">Further marks for a gap</span>
    <input
      value={options.missing?.join(';') ?? ''}
      placeholder="such as -999; x"
      autocomplete="off"
      spellcheck="false"
      oninput={({ currentTarget }) => (options = { ...options, missing: currentTarget.value.split(';') })}
    />
  </label>
</div>

<style>
  label {
    display: grid;
    flex: 14 1 14ch;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
  }
</style>
