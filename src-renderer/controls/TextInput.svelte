<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements';
  import type { Entry } from '../../src-core/scenario/schema';
  import { app } from '../state/app.svelte';
  import { entryFromText, listFromText, textFromEntry, textFromList } from '../../src-core/tables/typing';

  type Value = Entry | Entry[] | undefined;
  interface Props extends HTMLAttributes<HTMLElement> {
    value: Value;
    kind: 'entry' | 'list' | 'text';
    rows?: number;
    placeholder?: string;
    /** Reads an entry's text in place of the usual rule. */
    read?: (text: string) => Entry;
    onvalue: (value: Entry | Entry[]) => void;
  }
  const { value, kind, rows, read, onvalue, ...rest }: Props = $props();

  const textOf = (shown: Value): string => (Array.isArray(shown) ? textFromList(shown) : textFromEntry(shown ?? ''));
  // What was typed stays as typed ("0.50", "1,") for as long as it still means the value shown, under the same mark.
  let typed = $state.raw<{ text: string; meaning: string; mark: string }>();
  const canonical = $derived(textOf(value));
  const text = $derived(typed?.meaning === canonical && typed.mark === app.decimalMark ? typed.text : canonical);

  function oninput({
    currentTarget: { value: written },
  }: {
    currentTarget: HTMLInputElement | HTMLTextAreaElement;
  }): void {
    const next =
      kind === 'text' ? written : kind === 'list' ? listFromText(written) : (read?.(written) ?? entryFromText(written));
    typed = { text: written, meaning: textOf(next), mark: app.decimalMark };
    onvalue(next);
  }
  const onblur = (): void => (typed = undefined);
</script>

{#if rows}
  <textarea {rows} value={text} spellcheck="false" {oninput} {onblur} {...rest}></textarea>
{:else}
  <input value={text} autocomplete="off" spellcheck="false" {oninput} {onblur} {...rest} />
{/if}

<style>
  [aria-invalid='true']:not(:placeholder-shown) {
    border-color: var(--error);
    background: var(--error-tint);
  }
</style>
