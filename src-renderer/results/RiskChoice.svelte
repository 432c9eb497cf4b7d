<script lang="ts">
  import type { RiskChoices } from '../../src-core/report/game/risk';
  import { riskView, shownRow } from '../../src-core/report/game/risk-view';
  import { valueAt } from '../../src-core/scenario/paths';
  import LongChoice from '../controls/LongChoice.svelte';
  import { getForm } from '../state/app.svelte';
  import Blocks from './Blocks.svelte';

  /** The distribution of whichever outcome of a game the user picks. */
  const { choices, isStale, isOutdated }: { choices: RiskChoices; isStale: boolean; isOutdated: boolean } = $props();
  const form = getForm();
  const path = ['risk', 'outcome'];
  const wanted = $derived(valueAt(form.document.scenario, path) as string | undefined);
  const row = $derived(shownRow(choices.rows, wanted));
  const isAwaited = $derived(wanted !== row?.outcome && choices.options.some(([id]) => id === wanted));
</script>

{#if row}
  <div class="fields">
    <LongChoice {path} label="Show" options={choices.options} value={isAwaited ? wanted : row.outcome} width={28} />
  </div>
  {#if wanted !== undefined && wanted !== row.outcome && !isAwaited}
    <p class="hint">The outcome that was picked has no distribution now, so another is shown.</p>
  {/if}
  <Blocks blocks={riskView(choices.rows, row)} isStale={isStale || isAwaited} isOutdated={isOutdated || isAwaited} />
{/if}
