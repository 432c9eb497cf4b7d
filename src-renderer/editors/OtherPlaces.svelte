<script lang="ts">
  import { withPlacesRenamed } from '../../src-core/analysis/edits/rename-place';
  import type { NetworkScenario } from '../../src-core/scenario/schema';

  import { app, getForm } from '../state/app.svelte';
  import NameList from './NameList.svelte';
  import { getPlaces } from './places';

  /** The places that are no markets, each with a field that renames it everywhere. */
  const { scenario }: { scenario: NetworkScenario } = $props();
  const form = getForm();
  const places = getPlaces();

  const others = $derived.by(() => {
    const markets = new Set(scenario.markets.map(({ name }) => name));
    return places().filter((name) => !markets.has(name));
  });

  /** Only when the typing is over, since on the way the text may be another place's name and would join the two. */
  function rename(from: string, input: HTMLInputElement): void {
    const to = input.value.trim();
    input.value = from;
    if (to === '' || to === from) return;
    if (places().includes(to)) app.notify({ tone: 'done', title: `${from} is now part of ${to}` });
    form.document.replace(withPlacesRenamed(scenario, new Map([[from, to]])));
  }
</script>

<NameList
  what="places"
  count={others.length}
  hint="Places that are not markets. A new name here reaches every firm and route."
>
  {#snippet field(k: number)}
    <input
      aria-label="Rename {others[k]}"
      autocomplete="off"
      spellcheck="false"
      value={others[k]}
      onchange={({ currentTarget }) => rename(others[k], currentTarget)}
    />
  {/snippet}
</NameList>
