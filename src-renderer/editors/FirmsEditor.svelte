<script lang="ts">
  import { max } from 'd3-array';
  import { behavioursOf, type Behaviour } from '../../src-core/analysis/edits/behaviour';
  import { withPastedNames } from '../../src-core/analysis/edits/rename-firm';
  import type { Oligopoly } from '../../src-core/analysis/markets';
  import { withFirms } from '../../src-core/scenario/kinds';
  import { MARKET_ONLY } from '../../src-core/scenario/market-only';
  import { coloursByRow } from '../../src-core/report/owners';
  import { ownerName } from '../../src-core/scenario/resolve-owners';
  import type { FirmSpec } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import { FIRM_FIELDS, LOCATED_FIRM_FIELDS } from '../../src-core/tables/fields';
  import { focusField, offerPages } from '../controls/focus';
  import FindRow from '../controls/FindRow.svelte';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { run } from '../state/actions';
  import { app, getForm, isWithin } from '../state/app.svelte';
  import {
    cellPath,
    COLUMNS,
    columnsInUse,
    columnsThatFit,
    columnWidths,
    FURTHER_COLUMNS,
    hasField,
    nextFirm,
    type ColumnKey,
    type FurtherKey,
  } from './firm-cells';
  import FirmRow from './FirmRow.svelte';
  import { cellAt, pasteInGrid, rowStep } from './grid-events';
  import Grid from './Grid.svelte';
  import OwnerNames from './OwnerNames.svelte';
  import { hasHeader, withPastedCells } from './paste';

  /** `home` is set in a network: where its first firm would be. */
  const { firms, home }: { firms: FirmSpec[]; home?: string } = $props();
  const form = getForm();
  /** In pixels: the colour before a row, and the buttons after it. */
  const MARGINS = 63;
  const paging = new Paging(20, () => firms.length);
  const behaviours = $derived(behavioursOf(firms));
  const colours = $derived(coloursByRow(firms));
  const behaviourAt = (row: number): Behaviour => behaviours.get(ownerName(firms[row])) ?? {};

  const pixels = $state({ grid: 0, hundredCharacters: 0 });
  const room = $derived(pixels.grid > 0 ? (100 * (pixels.grid - MARGINS)) / pixels.hundredCharacters : 80);

  // A field must not move while it is typed in. So a column stays while it has the focus, even if its last cell is
  // cleared, and what an open fold holds becomes a column only when the fold closes.
  let held = $state<FurtherKey>();
  let opened = $state.raw<{ row: number; among: number; keys: FurtherKey[] }>();
  const fold = $derived(opened?.among === firms.length ? opened : undefined);
  const used = $derived(columnsInUse(firms));
  const columns = $derived(
    columnsThatFit(
      [...used, ...(held ? [held] : [])].filter((key) => !fold?.keys.includes(key)),
      room,
      home !== undefined,
    ),
  );
  const isOffered = (key: FurtherKey): boolean => !(key in MARKET_ONLY) || home === undefined || used.includes(key);
  const folded = $derived(FURTHER_COLUMNS.filter((key) => !columns.includes(key) && isOffered(key)));
  const widths = $derived(
    columnWidths(
      columns,
      paging.rows.map((row) => firms[row]),
      room,
    ),
  );

  const headings = $derived(
    columns.map((key, k) => {
      const { label, heading = label, meaning } = COLUMNS[key];
      const width = key === 'name' ? undefined : (widths[k] * pixels.hundredCharacters) / (pixels.grid || Infinity);
      return { key, heading: widths[k] > label.length ? label : heading, meaning, width };
    }),
  );

  function unfold(row: number | undefined): void {
    // Closed first, so that the columns catch up before the next fold takes the rest.
    opened = undefined;
    if (row !== undefined) opened = { row, among: firms.length, keys: folded };
  }

  function reveal(row: number, path: Path): void {
    paging.show(row);
    const isFolded = (): boolean => folded.some((key) => isWithin(path, ['firms', row, ...cellPath(key)]));
    if (!isFolded()) return;
    unfold(undefined);
    if (isFolded()) unfold(row);
  }
  $effect(() => offerPages('firms', reveal));

  function onfocusin(event: FocusEvent): void {
    const key = cellOf(event)?.key;
    held = FURTHER_COLUMNS.find((further) => further === key && columns.includes(key));
  }

  const cellOf = (event: Event): { row: number; key: ColumnKey } | undefined => cellAt(event, [...columns, ...folded]);

  function onkeydown(event: KeyboardEvent): void {
    const cell = cellOf(event);
    const step = cell ? rowStep(event) : 0;
    if (!cell || step === 0) return;
    let row = cell.row + step;
    while (row in firms && !hasField(firms[row], cell.key)) row += step;
    if (row in firms) void focusField(['firms', row, ...cellPath(cell.key)]);
  }

  function onpaste(event: ClipboardEvent): void {
    const cell = cellOf(event);
    if (!cell) return;
    pasteInGrid(
      event,
      { type: 'firms' },
      (cells) => hasHeader(cells, home === undefined ? FIRM_FIELDS : LOCATED_FIRM_FIELDS),
      (cells) => fill(cells, cell.row, cell.key),
    );
  }

  function fill(cells: string[][], row: number, first: ColumnKey): void {
    // Past the columns on screen, cells go on into the folded ones.
    const order = [...columns, ...folded];
    const reached = order.slice(order.indexOf(first));
    const oligopoly = withPastedNames(
      form.document.scenario as Oligopoly,
      row,
      first === 'name' ? cells.map(([name = '']) => name) : [],
    );
    const pasted = withPastedCells(oligopoly.firms, cells, row, reached);
    const filled = reached.slice(
      0,
      max(cells, ({ length }) => length),
    );
    if (filled.some((key) => key !== first && !columns.includes(key)))
      app.notify({ tone: 'done', title: `Pasted under ${filled.map((key) => COLUMNS[key].label).join(', ')}` });
    form.document.replace(withFirms(oligopoly, pasted));
    void focusField(['firms', row, ...cellPath(first)]);
  }

  function add(): void {
    form.document.append(['firms'], nextFirm(firms, home));
    void focusField(['firms', firms.length - 1, 'name']);
  }
</script>

<svelte:document {onfocusin} />

<Panel title="Firms" summary={`${firms.length}`}>
  <div class="grid" bind:clientWidth={pixels.grid}>
    <div class="ruler" bind:clientWidth={pixels.hundredCharacters}></div>
    <Grid label="Firms and their costs" columns={headings} {onkeydown} {onpaste}>
      {#each paging.rows as row (row)}
        <FirmRow
          {firms}
          {row}
          {columns}
          {widths}
          {folded}
          behaviour={behaviourAt(row)}
          colour={colours[row]}
          isOpen={fold?.row === row}
          ontoggle={(isOpen) => unfold(isOpen ? row : undefined)}
        />
      {/each}
    </Grid>
  </div>
  {#if firms.length > paging.size}
    <div class="row">
      <Pager what="firms" {...paging.pager} />
      <FindRow
        label="Find a firm"
        rowOf={(text) => firms.findIndex(({ name }) => name.toLowerCase().includes(text))}
        show={paging.show}
      />
    </div>
  {/if}
  <PlaceFaults path={['firms']} />
  <div class="row">
    <button onclick={add}>Add firm</button>
    <button
      class="quiet"
      onclick={() => {
        run('import-firms');
      }}
    >
      Import…
    </button>
  </div>
  <p class="hint">
    {#if used.includes('slope')}Cost = fixed + marginal·q + slope·q²/2.{/if}
    A firm's arrow opens its other settings{used.includes('capacity') ? '' : ', such as a capacity'}. You can paste
    cells from a spreadsheet.
  </p>
  <OwnerNames {firms} />
</Panel>

<style>
  .grid {
    position: relative;
    overflow-x: clip;
  }
  .ruler {
    position: absolute;
    right: 0;
    width: 100ch;
  }
  /* Past the colour before each name. */
  .grid :global(th:first-child) {
    padding-left: 16px;
  }
</style>
