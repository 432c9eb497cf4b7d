<script lang="ts" generics="Value extends string">
  import { pathText, type Path } from '../../src-core/support/errors';
  import { valueAt } from '../../src-core/scenario/paths';
  import { fieldId, getForm } from '../state/app.svelte';
  import Faults from './Faults.svelte';
  import Select from './Select.svelte';

  interface Props {
    path: Path;
    label: string;
    of?: string;
    options: readonly (readonly [value: Value, label: string])[];
    /** What is in force, where that need not be what the scenario states. */
    value?: Value;
    width?: number;
    isCell?: boolean;
    /** Where a choice changes more than its own place. */
    onvalue?: (value: Value) => void;
  }
  const { path, onvalue, options, value: inForce, ...rest }: Props = $props();
  const form = getForm();
  const problems = $derived(form.problems.filter((problem) => pathText(problem.path) === pathText(path)));
  /** The first option is the default, which a scenario need not state. */
  const value = $derived(inForce ?? (valueAt(form.document.scenario, path) as Value | undefined) ?? options[0][0]);
</script>

<Select
  id={fieldId(path)}
  {value}
  {options}
  isInvalid={problems.length > 0}
  onvalue={onvalue ??
    ((next) => {
      form.document.set(path, next);
    })}
  {...rest}
>
  {#if !rest.isCell}<Faults {problems} />{/if}
</Select>
