<script lang="ts">
  import { SvelteSet } from 'svelte/reactivity';
  import { toCells } from '../../src-core/report/formats/csv';
  import { toLatex } from '../../src-core/report/formats/latex';
  import type { Cell, Table } from '../../src-core/report/model';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import { host } from '../host';
  import { app } from '../state/app.svelte';
  import BlockFrame from './BlockFrame.svelte';
  import TableRow from './TableRow.svelte';

  const { table, isOutdated, isList = false }: { table: Table; isOutdated: boolean; isList?: boolean } = $props();
  // svelte-ignore state_referenced_locally
  const paging = new Paging(table.isLong ? 10 : 20, () => table.rows.length);
  /** By name, so that an owner stays open while the model is edited. */
  const opened = new SvelteSet<Cell['value']>();
  const nameOf = (row: number): Cell['value'] => table.rows[row][0].value;
  const asShown = (): Table => ({
    ...table,
    folded: table.folded?.map((rows, row) => (opened.has(nameOf(row)) ? rows : undefined)),
  });

  function toggle(row: number): void {
    if (!opened.delete(nameOf(row))) opened.add(nameOf(row));
  }

  async function copy(text: string): Promise<void> {
    await host.copyText(text);
    app.notify({ tone: 'done', title: 'Copied' });
  }
  const tools = {
    Copy: {
      description: 'Copy as cells',
      run: () => copy(toCells(table, app.decimalMark === 'comma' ? 'semicolon' : 'comma')),
    },
    LaTeX: { description: 'Copy as LaTeX', run: () => copy(toLatex(asShown())) },
  };
</script>

<BlockFrame title={table.title} note={table.note} {tools} {isOutdated}>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class="scroller" role="group" aria-label={table.title} tabindex="0">
    <table class:list={isList}>
      <thead class:unseen={isList}>
        <tr>
          {#each table.columns as { label, unit, isNumeric }, k (k)}
            <th scope="col" class:numeric={isNumeric}>
              {label}{#if unit}<span class="hint">{unit}</span>{/if}
            </th>
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each paging.rows as i (i)}
          <TableRow
            title={table.title}
            columns={table.columns}
            cells={table.rows[i]}
            colour={table.colours?.[i]}
            folded={table.folded?.[i]}
            isOpen={opened.has(nameOf(i))}
            ontoggle={() => {
              toggle(i);
            }}
          />
        {/each}
      </tbody>
    </table>
  </div>
  <Pager what={table.title} {...paging.pager} />
</BlockFrame>

<style>
  .scroller {
    position: relative;
    overflow-x: auto;
  }
  table {
    width: 100%;
    border-block: 1.5px solid var(--muted);
    border-collapse: collapse;
  }
  table :global(:is(th, td)) {
    padding: 3px 6px;
    text-align: left;
  }
  table :global(tr > :first-child) {
    padding-left: 0;
  }
  table :global(tr > :last-child) {
    padding-right: 0;
  }
  thead th {
    border-bottom: 1px solid var(--edge);
    font-size: var(--small);
    font-weight: 600;
    line-height: 1.2;
    vertical-align: bottom;
  }
  thead .hint {
    display: block;
    font-weight: 400;
  }
  tbody :global(th) {
    max-width: 22em;
    overflow: hidden;
    font-weight: 400;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  table :global(.numeric) {
    text-align: right;
  }
  tbody :global(td.numeric) {
    white-space: nowrap;
  }
  .list {
    border: 0;
  }
  .list tbody :global(tr) {
    border-top: 1px solid var(--line);
    vertical-align: baseline;
  }
  .list tbody :global(th) {
    width: 13.5em;
  }
  .list :global(td:nth-child(2)) {
    min-width: 8em;
    font-weight: 600;
  }
  .list :global(td:nth-child(3)) {
    color: var(--muted);
    font-size: var(--small);
  }
</style>
