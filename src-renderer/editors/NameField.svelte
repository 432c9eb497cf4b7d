<script lang="ts">
  import type { Scenario } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import Faults from '../controls/Faults.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import Tip from '../controls/Tip.svelte';
  import { app, fieldId, getForm, isWithin, rowFaultsId } from '../state/app.svelte';

  /**
   * A name that other parts of the scenario refer to. Text that is empty or taken stays in the field, and the scenario
   * keeps the old name meanwhile, so nothing ever loses track of it.
   */
  interface Props {
    name: string;
    /** Where its faults are reported. */
    path?: Path;
    /** For a name that is a key, and so has no place of its own. */
    id?: string;
    label: string;
    of: string;
    /** What leaving it empty means. */
    empty?: string;
    width?: number;
    isCell?: boolean;
    /** The scenario with the name, or why it cannot have it. */
    rename: (start: Scenario, name: string) => Scenario | string;
  }
  const { name, path, id: given, label, of, empty, width = 9, isCell = false, rename }: Props = $props();
  const form = getForm();
  const own = $props.id();
  const id = $derived(path ? fieldId(path) : (given ?? own));
  const problems = $derived(path ? form.problems.filter((problem) => isWithin(problem.path, path)) : []);
  let element = $state<HTMLElement>();
  /** Each keystroke starts again from the scenario as it was, so that no name on the way captures another's uses. */
  let run = $state.raw<{ start: Scenario; reached: Scenario; text: string; refusal?: string }>();
  const ongoing = $derived(run?.reached === form.document.scenario ? run : undefined);
  const refusal = $derived(ongoing?.text.trim() ? ongoing.refusal : undefined);

  function type(text: string): void {
    const { document } = form;
    const start = ongoing?.start ?? document.scenario;
    const renamed = rename(start, text.trim());
    const isRefused = typeof renamed === 'string';
    document.type([], isRefused ? start : renamed, id);
    run = { start, reached: document.scenario, text, ...(isRefused && { refusal: renamed }) };
  }

  /** Focus also leaves a field that is being removed, and then no state may change until the page is drawn. */
  function leave(): void {
    queueMicrotask(() => {
      // It is still here if only the window lost the focus.
      if (!element || element.contains(document.activeElement)) return;
      if (refusal) app.notify({ tone: 'done', title: `${name} keeps its name. ${refusal}` });
      run = undefined;
    });
  }
</script>

<div bind:this={element} style:flex={`${width} 1 ${width}ch`} onfocusout={leave}>
  {#if !isCell}<label class="hint" for={id}>{label}</label>{/if}
  <TextInput
    {id}
    kind="text"
    value={ongoing?.text ?? name}
    placeholder={empty ?? (name || 'required')}
    aria-label="{of}: {label}"
    aria-invalid={refusal !== undefined || problems.length > 0}
    aria-describedby={refusal
      ? `${id}-refusal`
      : path && problems.length > 0 && name !== ''
        ? isCell
          ? rowFaultsId(path)
          : `${id}-faults`
        : undefined}
    onvalue={(text) => type(String(text))}
  />
  {#if refusal && element}<Tip id="{id}-refusal" text={refusal} anchor={element} />{/if}
  {#if !isCell && name !== ''}<Faults id="{id}-faults" {problems} />{/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
    min-width: 0;
  }
</style>
