<script lang="ts">
  import { placeNamesIn } from '../../src-core/scenario/network-map';
  import type { ComparisonSpec, NetworkScenario } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Flag from '../controls/Flag.svelte';

  interface Props {
    network: NetworkScenario;
    spec: Extract<ComparisonSpec, { change: 'route' | 'new-route' }>;
    path: Path;
    /** Sets several keys at once, and removes those that are undefined. */
    choose: (choice: object) => void;
  }
  const { network, spec, path, choose }: Props = $props();
  const routes = $derived(network.routes ?? []);
  const listed = (names: string[]): (readonly [string, string])[] => [...new Set(names)].map((name) => [name, name]);
  const endsFrom = (start: string | undefined): string[] =>
    routes.flatMap(({ from, to }) => (from === (start ?? from) ? to : []));
  const parallels = $derived(routes.filter(({ from, to }) => from === spec.from && to === spec.to).length);
  const [of, empty] = $derived(spec.change === 'route' ? ['Changed route', 'as now'] : ['New route', undefined]);

  function chooseStart(start: string): void {
    const from = start || undefined;
    const ends = endsFrom(from);
    choose({ from, to: ends.includes(spec.to) ? spec.to : (ends.at(0) ?? spec.to), parallel: undefined });
  }
</script>

{#if spec.change === 'route'}
  <Choice
    path={[...path, 'from']}
    label="From"
    {of}
    options={[['', 'Anywhere'], ...listed(routes.map(({ from }) => from))]}
    onvalue={chooseStart}
  />
  <Choice
    path={[...path, 'to']}
    label="To"
    {of}
    options={listed([...endsFrom(spec.from), spec.to])}
    onvalue={(to) => choose({ to, parallel: undefined })}
  />
  {#if parallels > 1 || spec.parallel !== undefined}
    <Field path={[...path, 'parallel']} label="Which of the {parallels}" {of} empty="1" />
  {/if}
{:else}
  {@const places = listed([...placeNamesIn(network), spec.from, spec.to])}
  <Choice path={[...path, 'from']} label="From" {of} options={places} />
  <Choice path={[...path, 'to']} label="To" {of} options={places} />
{/if}
<Field path={[...path, 'tariff']} label="Tariff" {of} empty={empty ?? '0'} />
{#if spec.tariff !== undefined || spec.leviedBy !== undefined}
  <Choice
    path={[...path, 'leviedBy']}
    label="Levied by"
    {of}
    options={[['', empty ? 'As now' : 'Where it ends'], ...listed(placeNamesIn(network))]}
    onvalue={(place) => choose({ leviedBy: place || undefined })}
  />
{/if}
<Field path={[...path, 'cost']} label="Cost" {of} empty={empty ?? '0'} />
<Field path={[...path, 'capacity']} label="Capacity" {of} empty={empty ?? 'none'} />
{#if spec.change === 'route'}
  <Flag
    path={[...path, 'unlimited']}
    label="Lift the limit on its capacity"
    onvalue={(unlimited) => choose({ unlimited, capacity: undefined })}
  />
{/if}
