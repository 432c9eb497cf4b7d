<script lang="ts">
  import { toCells } from '../../src-core/report/formats/csv';
  import { toLatex } from '../../src-core/report/formats/latex';
  import type { Table } from '../../src-core/report/model';
  import { paint } from '../../src-core/report/charts/palette';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import { host } from '../host';
  import { app } from '../state/app.svelte';
  import BlockFrame from './BlockFrame.svelte';

  const { table, isList = false }: { table: Table; isList?: boolean } = $props();
  // svelte-ignore state_referenced_locally
  const paging = new Paging(table.isLong ? 10 : 20, () => table.rows.length);

  async function copy(text: string): Promise<void> {
    await host.copyText(text);
    app.notify({ tone: 'done', title: 'Copied' });
  }
  const tools = {
    Copy: {
      description: 'Copy as cells',
      run: () => copy(toCells(table, app.decimalMark === 'comma' ? 'semicolon' : 'comma')),
    },
    LaTeX: { description: 'Copy as LaTeX', run: () => copy(toLatex(table)) },
  };
</script>

<BlockFrame title={table.title} note={table.note} {tools}>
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
          {@const colour = table.colours?.[i]}
          <tr>
            {#each table.rows[i] as { text }, k (k)}
              {#if k === 0}
                <th scope="row" class:numeric={table.columns[0].isNumeric}>
                  {#if colour !== undefined}<span class="swatch" style:background={paint(colour, app.theme)}
                    ></span>{/if}{text}
                </th>
              {:else}
                <td class:numeric={table.columns[k].isNumeric}>{text}</td>
              {/if}
            {/each}
          </tr>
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
  th,
  td {
    padding: 3px 6px;
    text-align: left;
  }
  tr > :first-child {
    padding-left: 0;
  }
  tr > :last-child {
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
  tbody th {
    max-width: 22em;
    overflow: hidden;
    font-weight: 400;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .numeric {
    text-align: right;
  }
  td.numeric {
    white-space: nowrap;
  }
  .swatch {
    margin-right: 7px;
  }
  .list {
    border: 0;
  }
  .list tbody tr {
    border-top: 1px solid var(--line);
    vertical-align: baseline;
  }
  .list tbody th {
    width: 13.5em;
  }
  .list td:nth-child(2) {
    min-width: 8em;
    font-weight: 600;
  }
  .list td:nth-child(3) {
    color: var(--muted);
    font-size: var(--small);
  }
</style>
