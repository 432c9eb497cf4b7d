<script lang="ts">
  import { ownerName, rowsByOwner } from '../../src-core/scenario/resolve-owners';
  import type { MarketScenario } from '../../src-core/scenario/schema';
  import { listed } from '../../src-core/support/suggest';
  import { offerPages } from '../controls/focus';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import AttitudeFields from './AttitudeFields.svelte';

  const { scenario }: { scenario: MarketScenario } = $props();
  const { firms, shocks = [] } = $derived(scenario);
  const owners = $derived([...rowsByOwner(firms)]);
  const cautious = $derived([...new Set(firms.filter(({ risk }) => risk).map(ownerName))]);
  const measures = $derived(new Set(firms.map(({ risk }) => risk?.measure)));
  const paging = new Paging(10, () => owners.length);
  $effect(() => offerPages('firms', (row) => paging.show(owners.findIndex(([, rows]) => rows.includes(row)))));
  // The panel stays once it has been used, so that making the last firm neutral does not take the field away.
  let wasUsed = $state(false);
  $effect(() => {
    if (cautious.length > 0) wasUsed = true;
  });
</script>

{#if shocks.length > 0 || cautious.length > 0 || wasUsed}
  <Panel title="Attitudes to risk" summary={listed(cautious, 4) || 'all neutral'} startsOpen={cautious.length > 0}>
    {#each paging.rows as k (k)}<AttitudeFields {firms} owner={owners[k][0]} rows={owners[k][1]} />{/each}
    <Pager what="owners" {...paging.pager} />
    <p class="hint">
      An attitude bears on what a firm chooses before the shocks.
      {#if measures.has('cvar')}Under CVaR it puts the weight, from 0 to 1, on its mean profit in the worst tail of
        outcomes, and the rest on its expected profit.{/if}
      {#if measures.has('variance')}Under mean-variance it maximises expected profit − aversion × variance / 2.{/if}
    </p>
  </Panel>
{/if}
