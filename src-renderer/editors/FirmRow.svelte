<script lang="ts">
  import { reassigned, withBehaviour, withoutRow, type Behaviour } from '../../src-core/analysis/behaviour';
  import { paint } from '../../src-core/report/charts/palette';
  import { costText } from '../../src-core/scenario/formulas';
  import { valueAt } from '../../src-core/scenario/paths';
  import { ownerName } from '../../src-core/scenario/resolve-owners';
  import type { CostSpec, Entry, FirmSpec } from '../../src-core/scenario/schema';
  import { pathText } from '../../src-core/support/errors';
  import Faults from '../controls/Faults.svelte';
  import Field from '../controls/Field.svelte';
  import Remove from '../controls/Remove.svelte';
  import Select from '../controls/Select.svelte';
  import { textFromEntry } from '../state/typing';
  import { app, fieldId, getForm, isWithin } from '../state/app.svelte';
  import { withSlope, type ColumnKey } from './firm-cells';
  import { changeToRole, roleOf, ROLES } from './roles';

  interface Props {
    firms: FirmSpec[];
    row: number;
    /** That of the row's owner. */
    behaviour: Behaviour;
    columns: readonly ColumnKey[];
  }
  const { firms, row, behaviour, columns }: Props = $props();
  const form = getForm();
  /** These have their fields, and so their faults, in other panels. */
  const ELSEWHERE: unknown[] = ['risk', 'capacityCost'];
  const firm = $derived(firms[row]);
  // The row's own keys come first, so that a file whose rows disagree shows as it is.
  const role = $derived(roleOf({ role: firm.role, conduct: firm.conduct ?? behaviour.conduct }));
  const of = $derived(`Firm ${row + 1}`);
  const at = (...rest: string[]): (string | number)[] => ['firms', row, ...rest];
  const sourceOf = ({ path }: { path: readonly (string | number)[] }): unknown => valueAt(form.document.scenario, path);
  const problems = $derived(
    form.problems.filter(
      (problem) => isWithin(problem.path, at()) && !ELSEWHERE.includes(problem.path[2]) && sourceOf(problem) !== '',
    ),
  );
  let earlier: { name: string; cost: CostSpec } | undefined;

  let lastReassigned: { from: FirmSpec[]; to: FirmSpec[]; key: string } | undefined;

  const behavingSo = (change: Behaviour): FirmSpec[] => withBehaviour(firms, [ownerName(firm)], change);

  /** On the way to "Acme 2" the text reads "Acme", so each keystroke starts again from the firms as they were. */
  function reassign(key: 'name' | 'owner', text: string | undefined): void {
    const from = lastReassigned?.to === firms && lastReassigned.key === key ? lastReassigned.from : firms;
    lastReassigned = { from, to: reassigned(from, row, key, text), key };
    form.document.type(['firms'], lastReassigned.to, pathText(at(key)));
  }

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
  <td data-column="name">
    <Field
      path={at('name')}
      label="Name"
      {of}
      kind="text"
      isCell
      onvalue={(name) => reassign('name', name as string)}
    />
  </td>
  <td data-column="role">
    <Select
      id={fieldId(at('role'))}
      label="Role"
      {of}
      value={role}
      options={ROLES}
      isCell
      isInvalid={problems.some(({ path }) => isWithin(path, at('role')))}
      onvalue={(next) => form.document.set(['firms'], behavingSo(changeToRole(next, behaviour)))}
    />
  </td>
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
  {#if columns.includes('owner')}
    <td data-column="owner">
      <Field
        path={at('owner')}
        label="Owner"
        {of}
        kind="text"
        empty="itself"
        isCell
        onvalue={(owner) => reassign('owner', owner as string | undefined)}
      />
    </td>
    <td data-column="count"><Field path={at('count')} label="Count" {of} empty="1" isCell /></td>
  {/if}
  {#if columns.includes('mayStayOut')}
    <td data-column="mayStayOut">
      <label>
        <input
          id={fieldId(at('mayStayOut'))}
          type="checkbox"
          aria-label="{of}: May stay out"
          checked={firm.mayStayOut ?? behaviour.mayStayOut ?? false}
          onchange={({ currentTarget }) =>
            form.document.set(['firms'], behavingSo({ mayStayOut: currentTarget.checked || undefined }))}
        />
      </label>
    </td>
  {/if}
  {#if columns.includes('conduct')}
    <td data-column="conduct">
      {#if firm.role !== 'leader' || firm.conduct !== undefined}
        <Field
          path={at('conduct')}
          label="Conduct"
          {of}
          empty={textFromEntry(behaviour.conduct ?? 1, app.decimalMark)}
          isCell
          onvalue={(conduct) =>
            form.document.type(
              ['firms'],
              behavingSo({ conduct: conduct as Entry | undefined }),
              pathText(at('conduct')),
            )}
        />
      {/if}
    </td>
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
        form.document.set(['firms'], withoutRow(firms, row));
      }}
    />
  </td>
</tr>
{#if problems.length > 0}
  <tr>
    <td></td><td colspan={columns.length + 1}>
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
  td :global(select) {
    padding-inline: 0;
  }
  label {
    display: grid;
    place-items: center;
    min-height: 24px;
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
