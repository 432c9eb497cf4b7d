<script lang="ts">
  import { capitalised } from '../../src-core/report/number-format';
  import { withShockReshaped } from '../../src-core/scenario/reshape-shock';
  import type { ShockSpec } from '../../src-core/scenario/schema';
  import { canBeTruncated, wayOf, WAYS, waysOf, type Shape, type Way } from '../../src-core/scenario/shock-ways';
  import { clamp } from '../../src-core/support/numbers';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Select from '../controls/Select.svelte';
  import { app, getForm } from '../state/app.svelte';
  import ShockName from './ShockName.svelte';

  /** The fields of a shock that stands alone. */
  const { shock, index }: { shock: ShockSpec; index: number } = $props();
  const form = getForm();
  const LABELS: Record<string, string | undefined> = { sd: 'Std dev', meanlog: 'Log mean', sdlog: 'Log sd' };
  const SHAPES = (Object.keys(WAYS) as Shape[]).map((name) => [name, capitalised(name)] as const);
  const OWN_WAYS: Partial<Record<Shape, string>> = {
    uniform: 'Min and max',
    lognormal: 'Its logarithm',
    triangular: 'Min, mode, max',
    beta: 'Alpha and beta',
    gamma: 'Shape and scale',
  };

  const of = $derived(`Shock ${index + 1}`);
  const path = $derived(['shocks', index]);
  const shape = $derived(shock.distribution);
  const way = $derived(wayOf(shock));
  const ways = $derived.by(() => {
    const titles = { own: OWN_WAYS[shape] ?? '', moments: 'Mean, std dev', estimates: 'Low, likely, high' };
    return waysOf(shape).map((own) => [own, titles[own]] as const);
  });

  function reshape(nextShape: Shape, nextWay?: Way): void {
    form.document.replace(withShockReshaped(form.document.scenario, index, nextShape, nextWay));
  }
</script>

<div class="fields">
  <ShockName shock={index} name={shock.name} label="Name" {of} width={clamp(shock.name.length + 3, 7, 16)} />
  <Choice path={[...path, 'distribution']} label="Distribution" {of} options={SHAPES} width={13} onvalue={reshape} />
  {#if ways.length > 1}
    <Select label="Given by" {of} value={way} options={ways} width={18} onvalue={(next) => reshape(shape, next)} />
  {/if}
</div>
<div class="fields">
  {#each Object.entries(WAYS[shape][way] ?? {}) as [key, first] (key)}
    {@const isList = Array.isArray(first)}
    <Field
      path={[...path, key]}
      label={isList ? `${capitalised(key)} (a; b; c)` : (LABELS[key] ?? capitalised(key))}
      {of}
      kind={isList ? 'list' : 'entry'}
      width={isList ? 18 : 7}
    />
  {/each}
  {#each canBeTruncated(shape) ? ['min', 'max'] : [] as key (key)}
    <Field path={[...path, key]} label={capitalised(key)} {of} empty="none" width={7} />
  {/each}
  {#if shape === 'empirical' || shape === 'discrete'}
    <button onclick={() => (app.overlay = { type: 'import', purpose: { type: 'shock', index } })}>
      Import values…
    </button>
  {/if}
</div>
