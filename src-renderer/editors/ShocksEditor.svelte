<script lang="ts">
  import { indices } from '../../src-core/support/numbers';
  import { withoutShocksAt } from '../../src-core/scenario/remove-name';
  import { declaredIn } from '../../src-core/scenario/rename';
  import { whatMoved } from '../../src-core/scenario/reshape-shock';
  import { usesIn } from '../../src-core/scenario/coefficients';
  import { unusedName } from '../../src-core/scenario/names';
  import { jointLabel, shocksByLabel } from '../../src-core/scenario/resolve-tables';
  import type { Scenario } from '../../src-core/scenario/schema';
  import { meaningOf, newShock } from '../../src-core/scenario/shock-ways';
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
  import { remove } from './removal';
  import ShockFields from './ShockFields.svelte';
  import ShockUses from './ShockUses.svelte';
  import StateTableEditor from './StateTableEditor.svelte';

  const { scenario }: { scenario: Scenario } = $props();
  const form = getForm();

  const shocks = $derived(scenario.shocks ?? []);
  const parameters = $derived(scenario.parameters);
  const usesOf = $derived(usesIn(scenario));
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

  function add(): void {
    form.document.append(['shocks'], newShock(unusedName('w', declaredIn(scenario)), 'uniform'));
    void focusField(['shocks', shocks.length - 1, 'name']);
  }

  function importStates(): void {
    app.overlay = { type: 'import', purpose: { type: 'states', choices: [], label: '' } };
  }
</script>

<Panel title="Uncertainty" summary={shocks.map(({ name }) => name).join(', ') || 'none'}>
  {#each paging.rows.map((row) => listed[row]) as i (i)}
    {@const shock = shocks[i]}
    {@const label = jointLabel(shock)}
    {#if label !== undefined}
      <StateTableEditor {scenario} {label} members={tables.get(label) ?? [i]} {wanted} {usesOf} />
    {:else}
      {@const meaning = meaningOf(shock)}
      {@const moved = whatMoved(scenario, shock).join(' ')}
      <div class="shock">
        <div class="line">
          <div class="stack spacer"><ShockFields {shock} index={i} /></div>
          <DensityPlot {shock} {parameters} />
          <Remove
            what="shock {shock.name}"
            onclick={() => remove(form.document, withoutShocksAt(scenario, [i]), 'mean')}
          />
        </div>
        {#if meaning}<p class="hint">{meaning}</p>{/if}
        {#if moved}<p class="callout" role="status">{moved}</p>{/if}
        <ShockUses {scenario} {shock} uses={usesOf(shock.name)} />
      </div>
    {/if}
  {:else}
    <p class="hint">
      {#if scenario.kind === 'game'}To make a number in a table uncertain, type 100 ± 20 (or 100 +- 20) in its cell.{:else}To
        make demand or a cost uncertain, type 100 ± 20 (or 100 +- 20) in its field.{/if}
    </p>
  {/each}
  <Pager what="shocks" {...paging.pager} />
  {#each scenario.correlations ?? [], i (i)}
    {@const of = `Correlation ${i + 1}`}
    <div class="fields">
      {#each ['Correlation of', 'with'] as label, k (k)}
        <Choice path={['correlations', i, 'between', k]} {label} {of} options={names.length > 0 ? names : [['', '']]} />
      {/each}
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
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
  }
  .callout {
    font-size: var(--small);
  }
  .line .stack {
    gap: 4px;
  }
  .line {
    display: flex;
    gap: 10px;
    align-items: center;
  }
  .shock + .shock {
    padding-top: 8px;
    border-top: 1px dotted var(--line);
  }
</style>
