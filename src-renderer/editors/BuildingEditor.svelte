<script lang="ts">
  import { buildersIn, likeliestProject, strayCapacityCosts } from '../../src-core/analysis/edits/building';
  import type { MarketScenario } from '../../src-core/scenario/schema';
  import { listed } from '../../src-core/support/suggest';
  import { textFromEntry } from '../../src-core/tables/typing';
  import Field from '../controls/Field.svelte';
  import Remove from '../controls/Remove.svelte';
  import Select from '../controls/Select.svelte';
  import { getForm } from '../state/app.svelte';
  import { withProject } from './orders-of-play';

  /** Each leader's project, and any capacity cost that has lost its place. */
  const { scenario }: { scenario: MarketScenario } = $props();
  const form = getForm();
  const { firms } = $derived(scenario);
  const builders = $derived(scenario.timing === 'capacity-first' ? buildersIn(firms) : []);
  const spare = $derived([
    ...builders.flatMap(({ rows, built }) =>
      rows.filter((row) => row !== built && firms[row].capacityCost !== undefined),
    ),
    ...strayCapacityCosts(scenario),
  ]);
  const kept = $derived(
    Object.entries(scenario.aside?.plants ?? {}).flatMap(([name, { capacityCost }]) =>
      capacityCost === undefined ? [] : `${name} (${textFromEntry(capacityCost)})`,
    ),
  );
</script>

{#if builders.length + spare.length + kept.length > 0}
  <div class="stack building">
    {#each builders as builder, k (k)}
      {@const { owner, rows, built } = builder}
      {@const row = built ?? likeliestProject(firms, builder)}
      <div class="fields">
        {#if rows.length > 1}
          <Select
            label="Plant that {owner} builds"
            value={String(row)}
            options={rows.map((plant) => [String(plant), firms[plant].name] as const)}
            width={20}
            onvalue={(plant) =>
              form.document.set(['firms'], withProject(firms, rows, Number(plant), firms[row].capacityCost ?? ''))}
          />
        {/if}
        <Field path={['firms', row, 'capacityCost']} label="Capacity cost of {firms[row].name}" width={20} />
      </div>
    {/each}
    {#each spare as row (row)}
      {@const path = ['firms', row, 'capacityCost']}
      <div class="fields">
        <Field {path} label="Capacity cost of {firms[row].name}" width={20} />
        <Remove what="the capacity cost of {firms[row].name}" onclick={() => form.document.set(path, undefined)} />
      </div>
    {/each}
    {#if kept.length > 0}
      <p class="hint" role="status">
        Set aside, and not paid until it builds again: the capacity cost of {listed(kept, 4)}.
      </p>
    {/if}
    {#if builders.length > 0}
      <p class="hint">
        It is paid for each unit built, per period of demand. The plant's capacity under Firms is the most that can be
        built.
      </p>
    {/if}
  </div>
{/if}

<style>
  .building {
    gap: 4px;
    padding: 4px 6px 6px 29px;
  }
</style>
