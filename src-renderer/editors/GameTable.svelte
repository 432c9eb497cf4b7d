<script lang="ts">
  import { tableTitle } from '../../src-core/scenario/place-words';
  import { cellOf, rowsOf } from '../../src-core/scenario/rows';
  import type { GameScenario } from '../../src-core/scenario/schema';
  import {
    columnsOf,
    withNewColumn,
    withNewRows,
    withoutColumn,
    withoutRow,
  } from '../../src-core/scenario/table-edits';
  import { sum } from '../../src-core/support/numbers';
  import { counted } from '../../src-core/support/numerals';
  import { withoutSpareShocks } from '../../src-core/tables/plus-minus';
  import { textFromEntry } from '../../src-core/tables/typing';
  import FindRow from '../controls/FindRow.svelte';
  import { focusField, offerPages } from '../controls/focus';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import Remove from '../controls/Remove.svelte';
  import { app, fieldId, getForm } from '../state/app.svelte';
  import { withColumnNamed, withTableNamed } from './game-names';
  import { isWholeTable, withPastedRows } from './game-paste';
  import GameRow from './GameRow.svelte';
  import { cellAt, pasteInGrid, rowStep } from './grid-events';
  import Grid from './Grid.svelte';
  import NameField from './NameField.svelte';

  interface Props {
    game: GameScenario;
    table: string;
    /** Among the tables. */
    place: number;
    isRenaming: boolean;
    ontoggle: (isRenaming: boolean) => void;
    onremove: () => void;
  }
  const { game, table, place, isRenaming, ontoggle, onremove }: Props = $props();
  const form = getForm();
  /** In characters. A table of fewer is not stretched across the form. */
  const NARROWEST = 36;
  const rows = $derived(rowsOf(game, table));
  const columns = $derived(columnsOf(game, table));
  const paging = new Paging(12, () => rows.length);
  const across = new Paging(12, () => columns.length);
  const shown = $derived(across.rows.map((k) => columns[k]));
  const isNumbered = $derived(!shown.includes('name'));
  const purpose = $derived({ type: 'table', name: table } as const);

  /** In characters, and in steps of three, so that the columns seldom move under the typist. */
  function widthOf(column: string): number {
    const lengths = paging.rows.map((row) => textFromEntry(cellOf(rows[row], column)).length);
    return Math.min(24, 3 * Math.ceil(Math.max(5, column.length, ...lengths) / 3)) + 2;
  }
  const widths = $derived([...(isNumbered ? [String(rows.length).length + 1] : []), ...shown.map(widthOf)]);
  const headings = $derived(
    [...(isNumbered ? [''] : []), ...shown].map((heading, k) => ({
      key: String(k - Number(isNumbered)),
      heading,
      meaning: heading,
      width: (93 * widths[k]) / Math.max(sum(widths), NARROWEST),
    })),
  );

  $effect(() =>
    offerPages(['tables', table], (row, path) => {
      paging.show(row);
      across.show(Math.max(0, columns.indexOf(String(path[3]))));
    }),
  );

  function onkeydown(event: KeyboardEvent): void {
    const cell = cellAt(event, shown);
    const step = cell ? rowStep(event) : 0;
    if (cell && step !== 0 && cell.row + step in rows) void focusField(['tables', table, cell.row + step, cell.key]);
  }

  function onpaste(event: ClipboardEvent): void {
    const cell = cellAt(event, shown);
    const at = { table, row: cell?.row ?? 0, column: cell?.key ?? columns[0] };
    pasteInGrid(
      event,
      purpose,
      // Outside the cells there are only the headings.
      (cells) => !cell || isWholeTable(game, at, cells),
      (cells) => form.document.replace(withPastedRows(game, at, cells)),
    );
  }

  const leaveOnly = (rest: GameScenario): void => form.document.replace(withoutSpareShocks(game, rest));

  function addRow(): void {
    form.document.replace(withNewRows(game, table, 1));
    void focusField(['tables', table, rows.length - 1, columns[0]]);
  }

  function addColumn(): void {
    form.document.replace(withNewColumn(game, table));
    ontoggle(true);
    across.show(columns.length - 1);
    void focusField(['names', place, columns.length - 1]);
  }

  /** A name that is the text comes before one that has it, and that before a row's number. */
  function rowOf(text: string): number {
    const names = rows.map((row) => String(cellOf(row, 'name')).toLowerCase());
    const found = names.includes(text) ? names.indexOf(text) : names.findIndex((name) => name.includes(text));
    return found < 0 && Number(text) - 1 in rows ? Number(text) - 1 : found;
  }
</script>

{#snippet heading(k: number)}
  {@const at = across.first + k - Number(isNumbered)}
  {#if isNumbered && k === 0}
    <span class="unseen">Row</span>
  {:else if isRenaming}
    <div class="heading">
      {#if columns.length > 1}
        <Remove
          what="the column {columns[at]} of {table}"
          onclick={() => leaveOnly(withoutColumn(game, table, columns[at]))}
        />
      {/if}
      <NameField
        id={fieldId(['names', place, at])}
        name={columns[at]}
        label="Name"
        of="Table {place + 1}, column {at + 1}"
        isCell
        rename={(start, name) => withColumnNamed(start as GameScenario, table, at, name)}
      />
    </div>
  {:else}
    <div class="title">{columns[at]}</div>
  {/if}
{/snippet}

<Panel title={tableTitle(table)} summary="{counted(rows.length)} {rows.length === 1 ? 'row' : 'rows'}">
  {#if isRenaming}
    <div class="fields">
      <NameField
        id={fieldId(['names', place])}
        name={table}
        label="Name in the rules"
        of="Table {place + 1}"
        rename={(start, name) => withTableNamed(start as GameScenario, place, name)}
      />
      <button aria-label="Remove table {table}" onclick={onremove}>Remove table</button>
    </div>
  {/if}
  <div class="scroller">
    <div style:min-width="{1.08 * sum(widths)}ch">
      <Grid label="Table {table}" columns={headings} {heading} leavesRoom {onkeydown} {onpaste}>
        {#each paging.rows as row (row)}
          <GameRow
            {game}
            {table}
            {row}
            columns={shown}
            {isNumbered}
            onremove={() => leaveOnly(withoutRow(game, table, row))}
          />
        {/each}
      </Grid>
    </div>
  </div>
  {#if columns.length > across.size}
    <div class="row hint">Columns: <Pager what="columns of {table}" {...across.pager} /></div>
  {/if}
  {#if rows.length > paging.size}
    <div class="row">
      <Pager what="rows of {table}" {...paging.pager} />
      <FindRow label="Find a row of {table}" placeholder="Find a row" {rowOf} show={paging.show} />
    </div>
  {/if}
  <PlaceFaults path={['tables', table]} />
  <div class="row">
    <button aria-label="Add row to {table}" onclick={addRow}>Add row</button>
    <button class="quiet" aria-label="Add column to {table}" onclick={addColumn}>Add column</button>
    <button class="quiet" aria-label="Import {table}…" onclick={() => (app.overlay = { type: 'import', purpose })}>
      Import…
    </button>
    <span class="spacer"></span>
    <button
      class="quiet"
      aria-label="Rename or remove {table} or its columns"
      aria-pressed={isRenaming}
      onclick={() => ontoggle(!isRenaming)}
    >
      Rename or remove
    </button>
  </div>
</Panel>

<style>
  /* The padding leaves room for the ring around a cell that has the focus. */
  .scroller {
    position: relative;
    overflow-x: auto;
    margin: -2px;
    padding: 2px;
  }
  .title {
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .heading {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    margin: 0 -1px 3px;
    color: var(--ink);
    font-weight: 600;
  }
  .heading > :global(button) {
    justify-self: end;
  }
</style>
