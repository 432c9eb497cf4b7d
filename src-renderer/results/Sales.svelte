<script lang="ts">
  import { freshSale, holdingsIn } from '../../src-core/analysis/compare/fresh-comparisons';
  import type { SaleSpec } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import Field from '../controls/Field.svelte';
  import LongChoice from '../controls/LongChoice.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm } from '../state/app.svelte';

  /** The plants that are sold together, and who buys each. */
  interface Props {
    sales: SaleSpec[];
    /** Whose plants are suggested first. */
    sellers: string[];
    path: Path;
    of: string;
    /** Where the last sale may be removed, and all of this with it. */
    onremove?: () => void;
  }
  const { sales, sellers, path, of, onremove }: Props = $props();
  const { document } = getForm();
  const plants = $derived(
    holdingsIn(document.scenario).map(
      ({ plant, owner }) => [plant, plant === owner ? plant : `${plant} (${owner})`] as const,
    ),
  );
</script>

{#each sales, k (k)}
  {@const sale = sales.length > 1 ? `${of}, sale ${k + 1}` : of}
  <div class="fields sale">
    <LongChoice
      path={[...path, k, 'plant']}
      label={k > 0 ? 'And sell' : onremove ? `${of}: sell` : 'Sell'}
      of={k > 0 || !onremove ? sale : undefined}
      options={plants.length > 0 ? plants : [['', '']]}
      width={22}
    />
    <Field path={[...path, k, 'buyer']} label="To an owner, or a new name" of={sale} kind="text" width={22} />
    {#if sales.length > 1 || onremove}<Remove
        what={sale}
        onclick={() => (sales.length > 1 ? document.set([...path, k], undefined) : onremove?.())}
      />{/if}
  </div>
{/each}
<button
  class="quiet"
  aria-label="{of}: Sell another plant"
  onclick={() => {
    document.append(path, freshSale(document.scenario, sellers, sales));
  }}
>
  Sell another plant
</button>

<style>
  .sale {
    /* The rest of the last row is for the button. */
    flex: 0 1 calc(100% - 20ch);
  }
</style>
