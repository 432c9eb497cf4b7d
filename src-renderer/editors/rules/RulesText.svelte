<script lang="ts">
  import { untrack } from 'svelte';
  import { linesOf } from '../../../src-core/game/language/parse';
  import { renamerOf } from '../../../src-core/scenario/rename-word';
  import type { GameScenario } from '../../../src-core/scenario/schema';
  import { app, getForm } from '../../state/app.svelte';
  import { CodeEditor } from './code-editor';
  import type { Place, Remark } from './remarks';

  interface Props {
    scenario: GameScenario;
    remarks: Remark[];
    /** Each new value takes the focus. */
    wanted: { place?: Place };
  }
  const { scenario, remarks, wanted }: Props = $props();
  const form = getForm();
  const id = $props.id();
  const model = $derived(scenario.model);
  const text = $derived(linesOf(model).join('\n'));
  let editor = $state.raw<CodeEditor>();
  /** The word that F2 was pressed on, for as long as the rules stay as they were. */
  let renaming = $state<{ place: number; from: string; to: string; text: string; refusal?: string }>();

  function onchange(changed: string, isTyped: boolean): void {
    const next = typeof model === 'string' ? changed : changed.split('\n');
    if (isTyped) form.document.type(['model'], next);
    else form.document.set(['model'], next);
  }

  function onrename(place: number, from: string): void {
    if (place >= 0 && renamerOf(scenario, place)) renaming = { place, from, to: from, text };
    else app.notify({ tone: 'done', title: 'To rename something, put the cursor on its name' });
  }

  function rename(event: SubmitEvent): void {
    event.preventDefault();
    if (!renaming) return;
    const renamed = renamerOf(scenario, renaming.place)?.(renaming.to.trim()) ?? scenario;
    if (typeof renamed === 'string') renaming.refusal = renamed;
    else {
      if (renamed !== scenario) form.document.replace(renamed);
      leave();
    }
  }

  function leave(): void {
    renaming = undefined;
    editor?.focus();
  }

  function takeFocus(input: HTMLInputElement): void {
    input.focus();
    input.select();
  }

  function mount(host: HTMLElement): () => void {
    const made = (editor = untrack(() => new CodeEditor(host, text, { scenario: () => scenario, onchange, onrename })));
    return () => made.destroy();
  }

  $effect(() => editor?.show(text));
  // The places of a fault follow the typing until the next faults arrive.
  $effect(() => editor?.remark(remarks));
  $effect(() => editor?.focus(wanted.place));
</script>

<div {@attach mount}></div>
{#if renaming?.text === text}
  {#key renaming}
    <form class="row" onsubmit={rename}>
      <label for={id}>Rename {renaming.from} to</label>
      <input
        {id}
        bind:value={renaming.to}
        autocomplete="off"
        spellcheck="false"
        aria-invalid={renaming.refusal !== undefined}
        aria-describedby="{id}-refusal"
        oninput={() => renaming && (renaming.refusal = undefined)}
        onkeydown={({ key, isComposing }) => key === 'Escape' && !isComposing && leave()}
        {@attach takeFocus}
      />
      <button class="primary">Rename</button>
      <button type="button" onclick={leave}>Cancel</button>
      <p id="{id}-refusal" role="status">{renaming.refusal}</p>
    </form>
  {/key}
{/if}
<p class="hint">
  Tab completes a name, and F2 renames the one at the cursor.
  {#if app.decimalMark === 'comma'}The rules have decimal points, as in 0.5, since commas stand between values.{/if}
</p>

<style>
  form {
    position: sticky;
    bottom: 6px;
    row-gap: 0;
    padding: 6px 10px;
    border: 1px solid var(--edge);
    border-radius: 4px;
    background: var(--tint);
  }
  label {
    overflow-wrap: anywhere;
  }
  form input {
    flex: 1 1 8ch;
    width: auto;
  }
  form p {
    flex-basis: 100%;
    color: var(--error);
    font-size: var(--small);
  }
</style>
