<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements';
  import type { Entry } from '../../src-core/scenario/schema';
  import { decimalMark } from '../../src-core/support/notation';
  import { formulaFromText } from '../../src-core/tables/typed-formulas';
  import {
    editableText,
    entryFromText,
    listFromText,
    textFromEntry,
    thousandsNote,
  } from '../../src-core/tables/typing';
  import { pastedList } from './pasting';
  import Tip from './Tip.svelte';

  type Value = Entry | Entry[];
  type Box = HTMLInputElement | HTMLTextAreaElement;
  interface Props extends HTMLAttributes<HTMLElement> {
    value: Value | undefined;
    /** A `formula` is always text, where an `entry` may be a number. */
    kind: 'entry' | 'formula' | 'list' | 'text';
    rows?: number;
    placeholder?: string;
    /** Reads the text in place of the usual rule. */
    read?: (text: string) => Value;
    onvalue: (value: Value) => void;
  }
  const { value = '', kind, rows, read, onvalue, ...rest }: Props = $props();
  const READERS = { entry: entryFromText, formula: formulaFromText, list: listFromText, text: String };
  const id = $props.id();

  const textOf = (shown: Value): string => (kind === 'text' ? String(shown) : editableText(shown));
  const whole = $derived(textOf(value));
  let focused = $state.raw<Box>();
  let typed = $state.raw<{ text: string; meaning: string; mark: string; note?: string }>();
  // What was typed stays as typed ("0.50", "1,") for as long as it still means the value shown, under the same mark.
  const standing = $derived(typed?.meaning === whole && typed.mark === decimalMark() ? typed : undefined);
  const text = $derived(standing?.text ?? (focused || kind === 'text' ? whole : textFromEntry(value)));

  function oninput({ currentTarget: { value: written } }: { currentTarget: Box }): void {
    const next = (read ?? READERS[kind])(written);
    // A ± has a remark of its own, which gives its range.
    const note = kind === 'text' || /±|\+\/?-/.test(written) ? undefined : thousandsNote([written], [next].flat());
    typed = { text: written, meaning: textOf(next), mark: decimalMark(), note };
    onvalue(next);
  }

  /** The digits that were left out come back at once, before anything can be typed or selected. */
  function onfocus({ currentTarget: box }: { currentTarget: Box }): void {
    focused = box;
    if (box.value === text || kind === 'text') return;
    box.value = text;
    box.select();
  }

  /** Focus also leaves a field that is being removed, and then no state may change until the page is drawn. */
  function onblur(): void {
    queueMicrotask(() => {
      if (focused !== document.activeElement) [focused, typed] = [undefined, undefined];
    });
  }

  function onpaste(event: ClipboardEvent & { currentTarget: Box }): void {
    const box = event.currentTarget;
    // A grid spreads cells over its rows.
    if (kind === 'text' || box.closest('[data-column]')) return;
    const pasted = pastedList(event, kind === 'list');
    if (!pasted) return;
    const [before, after] = [box.value.slice(0, box.selectionStart ?? 0), box.value.slice(box.selectionEnd ?? 0)];
    onvalue([...listFromText(before), ...pasted, ...listFromText(after)]);
  }
</script>

{#if rows}
  <textarea {rows} value={text} spellcheck="false" {oninput} {onfocus} {onblur} {onpaste} {...rest}></textarea>
{:else}
  <input value={text} autocomplete="off" spellcheck="false" {oninput} {onfocus} {onblur} {onpaste} {...rest} />
{/if}
{#if standing?.note && focused}<Tip {id} text={standing.note} anchor={focused} />{/if}

<style>
  [aria-invalid='true']:not(:placeholder-shown) {
    border-color: var(--error);
    background: var(--error-tint);
  }
</style>
