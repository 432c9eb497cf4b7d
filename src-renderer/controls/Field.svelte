<script lang="ts">
  import { tick } from 'svelte';
  import { pathText, type Path } from '../../src-core/support/errors';
  import { isCoefficient, mayBeUncertain } from '../../src-core/scenario/coefficients';
  import { namesIn } from '../../src-core/scenario/names';
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Entry, Scenario } from '../../src-core/scenario/schema';
  import { tidy } from '../../src-core/tables/cells';
  import { readCoefficient, withPlusMinus, withShocks, type Reading } from '../../src-core/tables/plus-minus';
  import { entryFromText, placeOfField, saysEmpty } from '../../src-core/tables/typing';
  import { fieldId, getForm, isWithin, rowFaultsId } from '../state/app.svelte';
  import Faults from './Faults.svelte';
  import TextInput from './TextInput.svelte';
  import Tip from './Tip.svelte';

  interface Props {
    path: Path;
    label: string;
    /** Said before the label by a screen reader, where several rows have the same labels. */
    of?: string;
    kind?: 'entry' | 'formula' | 'list' | 'text';
    /** What leaving it empty means. Without this it must be filled in. */
    empty?: string;
    rows?: number;
    /** In characters, before it grows to fill its row. */
    width?: number;
    /** In a grid, the column has the label and the row shows the faults. */
    isCell?: boolean;
    /** Where an entry may also be a label, which stays as it is written. */
    isLabel?: (text: string) => boolean;
    onvalue?: (value: Entry | Entry[] | undefined) => void;
  }
  const { path, label, of, kind = 'entry', empty, rows, width = 9, isCell = false, isLabel, onvalue }: Props = $props();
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

  const takesPlusMinus = $derived(kind === 'entry' && isCoefficient(path));
  let hasFocus = $state(false);
  let element = $state<HTMLElement>();
  /** The keystrokes since the field took the focus, for as long as nothing else has changed the scenario. */
  let run = $state.raw<{ start: Scenario; reading: Reading; reached?: Scenario }>();
  const ongoing = $derived(run?.reached === form.document.scenario ? run : undefined);
  const meaning = $derived(ongoing?.reading.meaning);
  const offersPlusMinus = $derived(
    takesPlusMinus && (hasFocus || !isCell) && !meaning && mayBeUncertain(form.document.scenario, path),
  );

  function read(typed: string): Entry {
    const start = ongoing?.start ?? form.document.scenario;
    const text = empty !== undefined && saysEmpty(typed, empty) && !namesIn(start).includes(typed.trim()) ? '' : typed;
    if (!takesPlusMinus) return entryFromText(text, placeOfField(start, path));
    const label = isLabel?.(tidy(text)) ? { entry: tidy(text), shocks: start.shocks } : undefined;
    run = { start, reading: label ?? readCoefficient(start, path, text) };
    return run.reading.entry;
  }

  /** Focus also leaves a field that is being removed, and then no state may change until the page is drawn. */
  function leave(): void {
    queueMicrotask(() => {
      if (!element?.contains(document.activeElement)) [hasFocus, run] = [false, undefined];
    });
  }

  function changeCoefficient(next: Entry | Entry[]): void {
    const { document } = form;
    if (!run) return;
    const { start, reading } = run;
    document.typeTogether(pathText(path), () => {
      change(next);
      document.type([], withShocks(document.scenario, reading.shocks));
    });
    run = { start, reading, reached: document.scenario };
  }

  /** Types a ± for the user, and selects its amount to be typed over. */
  async function addPlusMinus({ detail: clicks }: MouseEvent): Promise<void> {
    const input = element?.querySelector<HTMLInputElement | HTMLTextAreaElement>('input, textarea');
    // In a cell the button appears under the first click of a double click, which is meant for the text.
    if (!input || clicks > 1) return;
    input.focus();
    const { text, from, to } = withPlusMinus(input.value, value as Entry | undefined);
    input.value = text;
    input.dispatchEvent(new Event('input', { bubbles: true }));
    await tick();
    input.setSelectionRange(from, to);
  }
</script>

<div
  bind:this={element}
  class="field"
  class:inset={isCell && offersPlusMinus}
  style:flex={`${width} 1 ${width}ch`}
  onfocusin={() => (hasFocus = true)}
  onfocusout={leave}
>
  {#if !isCell}<label for={id}>{label}</label>{/if}
  <TextInput
    {id}
    {value}
    kind={typeof value === 'string' && isLabel?.(value) ? 'text' : kind}
    {rows}
    placeholder={empty === undefined || (isBlank && problems.length > 0) ? 'required' : empty}
    aria-label={of ? `${of}: ${label}` : undefined}
    aria-invalid={problems.length > 0}
    aria-describedby={problems.length > 0 && !isBlank
      ? isCell
        ? rowFaultsId(path)
        : `${id}-faults`
      : meaning && `${id}-meaning`}
    read={kind === 'entry' ? read : undefined}
    onvalue={takesPlusMinus ? changeCoefficient : change}
  />
  {#if offersPlusMinus}
    <!-- No stop for the Tab key, which would double the way through a grid: at the keyboard one types +-. -->
    <button
      class="quiet"
      tabindex="-1"
      aria-label="Make uncertain: {of ? `${of}, ` : ''}{label.toLowerCase()}"
      title="Make it uncertain. You can also type 100 +- 20."
      onmousedown={(event) => event.preventDefault()}
      onclick={addPlusMinus}
    >
      ±
    </button>
  {/if}
  {#if meaning && element}<Tip id="{id}-meaning" text={meaning} anchor={element} />{/if}
  {#if !isCell && !isBlank}<Faults
      id="{id}-faults"
      {problems}
      source={(problem) => valueAt(form.document.scenario, problem.path)}
    />{/if}
</div>

<style>
  .field {
    position: relative;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
    min-width: 0;
  }
  button.quiet {
    position: absolute;
    top: -3px;
    right: 0;
    min-height: 22px;
    padding: 0;
    line-height: 1;
  }
  /* A cell has no label for the button to stand beside, so its text makes room. */
  .inset {
    z-index: 1;
    min-width: calc(var(--whole, 0px) + 20px);
  }
  .field.inset > :global(input:focus) {
    padding-right: 22px;
  }
  .inset button.quiet {
    top: 2px;
    z-index: 2;
    min-height: 24px;
  }
  label {
    overflow: hidden;
    color: var(--muted);
    font-size: var(--small);
    text-overflow: ellipsis;
    white-space: nowrap;
  }
</style>
