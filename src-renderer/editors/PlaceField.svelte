<script lang="ts">
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Path } from '../../src-core/support/errors';
  import TextInput from '../controls/TextInput.svelte';
  import { fieldId, getForm, isWithin } from '../state/app.svelte';
  import { getPlaces, placesLike } from './places';

  /** A cell that takes any name, and offers the network's places as it is typed in. */
  interface Props {
    path: Path;
    label: string;
    of: string;
    onvalue?: (name: string) => void;
  }
  const form = getForm();
  const places = getPlaces();
  const { path, label, of, onvalue = (name) => form.document.type(path, name) }: Props = $props();
  const id = $derived(fieldId(path));
  const value = $derived((valueAt(form.document.scenario, path) as string | undefined) ?? '');
  const isInvalid = $derived(form.problems.some((problem) => isWithin(problem.path, path)));

  let isWanted = $state(false);
  let active = $state(-1);
  const offered = $derived(isWanted ? placesLike(value, places()) : []);
  const isOpen = $derived(offered.length > 0);

  function offer(wanted: boolean): void {
    [isWanted, active] = [wanted, -1];
  }

  function take(name: string): void {
    onvalue(name);
    offer(false);
  }

  /** A key that the list uses is marked as handled, so that the grid does not move on it too. */
  function onkeydown(event: KeyboardEvent): void {
    const { key, altKey, isComposing } = event;
    if (isComposing) return;
    if (key === 'Tab' && active in offered) take(offered[active]);
    if (key === 'ArrowDown' && altKey) offer(true);
    else if (!isOpen) return;
    else if (key === 'ArrowDown') active = (active + 1) % offered.length;
    else if (key === 'ArrowUp') active = (Math.max(0, active) + offered.length - 1) % offered.length;
    else if (key === 'Enter' && active in offered) take(offered[active]);
    else if (key === 'Escape') offer(false);
    else return;
    event.preventDefault();
  }
</script>

<!-- Focus also leaves a field that is being removed, and then no state may change until the page is drawn. -->
<div onfocusout={() => queueMicrotask(() => offer(false))}>
  <TextInput
    {id}
    {value}
    kind="text"
    placeholder="required"
    role="combobox"
    aria-label="{of}: {label}"
    aria-autocomplete="list"
    aria-expanded={isOpen}
    aria-controls={isOpen ? `${id}-places` : undefined}
    aria-activedescendant={active in offered ? `${id}-place-${active}` : undefined}
    aria-invalid={isInvalid}
    aria-describedby={isInvalid && value !== '' ? `${fieldId(path.slice(0, 2))}-faults` : undefined}
    {onkeydown}
    onclick={() => offer(value === '')}
    onvalue={(text) => {
      onvalue(String(text));
      offer(true);
    }}
  />
  {#if isOpen}
    <ul id="{id}-places" role="listbox" aria-label="Places">
      {#each offered as name, k (name)}
        <li
          id="{id}-place-{k}"
          role="option"
          aria-selected={k === active}
          onmousedown={(event) => {
            event.preventDefault();
            take(name);
          }}
        >
          {name}
        </li>
      {/each}
    </ul>
  {/if}
</div>

<style>
  div {
    position: relative;
  }
  ul {
    position: absolute;
    z-index: 3;
    min-width: 100%;
    max-width: 26ch;
    margin: 3px 0 0;
    padding: 2px;
    border: 1px solid var(--edge);
    border-radius: 4px;
    background: var(--paper);
    box-shadow: 0 3px 8px rgb(0 0 0 / 0.18);
    list-style: none;
  }
  li {
    overflow: hidden;
    padding: 2px 6px;
    border-radius: 3px;
    text-overflow: ellipsis;
    white-space: nowrap;
    cursor: pointer;
  }
  li:hover {
    background: var(--tint);
  }
  li[aria-selected='true'] {
    background: var(--accent);
    color: var(--on-accent);
  }
</style>
