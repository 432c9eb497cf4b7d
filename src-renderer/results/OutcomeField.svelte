<script lang="ts">
  import { idInFormula, idsIn } from '../../src-core/scenario/outcome-formulas';
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Path } from '../../src-core/support/errors';
  import Field from '../controls/Field.svelte';
  import { focusField } from '../controls/focus';
  import LongChoice from '../controls/LongChoice.svelte';
  import type { Option } from '../controls/narrowing';
  import Select from '../controls/Select.svelte';
  import { getForm } from '../state/app.svelte';

  /** A choice of outcome, which opens into a formula in outcomes. */
  interface Props {
    path: Path;
    label: string;
    of: string;
    outcomes: readonly Option[];
  }
  const { path, label, of, outcomes }: Props = $props();
  const { document } = getForm();
  const text = $derived(String(valueAt(document.scenario, path)));
  const options = $derived(outcomes.map(([id, name]) => [idInFormula(id), name] as const));
  let isOpen = $state(false);
  const isFormula = $derived(isOpen || !options.some(([id]) => id === text));
  const MOST_OFFERED = 500;

  /** After an operator it goes on the end; after a name or a number it is added to what is there. */
  async function insert(id: string): Promise<void> {
    const before = text.trimEnd();
    const isComplete = idsIn(before).at(-1)?.end === before.length || /[\d)]$/.test(before);
    document.set(path, `${before}${isComplete ? ' + ' : before === '' ? '' : ' '}${id}`);
    await focusAtEnd();
  }

  async function toggle(): Promise<void> {
    const wasFormula = isFormula;
    const named = idsIn(text).map(({ id }) => idInFormula(id));
    const first = named.find((one) => options.some(([id]) => id === one)) ?? options[0][0];
    if (wasFormula && first !== text) document.set(path, first);
    isOpen = !wasFormula;
    await focusAtEnd();
  }

  /** So that typing goes on with the formula, and does not replace it. */
  async function focusAtEnd(): Promise<void> {
    await focusField(path);
    const box = window.document.activeElement;
    if (box instanceof HTMLInputElement) box.setSelectionRange(box.value.length, box.value.length);
  }
</script>

{#if isFormula}
  <Field
    {path}
    {label}
    {of}
    kind="text"
    width={34}
    onvalue={(typed) => {
      isOpen = true;
      document.type(path, typed);
    }}
  />
  {#key text}
    <Select label="Insert" {of} value="" options={options.slice(0, MOST_OFFERED)} width={12} onvalue={insert} />
  {/key}
{:else}
  <LongChoice {path} {label} {of} {options} width={28} />
{/if}
<button class="quiet" aria-label="{of}: {isFormula ? 'One outcome' : 'Formula'}" onclick={toggle}>
  {isFormula ? 'One outcome' : 'Formula'}
</button>
