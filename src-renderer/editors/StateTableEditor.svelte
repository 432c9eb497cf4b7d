<script lang="ts">
  import { formatNumber } from '../../src-core/report/number-format';
  import type { Place } from '../../src-core/scenario/coefficients';
  import { withoutShocksAt } from '../../src-core/scenario/remove-name';
  import { shocksByLabel } from '../../src-core/scenario/resolve-tables';
  import type { Scenario } from '../../src-core/scenario/schema';
  import {
    rescaled,
    rowCountOf,
    statesUnder,
    unusedLabel,
    withNewColumn,
    withNewRow,
    withListToggled,
    withStates,
    type StatesSpec,
  } from '../../src-core/scenario/state-tables';
  import type { Problem } from '../../src-core/support/errors';
  import { sum } from '../../src-core/support/numbers';
  import Faults from '../controls/Faults.svelte';
  import Field from '../controls/Field.svelte';
  import { focusField } from '../controls/focus';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm } from '../state/app.svelte';
  import DensityPlot from './DensityPlot.svelte';
  import { remove } from './removal';
  import ShockName from './ShockName.svelte';
  import ShockUses from './ShockUses.svelte';
  import StateRows from './StateRows.svelte';

  interface Props {
    scenario: Scenario;
    label: string;
    /** The places of its columns among the shocks. */
    members: number[];
    /** The shock that a fault or a new column has asked to be shown. */
    wanted: number | undefined;
    usesOf: (name: string) => Place[];
  }
  const { scenario, label, members, wanted, usesOf }: Props = $props();
  const form = getForm();
  /** A table up to this long is a set of cases to be read and typed, so its rows start in view. */
  const MOST_ROWS_IN_VIEW = 12;

  const shocks = $derived(scenario.shocks ?? []);
  const parameters = $derived(scenario.parameters);
  const states = $derived(statesUnder(scenario, label));
  const rowCount = $derived(rowCountOf(states));
  const of = $derived(`Table ${label}`);
  const columns = new Paging(8, () => members.length);
  $effect(() => {
    if (wanted !== undefined && members.includes(wanted)) columns.show(members.indexOf(wanted));
  });
  let wantsRows = $state<boolean>();
  const showsRows = $derived(wantsRows ?? rowCount <= MOST_ROWS_IN_VIEW);

  const summary = $derived.by(() => {
    const { probabilities, rowNames } = states;
    const count = `${formatNumber(rowCount)} ${probabilities ? 'weighted' : 'equally likely'} ${rowCount === 1 ? 'state' : 'states'}`;
    return rowNames && !showsRows ? `${count}, from ${rowNames[0]} to ${rowNames[rowNames.length - 1]}` : count;
  });

  /** Every column has the probabilities, and would repeat their faults. Names and the label show their own. */
  const problems = $derived.by((): Problem[] => {
    const messages = form.problems.flatMap(({ path: [part, place, key, row], message }) => {
      if (part === 'stateNames' && place === label)
        return [typeof key === 'number' ? `Row ${key + 1}: ${message}` : message];
      if (part !== 'shocks' || !members.includes(Number(place)) || key === 'name' || key === 'joint') return [];
      const what = key === 'values' ? shocks[Number(place)].name : 'probability';
      return [typeof row === 'number' && !message.startsWith('Row') ? `Row ${row + 1}, ${what}: ${message}` : message];
    });
    return [...new Set(messages)].map((message) => ({ path: [], message }));
  });
  const canRescale = $derived(
    problems.length > 0 &&
      states.probabilities?.every((entry) => typeof entry === 'number') === true &&
      Math.abs(sum(states.probabilities) - 1) > 1e-9,
  );

  /** Keystrokes with the same `key` are undone together. */
  function change(next: StatesSpec, key?: string): void {
    const changed = withStates(scenario, label, next);
    if (key === undefined) form.document.replace(changed);
    else form.document.type([], changed, `states ${members[0]} ${key}`);
  }

  function relabel(text: string): void {
    // Two tables with one label would become one.
    const others = [...shocksByLabel(shocks).keys()].filter((own) => own !== label);
    change({ ...states, label: unusedLabel(text, others) }, 'label');
  }

  const removeAt = (places: number[]): void => remove(form.document, withoutShocksAt(scenario, places), 'mean');

  function addColumn(): void {
    const place = members[0] + members.length;
    change(withNewColumn(scenario, states));
    wantsRows = true;
    void focusField(['shocks', place, 'name']);
  }

  const toggle = (key: 'probabilities' | 'rowNames'): void =>
    form.document.replace(withListToggled(scenario, label, key));
</script>

<section class="stack" aria-label="Table of states {label}">
  <div class="line">
    <Field
      path={['shocks', members[0], 'joint']}
      label="Table of states"
      of="Shock {members[0] + 1}"
      kind="text"
      onvalue={(text) => {
        relabel(String(text));
      }}
    />
    <p class="hint summary">{summary}</p>
    <Remove what="table {label}" onclick={() => removeAt(members)} />
  </div>
  <div class="columns">
    {#each columns.rows as k (k)}
      {@const shock = shocks[members[k]]}
      <div>
        <div class="line">
          <ShockName shock={members[k]} name={shock.name} label="Shock" of="{of}, column {k + 1}" />
          <DensityPlot {shock} {parameters} />
          <Remove what="column {shock.name}" onclick={() => removeAt([members[k]])} />
        </div>
        <ShockUses {scenario} {shock} uses={usesOf(shock.name)} />
      </div>
    {/each}
  </div>
  <Pager what="columns of {label}" {...columns.pager} />
  {#if showsRows}<StateRows {states} {members} shown={columns.rows} onchange={change} />{/if}
  <Faults {problems} />
  <div class="row">
    {#if rowCount > MOST_ROWS_IN_VIEW || !showsRows}
      <button class="quiet" aria-expanded={showsRows} onclick={() => (wantsRows = !showsRows)}>
        {showsRows ? 'Hide the rows' : 'Show the rows'}
      </button>
    {/if}
    {#if showsRows}
      <button
        class="quiet"
        onclick={() => {
          wantsRows = true;
          change(withNewRow(states));
        }}
      >
        Add row
      </button>
      <button class="quiet" onclick={addColumn}>Add column</button>
      <button class="quiet" onclick={() => toggle('probabilities')}>
        {states.probabilities ? 'Make equally likely' : 'Add probabilities'}
      </button>
      <button class="quiet" onclick={() => toggle('rowNames')}>
        {states.rowNames ? 'Remove names' : 'Add names'}
      </button>
    {/if}
    {#if canRescale}
      <button
        onclick={() => {
          change(rescaled(states));
        }}
      >
        Scale the probabilities to 1
      </button>
    {/if}
  </div>
</section>

<style>
  section {
    padding: 8px 10px;
    border: 1px solid var(--line);
    border-radius: 4px;
  }
  .line {
    display: flex;
    gap: 10px;
    align-items: center;
    min-width: 0;
  }
  .summary {
    flex: 16 1 16ch;
    align-self: end;
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(215px, 1fr));
    gap: 6px 12px;
  }
</style>
