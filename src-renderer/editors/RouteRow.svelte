<script lang="ts">
  import { routeName } from '../../src-core/scenario/network-map';
  import type { Entry, RouteSpec } from '../../src-core/scenario/schema';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm, isWithin } from '../state/app.svelte';
  import type { RouteKey } from './network-paste';
  import PlaceField from './PlaceField.svelte';
  import { getPlaces } from './places';
  import RowFaults from './RowFaults.svelte';

  interface Props {
    route: RouteSpec;
    row: number;
    /** Set where no route leads back yet. */
    onreturn: (() => void) | undefined;
    onvalue: (key: RouteKey, value: Entry | undefined) => void;
    onleave: () => void;
    onremove: () => void;
  }
  const { route, row, onreturn, onvalue, onleave, onremove }: Props = $props();
  const form = getForm();
  const ENDS = [
    ['from', 'From'],
    ['to', 'To'],
  ] as const;
  const FIGURES = [
    ['cost', 'Cost', '0'],
    ['tariff', 'Tariff', '0'],
    ['capacity', 'Capacity', 'none'],
  ] as const;
  const of = $derived(`Route ${row + 1}`);
  const path = $derived(['routes', row]);
  /** With more places than this, only a route's own ends are offered. */
  const MOST_OFFERED = 30;
  const places = getPlaces();
  const leviers = $derived(
    (places().length > MOST_OFFERED ? [route.from] : places()).filter((place) => place !== route.to),
  );
  const levied = $derived(/^\s*[-−]/.test(String(route.tariff)) ? 'Subsidy paid by' : 'Tariff levied by');
</script>

<tr
  data-row={row}
  onfocusout={({ currentTarget, relatedTarget }) => {
    if (relatedTarget instanceof Node && !currentTarget.contains(relatedTarget)) onleave();
  }}
>
  {#each ENDS as [key, label] (key)}
    <td data-column={key}><PlaceField path={[...path, key]} {label} {of} onvalue={(name) => onvalue(key, name)} /></td>
  {/each}
  {#each FIGURES as [key, label, empty] (key)}
    <td data-column={key}>
      <Field
        path={[...path, key]}
        {label}
        {of}
        {empty}
        isCell
        onvalue={(value) => onvalue(key, value as Entry | undefined)}
      />
    </td>
  {/each}
  <td class="tools">
    {#if onreturn}<button class="quiet" aria-label="{of}: Add the way back" title="Add the way back" onclick={onreturn}>
        <svg viewBox="0 0 12 12" aria-hidden="true"><path d="M1 3.5h10L8.5 1M11 8.5H1L3.5 11" /></svg>
      </button>{/if}<Remove what="the route {routeName(route)}" onclick={onremove} />
  </td>
</tr>
{#if route.tariff !== undefined || route.leviedBy !== undefined}
  <tr>
    <td colspan="6">
      <div class="levier hint">
        {levied}
        <Choice
          path={[...path, 'leviedBy']}
          label={levied}
          {of}
          isCell
          options={[['', route.to || '…'], ...leviers.map((place) => [place, place] as const)]}
          onvalue={(place) => form.document.set([...path, 'leviedBy'], place || undefined)}
        />
      </div>
    </td>
  </tr>
{/if}
<RowFaults {path} problems={form.problems.filter((problem) => isWithin(problem.path, path))} span={6} />

<style>
  .levier {
    display: grid;
    grid-template-columns: auto 18ch;
    gap: 6px;
    align-items: center;
    justify-content: end;
    padding: 0 0 3px;
  }
  svg {
    width: 10px;
    overflow: visible;
    fill: none;
    stroke: currentcolor;
    stroke-width: 1.6;
  }
</style>
