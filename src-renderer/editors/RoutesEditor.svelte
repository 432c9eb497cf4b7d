<script lang="ts">
  import { untrack } from 'svelte';
  import { withoutRoute } from '../../src-core/analysis/edits/grow-network';
  import { wayBack } from '../../src-core/scenario/network-map';
  import { withValue } from '../../src-core/scenario/paths';
  import type { Entry, NetworkScenario, RouteSpec } from '../../src-core/scenario/schema';
  import { pathText } from '../../src-core/support/errors';
  import { indices } from '../../src-core/support/numbers';
  import { focusField, offerPages } from '../controls/focus';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { run } from '../state/actions';
  import { getForm } from '../state/app.svelte';
  import { ROUTES } from '../state/table-uses';
  import { cellAt, pasteInGrid, rowStep } from './grid-events';
  import Grid from './Grid.svelte';
  import { isTableOfRoutes, ROUTE_COLUMNS, withPastedRoutes, type RouteKey } from './network-paste';
  import OtherPlaces from './OtherPlaces.svelte';
  import { routesFound } from './places';
  import RouteRow from './RouteRow.svelte';

  const { scenario }: { scenario: NetworkScenario } = $props();
  const form = getForm();
  const COLUMNS = [
    { key: 'from', heading: 'From' },
    { key: 'to', heading: 'To' },
    { key: 'cost', heading: 'Cost', meaning: 'Of shipping one unit', width: 15 },
    { key: 'tariff', heading: 'Tariff', meaning: 'Paid on each unit. Below zero it is a subsidy.', width: 15 },
    { key: 'capacity', heading: 'Capacity', meaning: 'Shared by all shippers. Zero closes the route.', width: 15 },
  ];
  const routes = $derived(scenario.routes ?? []);
  const count = $derived(routes.length);
  let wanted = $state({ from: '', to: '' });
  const isSifted = $derived(wanted.from !== '' || wanted.to !== '');
  // Not sifted again on each edit, or a route would vanish while its end is retyped.
  const shown = $derived.by(() => {
    const [all, ends] = [indices(count), { ...wanted }];
    return isSifted ? untrack(() => routesFound(routes, ends)) : all;
  });
  const paging = new Paging(12, () => shown.length);
  $effect(() =>
    offerPages('routes', (row) => {
      if (!shown.includes(row)) wanted = { from: '', to: '' };
      paging.show(shown.indexOf(row));
    }),
  );

  /** The first of a pair that was added both ways. The second follows it until the focus leaves its row. */
  let leading: number | undefined;
  const isSame = (one: RouteSpec, other: RouteSpec | undefined): boolean =>
    JSON.stringify(one) === JSON.stringify(other);

  function type(row: number, key: RouteKey, value: Entry | undefined): void {
    const route = withValue(routes[row], [key], value);
    const isPaired = leading === row && isSame(wayBack(routes[row]), routes.at(row + 1));
    const changed = isPaired ? [route, wayBack(route)] : [route];
    form.document.type(['routes'], routes.toSpliced(row, changed.length, ...changed), pathText(['routes', row, key]));
  }

  async function add(ways: 1 | 2): Promise<void> {
    const row = count;
    form.document.set(['routes'], [...routes, ...indices(ways).map(() => ({ from: '', to: '' }))]);
    await focusField(['routes', row, 'from']);
    leading = ways === 2 ? row : undefined;
  }

  function returnOf(row: number): (() => void) | undefined {
    const { from, to } = routes[row];
    if (from === '' || to === '' || routes.some((other) => other.from === to && other.to === from)) return undefined;
    return () => {
      form.document.set(['routes'], routes.toSpliced(row + 1, 0, wayBack(routes[row])));
      void focusField(['routes', row + 1, 'cost']);
    };
  }

  function onkeydown(event: KeyboardEvent): void {
    const cell = cellAt(event, ROUTE_COLUMNS);
    const step = cell ? rowStep(event) : 0;
    const next = cell && step !== 0 ? shown.indexOf(cell.row) + step : -1;
    if (cell && next in shown) void focusField(['routes', shown[next], cell.key]);
  }

  function onpaste(event: ClipboardEvent): void {
    const cell = cellAt(event, ROUTE_COLUMNS);
    if (!cell) return;
    const below = shown.slice(shown.indexOf(cell.row));
    pasteInGrid(
      event,
      ROUTES,
      (cells) => isTableOfRoutes(scenario, cells, cell.key),
      (cells) => {
        const pasted = withPastedRoutes(scenario, cells, below, cell.key);
        const isPaired = leading === cell.row && cells.length === 1;
        form.document.set(['routes'], isPaired ? pasted.with(cell.row + 1, wayBack(pasted[cell.row])) : pasted);
      },
    );
  }
</script>

<Panel title="Routes" summary={`${count}`}>
  {#if count > paging.size || isSifted}
    <div class="find">
      {#each ['from', 'to'] as const as end (end)}
        <input
          type="search"
          aria-label="Find routes {end}"
          placeholder="Find routes {end}"
          bind:value={wanted[end]}
          oninput={() => paging.show(0)}
        />
      {/each}
    </div>
  {/if}
  {#if shown.length > 0}
    <Grid label="Routes" columns={COLUMNS} {onkeydown} {onpaste}>
      {#each paging.rows.map((k) => shown[k]) as row (row)}
        <RouteRow
          route={routes[row]}
          {row}
          onreturn={returnOf(row)}
          onvalue={(key, value) => type(row, key, value)}
          onremove={() => form.document.replace(withoutRoute(scenario, row))}
          onleave={() => leading === row && (leading = undefined)}
        />
      {/each}
    </Grid>
  {:else if isSifted}
    <p class="hint" role="status">No route has those ends.</p>
  {/if}
  <Pager what="routes" {...paging.pager} />
  <PlaceFaults path={['routes']} />
  <div class="row">
    <button onclick={() => add(1)}>Add route</button>
    <button onclick={() => add(2)}>Add both ways</button>
    <button class="quiet" aria-label="Import routes…" onclick={() => run('import-routes')}>Import…</button>
  </div>
  <p class="hint">
    A route runs one way. A firm sells where it is for nothing, and elsewhere along any chain of routes. You can paste a
    list, or a matrix of costs.
  </p>
  <OtherPlaces {scenario} />
</Panel>

<style>
  .find {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 4px;
    padding: 0 2px;
  }
</style>
