<script lang="ts">
  import { likeliestProject, type Builder } from '../../src-core/analysis/edits/building';
  import type { Entry, FirmSpec } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import Field from '../controls/Field.svelte';
  import Select from '../controls/Select.svelte';
  import { getForm } from '../state/app.svelte';

  interface Props {
    firms: FirmSpec[];
    /** The leaders that start to build in a comparison. */
    builders: Builder[];
    costs: Record<string, Entry> | undefined;
    path: Path;
  }
  const { firms, builders, costs = {}, path }: Props = $props();
  const { document } = getForm();
  const stated = $derived(new Map(Object.entries(costs)));
  const plants = $derived(
    builders.map(
      (builder) =>
        firms[builder.rows.find((row) => stated.has(firms[row].name)) ?? likeliestProject(firms, builder)].name,
    ),
  );

  /** All of them anew, which drops any for a plant that no longer builds. */
  const costsWith = (k: number, plant: string, cost: Entry): Record<string, Entry> =>
    Object.fromEntries(plants.map((name, i) => (i === k ? [plant, cost] : [name, stated.get(name) ?? ''])));
</script>

{#each builders as { owner, rows }, k (k)}
  {#if rows.length > 1}
    <Select
      label="Plant that {owner} would build"
      value={plants[k]}
      options={rows.map((row) => [firms[row].name, firms[row].name] as const)}
      onvalue={(plant) => document.set(path, costsWith(k, plant, stated.get(plants[k]) ?? ''))}
    />
  {/if}
  <Field
    path={[...path, plants[k]]}
    label="Capacity cost of {plants[k]}"
    of="After"
    width={20}
    onvalue={(cost) => document.type(path, costsWith(k, plants[k], cost as Entry))}
  />
{/each}
