<script lang="ts">
  import {
    commitsOutput,
    payingPerUnit,
    strayCapacityCosts,
    withoutCapacityCost,
  } from '../../src-core/analysis/edits/building';
  import type { FirmSpec, MarketScenario } from '../../src-core/scenario/schema';
  import { listed } from '../../src-core/support/suggest';
  import { focusField } from '../controls/focus';

  import { getForm } from '../state/app.svelte';

  /** The remedies for a capacity cost that the order of play, or its firm's role, has no place for. */
  const { market }: { market: MarketScenario } = $props();
  const { document } = getForm();
  const rows = $derived(strayCapacityCosts(market));
  const plants = $derived(rows.map((row) => market.firms[row]));
  const couldBuild = $derived(plants.every(({ role }) => role === 'leader'));
  const couldPayPerUnit = $derived(plants.every((plant) => commitsOutput(market, plant) && plant.capacityCost !== ''));

  /** The buttons go away, so the focus moves to what they changed. */
  function settle(next: MarketScenario, key: string): void {
    const [row] = rows;
    document.replace(next);
    void focusField(['firms', row, key]);
  }

  function changing(change: (firm: FirmSpec) => FirmSpec): MarketScenario {
    return { ...market, firms: market.firms.map((firm, row) => (rows.includes(row) ? change(firm) : firm)) };
  }
</script>

{#if rows.length > 0}
  <div class="callout row">
    <p>
      The capacity cost of {listed(
        plants.map(({ name }) => name),
        4,
      )} has no place, as {couldBuild ? 'nothing is built in this order of play' : 'only leaders build'}.
      {couldPayPerUnit ? 'A firm that commits its output would build just that much, and so pay it on each unit.' : ''}
    </p>
    {#if couldPayPerUnit}
      <button onclick={() => settle(changing(payingPerUnit), 'cost')}>Add it to the marginal cost</button>
    {/if}
    <button onclick={() => settle(changing(withoutCapacityCost), 'capacity')}>Remove it</button>
    {#if couldBuild}
      <button onclick={() => settle({ ...market, timing: 'capacity-first' }, 'capacityCost')}>
        Build capacity first
      </button>
    {/if}
  </div>
{/if}

<style>
  p {
    flex: 1 1 100%;
  }
</style>
