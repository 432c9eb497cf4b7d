<script lang="ts">
  import { clamp, indices } from '../../src-core/support/numbers';
  import { namesIn, unusedName } from '../../src-core/scenario/names';
  import { jointLabel, shocksByLabel } from '../../src-core/scenario/resolve-tables';
  import type { Entry, Scenario, ShockSpec } from '../../src-core/scenario/schema';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import { focusField, offerPages } from '../controls/focus';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import Remove from '../controls/Remove.svelte';
  import { app, getForm } from '../state/app.svelte';
  import DensityPlot from './DensityPlot.svelte';
  import ShockName from './ShockName.svelte';
  import StateTableEditor from './StateTableEditor.svelte';

  const { scenario }: { scenario: Scenario } = $props();
  const form = getForm();
  /** Each distribution's fields with their first values; `undefined` marks an optional truncation. */
  const FIELDS: Record<ShockSpec['distribution'], Record<string, Entry | Entry[] | undefined>> = {
    uniform: { min: -1, max: 1 },
    normal: { mean: 0, sd: 1, min: undefined, max: undefined },
    lognormal: { meanlog: 0, sdlog: 0.25, min: undefined, max: undefined },
    triangular: { min: -1, mode: 0, max: 1 },
    beta: { alpha: 2, beta: 2, min: 0, max: 1 },
    gamma: { shape: 4, scale: 1 },
    discrete: { values: [-1, 0, 1], probabilities: [0.25, 0.5, 0.25] },
    empirical: { values: [] },
  };
  const LABELS: Record<string, string | undefined> = { sd: 'Std dev', meanlog: 'Log mean', sdlog: 'Log sd' };
  const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);
  const DISTRIBUTIONS = (Object.keys(FIELDS) as ShockSpec['distribution'][]).map(
    (name) => [name, capitalised(name)] as const,
  );

  const shocks = $derived(scenario.shocks ?? []);
  const parameters = $derived(scenario.parameters);
  const tables = $derived(shocksByLabel(shocks));
  /** Only shocks that stand alone can have a correlation. */
  const alone = $derived(shocks.filter((shock) => jointLabel(shock) === undefined));
  const names = $derived(alone.map(({ name }) => [name, name] as const));
  /** A table of states is listed once, in the place of its first column. */
  const listedAt = (i: number): number => {
    const label = jointLabel(shocks[i]);
    return label === undefined ? i : (tables.get(label)?.[0] ?? i);
  };
  const listed = $derived(indices(shocks.length).filter((i) => listedAt(i) === i));
  const paging = new Paging(10, () => listed.length);
  let wanted = $state<number>();
  $effect(() =>
    offerPages('shocks', (i) => {
      wanted = i;
      if (i < shocks.length) paging.show(listed.indexOf(listedAt(i)));
    }),
  );

  function shockOf(name: string, distribution: ShockSpec['distribution']): unknown {
    return {
      name,
      distribution,
      ...Object.fromEntries(Object.entries(FIELDS[distribution]).filter(([, value]) => value !== undefined)),
    };
  }

  function add(): void {
    form.document.append(['shocks'], shockOf(unusedName('w', namesIn(scenario)), 'uniform'));
    void focusField(['shocks', shocks.length - 1, 'name']);
  }

  function importStates(): void {
    app.overlay = { type: 'import', purpose: { type: 'states', choices: [], label: '' } };
  }
</script>

<Panel title="Uncertainty" summary={shocks.map(({ name }) => name).join(', ') || 'none'}>
  {#each paging.rows.map((row) => listed[row]) as i (i)}
    {@const shock = shocks[i]}
    {@const of = `Shock ${i + 1}`}
    {@const label = jointLabel(shock)}
    {#if label !== undefined}
      <StateTableEditor {scenario} {label} members={tables.get(label) ?? [i]} {wanted} />
    {:else}
      <div class="shock">
        <div class="fields spacer">
          <ShockName shock={i} name={shock.name} label="Name" {of} width={clamp(shock.name.length + 3, 7, 16)} />
          <Choice
            path={['shocks', i, 'distribution']}
            label="Distribution"
            {of}
            options={DISTRIBUTIONS}
            width={13}
            onvalue={(next) => {
              form.document.set(['shocks', i], shockOf(shock.name, next));
            }}
          />
          {#each Object.entries(FIELDS[shock.distribution]) as [key, first] (key)}
            {@const isList = Array.isArray(first)}
            <Field
              path={['shocks', i, key]}
              label={isList ? `${capitalised(key)} (a; b; c)` : (LABELS[key] ?? capitalised(key))}
              {of}
              kind={isList ? 'list' : 'entry'}
              empty={first === undefined ? 'none' : undefined}
              width={isList ? 18 : 7}
            />
          {/each}
          {#if shock.distribution === 'empirical'}
            <button onclick={() => (app.overlay = { type: 'import', purpose: { type: 'shock', index: i } })}>
              Import values…
            </button>
          {/if}
        </div>
        <DensityPlot {shock} {parameters} />
        <Remove
          what="shock {shock.name}"
          onclick={() => {
            form.document.set(['shocks', i], undefined);
          }}
        />
      </div>
    {/if}
  {:else}
    <p class="hint">A shock is a random number that you name here and use in any coefficient, as in 20 + 3*w.</p>
  {/each}
  <Pager what="shocks" {...paging.pager} />
  {#each scenario.correlations ?? [], i (i)}
    {@const of = `Correlation ${i + 1}`}
    <div class="fields">
      <Choice
        path={['correlations', i, 'between', 0]}
        label="Correlation of"
        {of}
        options={names.length > 0 ? names : [['', '']]}
      />
      <Choice
        path={['correlations', i, 'between', 1]}
        label="with"
        {of}
        options={names.length > 0 ? names : [['', '']]}
      />
      <Field path={['correlations', i, 'value']} label="Value" {of} />
      <Remove
        what="correlation {i + 1}"
        onclick={() => {
          form.document.set(['correlations', i], undefined);
        }}
      />
    </div>
    <PlaceFaults path={['correlations', i, 'between']} />
  {/each}
  <PlaceFaults path={['correlations']} />
  {#each Object.keys(scenario.stateNames ?? {}).filter((label) => !tables.has(label)) as label (label)}
    <div class="row">
      <div class="spacer"><PlaceFaults path={['stateNames', label]} /></div>
      <Remove
        what="the names of {label}"
        onclick={() => {
          form.document.set(['stateNames', label], undefined);
        }}
      />
    </div>
  {/each}
  <div class="row">
    <button onclick={add}>Add shock</button>
    <button class="quiet" onclick={importStates}>Import a table of states…</button>
    {#if alone.length > 1}
      <button
        class="quiet"
        onclick={() => {
          form.document.append(['correlations'], { between: [alone[0].name, alone[1].name], value: 0 });
        }}
      >
        Add correlation
      </button>
    {/if}
  </div>
</Panel>

<style>
  .shock {
    display: flex;
    gap: 10px;
    align-items: center;
  }
  .shock + .shock {
    padding-top: 8px;
    border-top: 1px dotted var(--line);
  }
</style>
