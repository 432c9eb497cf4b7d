<script lang="ts">
  import { withValue } from '../../src-core/scenario/paths';
  import type { GameScenario } from '../../src-core/scenario/schema';
  import { unusedTableName, withNewTable } from '../../src-core/scenario/table-edits';
  import { withoutSpareShocks } from '../../src-core/tables/plus-minus';
  import { focusField } from '../controls/focus';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { app, getForm } from '../state/app.svelte';
  import GameTable from './GameTable.svelte';
  import ParametersEditor from './ParametersEditor.svelte';
  import RulesEditor from './rules/RulesEditor.svelte';
  import ShocksEditor from './ShocksEditor.svelte';

  const { scenario }: { scenario: GameScenario } = $props();
  const form = getForm();
  const tables = $derived(Object.keys(scenario.tables ?? {}));
  /** The table whose name and headings are fields. It is known by its place, since its name may be changing. */
  let renaming = $state<number>();
  let adder: HTMLElement;

  function add(): void {
    const name = unusedTableName(scenario, 'table');
    renaming = tables.length;
    form.document.replace(withNewTable(scenario, name));
    void focusField(['names', renaming]);
  }

  function remove(table: string): void {
    renaming = undefined;
    form.document.replace(withoutSpareShocks(scenario, withValue(scenario, ['tables', table], undefined)));
    adder.focus();
  }
</script>

{#each tables as table, k (k)}
  <GameTable
    game={scenario}
    {table}
    place={k}
    isRenaming={renaming === k}
    ontoggle={(isRenaming) => (renaming = isRenaming ? k : undefined)}
    onremove={() => remove(table)}
  />
{/each}
<div class="row">
  <button bind:this={adder} class="quiet" onclick={add}>Add table</button>
  <button class="quiet" onclick={() => (app.overlay = { type: 'import', purpose: { type: 'new-table', label: '' } })}>
    Import a new table…
  </button>
  <PlaceFaults path={['tables']} />
</div>
<ParametersEditor {scenario} />
<ShocksEditor {scenario} />
<RulesEditor {scenario} />

<style>
  div {
    padding: 6px 18px 6px 11px;
    border-bottom: 1px solid var(--line);
  }
</style>
