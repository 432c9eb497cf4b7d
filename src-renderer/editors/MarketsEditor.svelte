<script lang="ts">
  import { asMarket, withoutMarket } from '../../src-core/analysis/edits/grow-network';
  import { priceText } from '../../src-core/scenario/formulas';
  import type { DemandSpec, NetworkScenario } from '../../src-core/scenario/schema';

  import { marked } from '../../src-core/support/notation';
  import { counted } from '../../src-core/tables/cells';
  import { MARKET_FIELDS } from '../../src-core/tables/fields';
  import { focusField, offerPages } from '../controls/focus';
  import Math from '../controls/Math.svelte';
  import FindRow from '../controls/FindRow.svelte';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { formulaTex } from '../controls/tex';
  import { run } from '../state/actions';
  import { app, getForm } from '../state/app.svelte';
  import { fieldsOf, usualDemand, wayOf } from './demand-cells';
  import { cellAt, pasteInGrid, rowStep } from './grid-events';
  import Grid from './Grid.svelte';
  import MarketRow from './MarketRow.svelte';
  import { marketCellPath, marketColumns, TAXES, withPastedMarkets } from './network-paste';
  import { hasHeader } from './paste';

  const { scenario }: { scenario: NetworkScenario } = $props();
  const form = getForm();
  const { markets, routes = [] } = $derived(scenario);
  const paging = new Paging(10, () => markets.length);
  let opened = $state.raw<{ row: number; among: number }>();
  const fold = $derived(opened?.among === markets.length ? opened.row : undefined);
  const unfold = (row: number | undefined): void => {
    opened = row === undefined ? undefined : { row, among: markets.length };
  };

  const usual = $derived(usualDemand(markets));
  const columns = $derived([
    { key: 'name', heading: 'Name' },
    ...Object.entries(fieldsOf(usual)).map(([key, heading], k, all) => ({
      key,
      heading,
      width: all.length === 2 ? [30, 14][k] : 44 / all.length,
    })),
    { key: 'perUnit', heading: TAXES.perUnit, meaning: 'A negative tax is a subsidy', width: 13 },
    { key: 'adValorem', heading: 'Tax on price', meaning: `Write a rate as ${marked('0.2')} or 20%`, width: 13 },
  ]);
  const general = $derived(
    Object.fromEntries(Object.entries(usual).map(([key, entry]) => [key, entry === '' ? key : entry])) as DemandSpec,
  );
  const hasCell = (row: number, key: string): boolean =>
    marketCellPath(key)[0] !== 'demand' || (row !== fold && wayOf(markets[row].demand) === wayOf(usual));

  $effect(() =>
    offerPages('markets', (row, path) => {
      paging.show(row);
      if (path[2] === 'demand' && wayOf(markets[row].demand) !== wayOf(usual)) unfold(row);
    }),
  );

  function onkeydown(event: KeyboardEvent): void {
    const cell = cellAt(event, marketColumns(usual));
    const step = cell ? rowStep(event) : 0;
    if (!cell || step === 0) return;
    let row = cell.row + step;
    while (row in markets && !hasCell(row, cell.key)) row += step;
    if (row in markets) void focusField(['markets', row, ...marketCellPath(cell.key)]);
  }

  function onpaste(event: ClipboardEvent): void {
    const cell = cellAt(event, marketColumns(usual));
    if (!cell) return;
    pasteInGrid(
      event,
      { type: 'markets' },
      (cells) => hasHeader(cells, MARKET_FIELDS),
      (cells) => form.document.replace(withPastedMarkets(scenario, cells, cell, usual)),
    );
  }

  function remove(row: number): void {
    const left = withoutMarket(scenario, row);
    const gone = routes.length - (left.routes?.length ?? 0);
    if (gone > 0) app.notify({ tone: 'done', title: `Removed ${markets[row].name} and ${counted(gone, 'route')}` });
    form.document.replace(left);
  }

  function makeSingle(): void {
    form.document.replace(asMarket(scenario));
    void focusField(['demand']);
  }
</script>

<Panel title="Markets" summary={`${markets.length}`}>
  <Grid label="Markets and their demand" {columns} {onkeydown} {onpaste}>
    {#each paging.rows as row (row)}
      <MarketRow
        market={markets[row]}
        {row}
        {usual}
        isOpen={fold === row}
        ontoggle={(isOpen) => unfold(isOpen ? row : undefined)}
        onremove={() => remove(row)}
      />
    {/each}
  </Grid>
  {#if markets.length > paging.size}
    <div class="row">
      <Pager what="markets" {...paging.pager} />
      <FindRow
        label="Find a market"
        rowOf={(text) => markets.findIndex(({ name }) => name.toLowerCase().includes(text))}
        show={paging.show}
      />
    </div>
  {/if}
  <PlaceFaults path={['markets']} />
  <div class="row">
    <button onclick={() => run('add-market')}>Add a market</button>
    <button class="quiet" aria-label="Import markets…" onclick={() => run('import-markets')}>Import…</button>
    <span class="spacer"></span>
    {#if usual.form !== 'formula' && fold === undefined}
      <Math tex={formulaTex(priceText(general), (tex) => `P(Q) = ${tex}`)} />
    {/if}
  </div>
  {#if markets.length === 1}
    <div class="row">
      <button onclick={makeSingle}>Make it a single market</button>
      <p class="hint spacer">
        {routes.length > 0
          ? `Every firm would be in it, and ${counted(routes.length, 'route')} would go.`
          : 'A single market has more timings, entry and attitudes to risk.'}
      </p>
    </div>
  {/if}
</Panel>
