<script lang="ts">
  import { groups } from 'd3-array';
  import { tick } from 'svelte';
  import { TIMING_TITLES } from '../../src-core/analysis/compare/timings';
  import {
    MARKET_ONLY,
    marketOnlyIn,
    withoutMarketOnly,
    type Lacked,
    type MarketOnly,
  } from '../../src-core/scenario/market-only';
  import { ownerName } from '../../src-core/scenario/resolve-owners';
  import type { Entry, NetworkScenario } from '../../src-core/scenario/schema';
  import { focusField } from '../controls/focus';
  import { fieldId, getForm } from '../state/app.svelte';
  import { textFromEntry } from '../../src-core/tables/typing';

  /** What a market had and a network cannot be solved with. It is kept until the user lets it go. */
  const { scenario }: { scenario: NetworkScenario } = $props();
  const form = getForm();
  const id = $props.id();
  const MOST_NAMED = 6;
  const WORDS: Record<Lacked, [what: string, remedy: string]> = {
    mayStayOut: [MARKET_ONLY.mayStayOut, 'Keep in'],
    risk: [MARKET_ONLY.risk, 'Make neutral'],
    capacityCost: [MARKET_ONLY.capacityCost, 'Remove the cost'],
    contracted: [MARKET_ONLY.contracted, 'Remove the contracts'],
    leaders: ['more than one leader', 'Make a follower'],
    timing: ['this order of play', 'Let followers observe'],
    penalty: ['the penalty method', 'Use the exact method'],
  };
  const parts = $derived(marketOnlyIn(scenario));
  let element = $state<HTMLElement>();

  function describe({ lacked, paths: [path] }: MarketOnly): string {
    if (lacked === 'timing') return TIMING_TITLES[scenario.timing ?? 'commit'];
    if (lacked === 'penalty') return 'Solver';
    const firm = scenario.firms[Number(path[1])];
    if (lacked === 'leaders') return ownerName(firm);
    const stated: Record<string, Entry | undefined> =
      lacked === 'risk' ? { ...firm.risk } : lacked === 'capacityCost' ? { 'capacity cost': firm.capacityCost } : {};
    const figures = Object.entries(stated).map(([key, entry = '']) =>
      key === 'measure' ? (entry === 'cvar' ? 'CVaR' : 'mean-variance') : `${key} = ${textFromEntry(entry)}`,
    );
    return [firm.name, ...figures].join(' · ');
  }

  async function remove(chosen: MarketOnly[]): Promise<void> {
    form.document.replace(withoutMarketOnly(scenario, chosen));
    await tick();
    if (parts.length > 0) element?.querySelector('button')?.focus();
    else await focusField(['markets', 0, 'name']);
  }
</script>

{#if parts.length > 0}
  <div bind:this={element} class="callout error stack" role="group" aria-labelledby={id}>
    <h2 {id}>A network cannot be solved with…</h2>
    {#each groups(parts, ({ lacked }) => lacked) as [lacked, own] (lacked)}
      {@const [what, remedy] = WORDS[lacked]}
      <div>
        <h3>…{what}</h3>
        {#each own.slice(0, MOST_NAMED) as part, k (k)}
          {@const text = describe(part)}
          <!-- The others have a field of their own for a fault to lead to. -->
          {@const isOnlyField = lacked === 'risk' || lacked === 'capacityCost'}
          <p class="row">
            <span class="spacer">{text}</span>
            <button
              id={isOnlyField ? fieldId(part.paths[0]) : undefined}
              class="quiet"
              aria-label="{remedy}: {text}"
              onclick={({ detail }) => detail < 2 && remove([part])}
            >
              {remedy}
            </button>
          </p>
        {/each}
        {#if own.length > MOST_NAMED}<p>and {own.length - MOST_NAMED} more</p>{/if}
      </div>
    {/each}
    <div class="row">
      {#if parts.length > 1}<button onclick={() => remove(parts)}>Remove all of these</button>{/if}
      <span class="hint">A single market can have them.</span>
    </div>
  </div>
{/if}

<style>
  .callout {
    gap: 6px;
    margin: 10px 18px 0;
  }
</style>
