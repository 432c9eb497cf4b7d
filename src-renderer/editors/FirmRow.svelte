<script lang="ts">
  import { paint } from '../../src-core/report/charts/palette';
  import { costText } from '../../src-core/scenario/formulas';
  import { valueAt } from '../../src-core/scenario/paths';
  import type { CostSpec, Entry, FirmSpec } from '../../src-core/scenario/schema';
  import Choice from '../controls/Choice.svelte';
  import Faults from '../controls/Faults.svelte';
  import Field from '../controls/Field.svelte';
  import Remove from '../controls/Remove.svelte';
  import { app, fieldId, getForm, isWithin } from '../state/app.svelte';
  import { withSlope } from './firm-cells';

  const { firm, row, hasOwners }: { firm: FirmSpec; row: number; hasOwners: boolean } = $props();
  const form = getForm();
  const ROLES = [
    ['follower', 'Follower'],
    ['leader', 'Leader'],
  ] as const;
  const of = $derived(`Firm ${row + 1}`);
  const at = (...rest: string[]): (string | number)[] => ['firms', row, ...rest];
  const sourceOf = ({ path }: { path: readonly (string | number)[] }): unknown => valueAt(form.document.scenario, path);
  const problems = $derived(
    form.problems.filter((problem) => isWithin(problem.path, at()) && sourceOf(problem) !== ''),
  );
  let earlier: { name: string; cost: CostSpec } | undefined;

  function toggleFormula(): void {
    const { name, cost } = firm;
    const fresh =
      cost.form === 'formula'
        ? withSlope(cost, undefined)
        : { form: 'formula', total: cost.marginal === '' ? '' : costText(cost) };
    form.document.set(
      at('cost'),
      earlier?.name === name && (earlier.cost.form === 'formula') !== (cost.form === 'formula') ? earlier.cost : fresh,
    );
    earlier = { name, cost };
  }
</script>

<tr data-row={row}>
  <td><span class="swatch" style:background={paint(row, app.theme)}></span></td>
  <td data-column="name"><Field path={at('name')} label="Name" {of} kind="text" isCell /></td>
  <td data-column="role"><Choice path={at('role')} label="Role" {of} options={ROLES} isCell /></td>
  {#if firm.cost.form === 'formula'}
    <td colspan="3"><Field path={at('cost', 'total')} label="Total cost of output q" {of} isCell /></td>
  {:else}
    <td data-column="marginal"><Field path={at('cost', 'marginal')} label="Marginal cost" {of} isCell /></td>
    <td data-column="slope">
      <Field
        path={at('cost', 'slope')}
        label="Cost slope"
        {of}
        empty="0"
        isCell
        onvalue={(slope) => {
          form.document.type(at('cost'), withSlope(firm.cost, slope as Entry | undefined));
        }}
      />
    </td>
    <td data-column="fixed"><Field path={at('cost', 'fixed')} label="Fixed cost" {of} empty="0" isCell /></td>
  {/if}
  <td data-column="capacity"><Field path={at('capacity')} label="Capacity" {of} empty="none" isCell /></td>
  {#if hasOwners}
    <td data-column="owner"><Field path={at('owner')} label="Owner" {of} kind="text" empty="itself" isCell /></td>
    <td data-column="count"><Field path={at('count')} label="Count" {of} empty="1" isCell /></td>
  {/if}
  <td class="tools">
    <button
      class="quiet"
      aria-pressed={firm.cost.form === 'formula'}
      aria-label="{of}: cost as a formula"
      title="Write the total cost as a formula in q"
      onclick={toggleFormula}
    >
      ƒ
    </button><Remove
      what={firm.name}
      onclick={() => {
        form.document.set(at(), undefined);
      }}
    />
  </td>
</tr>
{#if problems.length > 0}
  <tr>
    <td></td><td colspan={hasOwners ? 9 : 7}>
      <div><Faults id="{fieldId(at())}-faults" {problems} source={sourceOf} /></div>
    </td>
  </tr>
{/if}

<style>
  td {
    padding: 1px 2px;
  }
  td:first-child {
    padding-left: 0;
  }
  td :global(input) {
    padding-inline: 4px;
  }
  .tools {
    position: sticky;
    right: 0;
    background: var(--panel);
    padding: 0;
    white-space: nowrap;
  }
  div {
    max-width: 27em;
  }
</style>
