<script lang="ts">
  import { buildersIn } from '../../src-core/analysis/edits/building';
  import { TIMING_NAMES, type TimingName } from '../../src-core/market/model';
  import { NETWORK_TIMINGS } from '../../src-core/network/model';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import type { MarketScenario, NetworkScenario } from '../../src-core/scenario/schema';
  import { focusField } from '../controls/focus';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { getForm } from '../state/app.svelte';
  import BuildingEditor from './BuildingEditor.svelte';
  import { ORDERS_OF_PLAY } from './orders-of-play';
  import Timeline from './Timeline.svelte';

  const { scenario }: { scenario: MarketScenario | NetworkScenario } = $props();
  const form = getForm();
  const chosen = $derived(scenario.timing ?? 'commit');
  const { market } = $derived(outlineOf(scenario));
  const offered = $derived(market ? TIMING_NAMES : [...new Set<TimingName>([...NETWORK_TIMINGS, chosen])]);
  const hasLeader = $derived(scenario.firms.some(({ role }) => role === 'leader'));
  // Arrow keys pass through the choices, so they keep the focus; the capacity cost is then one Tab away.
  let isByPointer = false;

  function choose(timing: TimingName): void {
    form.document.set(['timing'], timing);
    const row = buildersIn(scenario.firms).at(0)?.built;
    if (isByPointer && timing === 'capacity-first' && row !== undefined)
      void focusField(['firms', row, 'capacityCost']);
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
<fieldset onpointerdown={() => (isByPointer = true)} onkeydown={() => (isByPointer = false)}>
  <legend class="hint">Order of play</legend>
  {#each offered as timing (timing)}
    {@const { sentence, before, after } = ORDERS_OF_PLAY[timing]}
    <label class:chosen={timing === chosen}>
      <input
        type="radio"
        name="timing"
        value={timing}
        aria-label={sentence}
        checked={timing === chosen}
        onchange={() => choose(timing)}
      />
      <span>{sentence}<Timeline {before} {after} /></span>
      <!-- Messages and files call it by this name. -->
      <span class="hint">{timing}</span>
    </label>
    {#if market && timing === 'capacity-first'}<BuildingEditor scenario={market} />{/if}
  {/each}
</fieldset>
<PlaceFaults path={['timing']} />
{#if market && !hasLeader && (chosen === 'capacity-first' || chosen === 'forward-first')}
  <p class="hint">
    No firm leads, so nothing is {chosen === 'capacity-first' ? 'built' : 'sold forward'}. Give one the role of leader.
  </p>
{/if}

<style>
  fieldset {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  legend {
    padding: 0 0 2px;
  }
  label {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) auto;
    gap: 6px;
    align-items: start;
    padding: 4px 6px;
    border-radius: 4px;
    cursor: pointer;
  }
  input {
    margin: 4px 2px 0;
  }
  label > .hint {
    align-self: end;
  }
  .chosen {
    background: var(--tint);
  }
</style>
