<script lang="ts">
  import { clamp, sum } from '../../src-core/support/numbers';
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Entry, FirmSpec } from '../../src-core/scenario/schema';
  import { pastedCells } from '../../src-core/tables/delimited';
  import { focusField, offerPages } from '../controls/focus';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { run } from '../state/actions';
  import { app, getForm } from '../state/app.svelte';
  import { cellPath, COLUMNS, hasHeader, nextFirm, withPastedCells, type ColumnKey } from './firm-cells';
  import FirmRow from './FirmRow.svelte';

  const { firms }: { firms: FirmSpec[] } = $props();
  const form = getForm();
  const HEADINGS: Record<ColumnKey, [label: string, meaning: string]> = {
    name: ['Name', ''],
    role: ['Role', 'The leader chooses first'],
    marginal: ['Marginal', 'Marginal cost of the first unit'],
    slope: ['Slope', 'How much marginal cost rises with each unit'],
    fixed: ['Fixed', 'Fixed cost, paid even at zero output'],
    capacity: ['Capacity', 'The most that it can make'],
    owner: ['Owner', 'Rows with one owner are plants of one firm'],
    count: ['Count', 'How many identical, independent firms the row stands for'],
  };
  const paging = new Paging(20, () => firms.length);
  $effect(() => offerPages('firms', paging.show));

  let wantsOwners = $state(false);
  const usesOwners = $derived(firms.some(({ owner, count }) => owner !== undefined || count !== undefined));
  $effect(() => {
    if (usesOwners) wantsOwners = true;
  });
  const hasOwners = $derived(wantsOwners || usesOwners);
  const columns = $derived<readonly ColumnKey[]>(hasOwners ? COLUMNS : COLUMNS.slice(0, -2));

  /** In characters: wide enough for the heading and for what the page holds. */
  function widthOf(key: ColumnKey): number {
    const lengths = paging.rows.map(
      (row) =>
        String((valueAt(firms[row], cellPath(key)) as Entry | undefined) ?? '').length *
          (key === 'name' ? 1.02 : 0.97) +
        2.6,
    );
    return key === 'role'
      ? 12
      : clamp(Math.max(...lengths), HEADINGS[key][0].length < 6 && key !== 'owner' ? 5.5 : 7.8, 22);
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
    void focusField(['firms', clamp(cell.row + step, 0, firms.length - 1), ...cellPath(cell.key)]);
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
    const pasted =
      hasHeader(cells) || cells.some((row) => row.length === 1 && /[,;].*[,;]/.test(row[0]))
        ? undefined
        : withPastedCells(firms, cells, cell.row, COLUMNS.slice(COLUMNS.indexOf(cell.key)), app.decimalMark);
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
  <div class="scroller" {onkeydown} {onpaste}>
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
        {#each paging.rows as row (row)}<FirmRow firm={firms[row]} {row} {hasOwners} />{/each}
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
    {#if !usesOwners}<button class="quiet" aria-pressed={wantsOwners} onclick={() => (wantsOwners = !wantsOwners)}>
        Owners and counts
      </button>{/if}
  </div>
  <p class="hint">Cost = fixed + marginal·q + slope·q²/2. You can paste cells from a spreadsheet.</p>
</Panel>

<style>
  .scroller {
    overflow-x: auto;
    padding-bottom: 2px;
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
