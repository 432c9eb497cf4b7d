<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { ImportPreview } from '../../src-core/jobs/imports';
  import type { TableOptions } from '../../src-core/tables/table';
  import Checks from '../controls/Checks.svelte';
  import Remove from '../controls/Remove.svelte';
  import Select from '../controls/Select.svelte';

  interface Props {
    preview: ImportPreview;
    /** Only a shock's values or states can have a series for each zone. */
    canUnstack: boolean;
    options: TableOptions;
    /** Stands beside the choice of a column. */
    children: Snippet;
  }
  let { preview, canUnstack, options = $bindable(), children }: Props = $props();
  const MOST_VALUES_OFFERED = 500;
  const where = $derived(options.where ?? []);
  const headers = $derived(preview.fileHeaders.map((header) => [header, header] as const));
  const isFiltered = (header: string): boolean => where.some(([own]) => own === header);

  function keep(header: string, values: string[] | undefined): void {
    const all = isFiltered(header) ? where : [...where, [header, []] as const];
    options = {
      ...options,
      where: all.flatMap((one) => (one[0] !== header ? [one] : values ? [[header, values]] : [])),
    };
  }

  /** The columns change, so those that were chosen mean nothing. */
  function unstack(header: string): void {
    options = { ...options, unstack: header || undefined, columns: undefined };
  }
</script>

<div class="fields">
  {#key where.length}
    <Select
      label="Choose rows by"
      value=""
      options={[
        ['', where.length > 0 ? 'Another column…' : 'A column…'],
        ...headers.filter(([header]) => !isFiltered(header)),
      ]}
      onvalue={(header) => keep(header, [])}
    />
  {/key}
  {#if canUnstack}
    <Select
      label="A series for each"
      value={options.unstack ?? ''}
      options={[['', '(not stacked)'], ...headers]}
      onvalue={unstack}
    />
  {/if}
  {@render children()}
</div>
{#each preview.filteredBy.filter(({ asked }) => isFiltered(asked)) as { asked, values } (asked)}
  {@const cut = values.length > MOST_VALUES_OFFERED ? ` (the first ${MOST_VALUES_OFFERED} values)` : ''}
  <div class="filter">
    <Checks
      label="Keep the rows where “{asked}” is{cut}"
      options={values.slice(0, MOST_VALUES_OFFERED).filter((value) => value !== '')}
      chosen={where.find(([own]) => own === asked)?.[1] ?? []}
      onvalue={(chosen) => keep(asked, chosen)}
    />
    <Remove what="the choice of rows by {asked}" onclick={() => keep(asked, undefined)} />
  </div>
{/each}
{#if preview.hasLengths}
  <label>
    <input
      type="checkbox"
      checked={!options.equallyLikely}
      onchange={({ currentTarget }) => (options = { ...options, equallyLikely: !currentTarget.checked })}
    />
    Weigh each row by its length
  </label>
{/if}
{#if preview.stackedBy !== undefined && !isFiltered(preview.stackedBy)}
  {@const header = preview.stackedBy}
  <div class="callout row" role="status">
    <p class="spacer">The table has one series under another, for each “{header}”.</p>
    <button onclick={() => keep(header, [])}>Choose among them</button>
    {#if canUnstack && !options.unstack}<button onclick={() => unstack(header)}>A series for each</button>{/if}
  </div>
{/if}

<style>
  .filter {
    display: flex;
    align-items: start;
  }
</style>
