<script lang="ts">
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Path } from '../../src-core/support/errors';
  import { getForm } from '../state/app.svelte';
  import Choice from './Choice.svelte';
  import { narrowed, type Option } from './narrowing';

  /** A choice that gains a search field once it has too many options to read through. */
  interface Props {
    path: Path;
    label: string;
    of?: string;
    options: readonly Option[];
    value?: string;
    width?: number;
    onvalue?: (value: string) => void;
  }
  const { options, ...rest }: Props = $props();
  const SEARCHED_FROM = 100;
  const form = getForm();
  const id = $props.id();
  let words = $state('');
  const chosen = $derived(rest.value ?? valueAt(form.document.scenario, rest.path) ?? options[0][0]);
  const isLong = $derived(options.length >= SEARCHED_FROM);
  const { shown, summary } = $derived(narrowed(options, isLong ? words : '', chosen));
</script>

<Choice {...rest} options={shown} />
{#if isLong}
  <div class="find">
    <label for={id}>Find <span aria-live="polite">({summary})</span></label>
    <input
      {id}
      type="search"
      aria-label="{rest.of ?? rest.label}: Find"
      autocomplete="off"
      spellcheck="false"
      bind:value={words}
    />
  </div>
{/if}

<style>
  .find {
    display: grid;
    flex: 16 1 22ch;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
    min-width: 0;
  }
  label {
    color: var(--muted);
    font-size: var(--small);
    white-space: nowrap;
  }
</style>
