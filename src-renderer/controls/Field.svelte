<script lang="ts">
  import type { Path } from '../../src-core/support/errors';
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Entry } from '../../src-core/scenario/schema';
  import { fieldId, getForm, isWithin } from '../state/app.svelte';
  import Faults from './Faults.svelte';
  import TextInput from './TextInput.svelte';

  interface Props {
    path: Path;
    label: string;
    /** Said before the label by a screen reader, where several rows have the same labels. */
    of?: string;
    kind?: 'entry' | 'list' | 'text';
    /** What leaving it empty means. Without this it must be filled in. */
    empty?: string;
    rows?: number;
    /** In characters, before it grows to fill its row. */
    width?: number;
    /** In a grid, the column has the label and the row shows the faults. */
    isCell?: boolean;
    onvalue?: (value: Entry | Entry[] | undefined) => void;
  }
  const { path, label, of, kind = 'entry', empty, rows, width = 9, isCell = false, onvalue }: Props = $props();
  const form = getForm();
  const id = $derived(fieldId(path));
  const value = $derived(valueAt(form.document.scenario, path) as Entry | Entry[] | undefined);
  const problems = $derived(form.problems.filter((problem) => isWithin(problem.path, path)));
  const isBlank = $derived(value === '' || (Array.isArray(value) && value.length === 0));

  function change(next: Entry | Entry[]): void {
    const kept = empty !== undefined && (next === '' || (Array.isArray(next) && next.length === 0)) ? undefined : next;
    if (onvalue) onvalue(kept);
    else form.document.type(path, kept);
  }
</script>

<div class="field" style:flex={`${width} 1 ${width}ch`}>
  {#if !isCell}<label for={id}>{label}</label>{/if}
  <TextInput
    {id}
    {value}
    {kind}
    {rows}
    placeholder={empty ?? 'required'}
    aria-label={of ? `${of}: ${label}` : undefined}
    aria-invalid={problems.length > 0}
    aria-describedby={problems.length === 0 || isBlank
      ? undefined
      : `${isCell ? fieldId(path.slice(0, 2)) : id}-faults`}
    onvalue={change}
  />
  {#if !isCell && !isBlank}<Faults
      id="{id}-faults"
      {problems}
      source={(problem) => valueAt(form.document.scenario, problem.path)}
    />{/if}
</div>

<style>
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
    min-width: 0;
  }
  label {
    overflow: hidden;
    color: var(--muted);
    font-size: var(--small);
    text-overflow: ellipsis;
    white-space: nowrap;
  }
</style>
