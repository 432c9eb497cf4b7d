<script lang="ts">
  import { tick } from 'svelte';
  import { SvelteSet } from 'svelte/reactivity';
  import { behavioursOf, type Behaviour } from '../../src-core/analysis/behaviour';
  import { clamp, sum } from '../../src-core/support/numbers';
  import { valueAt } from '../../src-core/scenario/paths';
  import { ownerName } from '../../src-core/scenario/resolve-owners';
  import type { Entry, FirmSpec } from '../../src-core/scenario/schema';
  import { pastedCells } from '../../src-core/tables/delimited';
  import { focusField, offerPages } from '../controls/focus';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { run } from '../state/actions';
  import { app, getForm } from '../state/app.svelte';
  import {
    BASIC_COLUMNS,
    cellPath,
    columnsInUse,
    FURTHER_COLUMNS,
    nextFirm,
    type ColumnKey,
    type FurtherKey,
  } from './firm-cells';
  import FirmRow from './FirmRow.svelte';
  import { hasHeader, withPastedCells } from './paste';

  const { firms }: { firms: FirmSpec[] } = $props();
  const form = getForm();
  const HEADINGS: Record<ColumnKey, [label: string, meaning: string]> = {
    name: ['Name', ''],
    role: ['Role', 'Leaders choose first. A price taker ignores its own effect on the price.'],
    marginal: ['Marginal', 'Marginal cost of the first unit'],
    slope: ['Slope', 'How much marginal cost rises with each unit'],
    fixed: ['Fixed', 'Fixed cost, paid even at zero output unless the firm may stay out'],
    capacity: [
      'Capacity',
      'The most that it can make. A firm that sees the shocks first may have a formula in them, such as 300*wind.',
    ],
    owner: ['Owner', 'Rows with one owner are plants of one firm'],
    count: ['Count', 'How many identical, independent firms the row stands for'],
    conduct: ['Conduct', 'From 0, a price taker, to 1, Cournot'],
    mayStayOut: ['May stay out', 'It comes in, and pays its fixed cost, only if that gives a profit'],
  };
  const GROUPS: [label: string, keys: FurtherKey[]][] = [
    ['Owners and counts', ['owner', 'count']],
    ['Entry and conduct', ['mayStayOut', 'conduct']],
  ];
  let scroller: HTMLElement;
  const paging = new Paging(20, () => firms.length);
  $effect(() => offerPages('firms', paging.show));

  const behaviours = $derived(behavioursOf(firms));
  const behaviourAt = (row: number): Behaviour => behaviours.get(ownerName(firms[row])) ?? {};
  const used = $derived(columnsInUse(firms));
  // A column stays once it has been used, so that clearing its last cell does not take the field away.
  const wanted = new SvelteSet<FurtherKey>();
  $effect(() => {
    for (const key of used) wanted.add(key);
  });
  const shown = $derived(new Set([...used, ...wanted]));
  const columns = $derived([...BASIC_COLUMNS, ...FURTHER_COLUMNS.filter((key) => shown.has(key))]);

  async function toggle(keys: FurtherKey[]): Promise<void> {
    const isOpen = keys.every((key) => shown.has(key));
    for (const key of keys) {
      if (!isOpen) wanted.add(key);
      else if (!used.includes(key)) wanted.delete(key);
    }
    await tick();
    if (!isOpen) scroller.scrollLeft = scroller.scrollWidth;
  }

  /** In characters: wide enough for the heading and for what the page holds. */
  function widthOf(key: ColumnKey): number {
    if (key === 'mayStayOut') return 10.5;
    if (key === 'role') return paging.rows.some((row) => behaviourAt(row).conduct === 0) ? 13.3 : 12;
    const lengths = paging.rows.map(
      (row) =>
        String((valueAt(firms[row], cellPath(key)) as Entry | undefined) ?? '').length *
          (key === 'name' ? 1.02 : 0.97) +
        2.6,
    );
    return clamp(Math.max(...lengths), HEADINGS[key][0].length < 6 && key !== 'owner' ? 5.5 : 7.8, 22);
  }

  function cellOf({ target }: Event): { row: number; key: ColumnKey } | undefined {
    const cell = target instanceof HTMLInputElement ? target.closest<HTMLElement>('[data-column]') : null;
    return cell ? { row: Number(cell.parentElement?.dataset.row), key: cell.dataset.column as ColumnKey } : undefined;
  }

  function onkeydown(event: KeyboardEvent): void {
    const cell = cellOf(event);
    const step = event.key === 'ArrowUp' ? -1 : event.key === 'ArrowDown' || event.key === 'Enter' ? 1 : 0;
    if (!cell || step === 0 || event.isComposing) return;
    event.preventDefault();
    let row = cell.row + step;
    // A leader has no field for conduct.
    while (cell.key === 'conduct' && firms[row]?.role === 'leader') row += step;
    if (row >= 0 && row < firms.length) void focusField(['firms', row, ...cellPath(cell.key)]);
  }

  function onpaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData('text/plain') ?? '';
    const cell = cellOf(event);
    if (!cell || !/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    const cells = pastedCells(text);
    const asTable = (): void => {
      app.overlay = { type: 'import', purpose: { type: 'firms' }, source: text };
    };
    // Past the columns on screen, cells go on into the hidden ones.
    const reached = [...columns.slice(columns.indexOf(cell.key)), ...FURTHER_COLUMNS.filter((key) => !shown.has(key))];
    const pasted =
      hasHeader(cells) || cells.some((row) => row.length === 1 && /[,;].*[,;]/.test(row[0]))
        ? undefined
        : withPastedCells(firms, cells, cell.row, reached, app.decimalMark);
    if (pasted === undefined) asTable();
    else if (typeof pasted === 'string')
      app.notify({
        tone: 'warning',
        title: 'Nothing was pasted',
        detail: pasted,
        action: { label: 'Import as a table…', run: asTable },
      });
    else form.document.set(['firms'], pasted);
  }

  function add(): void {
    form.document.append(['firms'], nextFirm(firms));
    void focusField(['firms', firms.length - 1, 'name']);
  }

  function find(text: string): void {
    const row = firms.findIndex(({ name }) => name.toLowerCase().includes(text.toLowerCase()));
    if (row >= 0) paging.show(row);
  }
</script>

<Panel title="Firms" summary={`${firms.length}`}>
  <!-- svelte-ignore a11y_no_static_element_interactions -->
  <div bind:this={scroller} class="scroller" {onkeydown} {onpaste}>
    <table aria-label="Firms and their costs" style:min-width={`calc(${sum(columns.map(widthOf))}ch + 64px)`}>
      <thead>
        <tr>
          <td class="colour"></td>
          {#each columns as key (key)}<th scope="col" title={HEADINGS[key][1]} style:width={`${widthOf(key)}ch`}>
              <span>{HEADINGS[key][0]}</span>
            </th>{/each}
          <td class="tools"></td>
        </tr>
      </thead>
      <tbody>
        {#each paging.rows as row (row)}<FirmRow {firms} {row} {columns} behaviour={behaviourAt(row)} />{/each}
      </tbody>
    </table>
  </div>
  {#if firms.length > paging.size}
    <div class="row">
      <Pager what="firms" {...paging.pager} />
      <div class="spacer">
        <input
          type="search"
          aria-label="Find a firm"
          placeholder="Find a firm"
          oninput={({ currentTarget }) => {
            find(currentTarget.value);
          }}
        />
      </div>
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
    {#each GROUPS.filter(([, keys]) => !keys.every((key) => used.includes(key))) as [label, keys] (label)}
      <button class="quiet" aria-pressed={keys.every((key) => shown.has(key))} onclick={() => toggle(keys)}>
        {label}
      </button>
    {/each}
  </div>
  <p class="hint">Cost = fixed + marginal·q + slope·q²/2. You can paste cells from a spreadsheet.</p>
  {#if shown.has('conduct') || shown.has('mayStayOut')}
    <p class="hint">
      {shown.has('mayStayOut') ? 'A firm that may stay out pays its fixed cost only if it comes in.' : ''}
      {shown.has('conduct') ? 'Conduct runs from 0, a price taker, to 1, Cournot.' : ''}
    </p>
  {/if}
</Panel>

<style>
  .scroller {
    overflow-x: auto;
    padding-bottom: 2px;
    /* What is scrolled into view must clear the tools, which stay in place. */
    scroll-padding-right: 80px;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th {
    padding: 0 3px;
    font-weight: 400;
    text-align: left;
  }
  th span {
    color: var(--muted);
    font-size: var(--small);
  }
  .colour {
    width: 13px;
  }
  .tools {
    position: sticky;
    right: 0;
    width: 50px;
    background: var(--panel);
  }
</style>
