<script lang="ts">
  import { withBehaviour, type Behaviour } from '../../src-core/analysis/edits/behaviour';
  import { withFirmRenamed, withOwner } from '../../src-core/analysis/edits/rename-firm';
  import type { Oligopoly } from '../../src-core/analysis/markets';
  import { ownerName } from '../../src-core/scenario/resolve-owners';
  import type { Entry, FirmSpec } from '../../src-core/scenario/schema';
  import { pathText } from '../../src-core/support/errors';
  import Field from '../controls/Field.svelte';
  import Select from '../controls/Select.svelte';
  import { fieldId, getForm, isWithin } from '../state/app.svelte';

  import { textFromEntry } from '../../src-core/tables/typing';
  import { cellPath, COLUMNS, withSlope, type ColumnKey } from './firm-cells';
  import NameField from './NameField.svelte';
  import PlaceField from './PlaceField.svelte';
  import { roleOf, ROLES, withRole } from './roles';

  /** One setting of one firm, in a cell of the grid or in the firm's fold. */
  interface Props {
    firms: FirmSpec[];
    row: number;
    key: ColumnKey;
    /** That of the row's owner. */
    behaviour: Behaviour;
    isCell?: boolean;
  }
  const { firms, row, key, behaviour, isCell = false }: Props = $props();
  const form = getForm();
  const firm = $derived(firms[row]);
  const path = $derived(['firms', row, ...cellPath(key)]);
  const { label, empty } = $derived(COLUMNS[key]);
  const of = $derived(`Firm ${row + 1}`);
  const field = $derived({ path, label, of, empty, isCell });

  const behavingSo = (change: Behaviour): FirmSpec[] => withBehaviour(firms, [ownerName(firm)], change);
</script>

{#if key === 'name'}
  <NameField {...field} name={firm.name} rename={(start, name) => withFirmRenamed(start as Oligopoly, row, name)} />
{:else if key === 'owner'}
  <NameField
    {...field}
    name={firm.owner ?? ''}
    rename={(start, name) => withOwner(start as Oligopoly, row, name || undefined)}
  />
{:else if key === 'location'}
  <PlaceField {path} {label} {of} />
{:else if key === 'role'}
  <!-- The row's own keys come first, so that a file whose rows disagree shows as it is. -->
  <Select
    id={fieldId(path)}
    {label}
    {of}
    {isCell}
    value={roleOf({ role: firm.role, conduct: firm.conduct ?? behaviour.conduct })}
    options={ROLES}
    isInvalid={form.problems.some((problem) => isWithin(problem.path, path))}
    onvalue={(next) => form.document.replace(withRole(form.document.scenario as Oligopoly, ownerName(firm), next))}
  />
{:else if key === 'slope'}
  <Field
    {...field}
    onvalue={(slope) => form.document.type(['firms', row, 'cost'], withSlope(firm.cost, slope as Entry | undefined))}
  />
{:else if key === 'mayStayOut'}
  <label class:cell={isCell}>
    <input
      id={fieldId(path)}
      type="checkbox"
      aria-label="{of}: {label}"
      checked={firm.mayStayOut ?? behaviour.mayStayOut ?? false}
      onchange={({ currentTarget }) =>
        form.document.set(['firms'], behavingSo({ mayStayOut: currentTarget.checked || undefined }))}
    />
    {#if !isCell}{label}{/if}
  </label>
{:else if key === 'conduct'}
  <Field
    {...field}
    empty={textFromEntry(behaviour.conduct ?? 1)}
    onvalue={(conduct) =>
      form.document.type(['firms'], behavingSo({ conduct: conduct as Entry | undefined }), pathText(path))}
  />
{:else}
  <Field {...field} />
{/if}

<style>
  label {
    display: flex;
    gap: 3px;
    align-items: center;
    min-height: 28px;
    white-space: nowrap;
  }
  .cell {
    justify-content: center;
  }
</style>
