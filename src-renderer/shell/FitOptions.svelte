<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { SeriesColumns } from '../../src-core/tables/series';
  import Checks from '../controls/Checks.svelte';
  import Select from '../controls/Select.svelte';

  interface Props {
    headers: string[];
    /** Those of the headers that are formulas. */
    formulas: string[];
    columns: SeriesColumns;
    onvalue: (columns: SeriesColumns) => void;
    /** Stands beside the choice of price and quantity. */
    children: Snippet;
  }
  const { headers, formulas, columns, onvalue, children }: Props = $props();
  const LISTS = [
    ['controls', 'Controls, which shift demand'],
    ['categories', 'Categories, with a dummy for each value'],
    ['instruments', 'Instruments, which shift only supply'],
  ] as const;

  const choices = $derived(headers.map((header) => [header, header] as const));

  /** Each column has one part in the fit, and a formula cannot be a category. */
  function offered(list: (typeof LISTS)[number][0]): string[] {
    const elsewhere = LISTS.flatMap(([other]) => (other === list ? [] : (columns[other] ?? [])));
    const taken = [columns.price, columns.quantity, ...elsewhere, ...(list === 'categories' ? formulas : [])];
    return headers.filter((header) => !taken.includes(header));
  }
</script>

<div class="fields">
  <Select
    label="Price column"
    value={columns.price}
    options={choices}
    onvalue={(price) => onvalue({ ...columns, price })}
  />
  <Select
    label="Quantity column"
    value={columns.quantity}
    options={choices}
    onvalue={(quantity) => onvalue({ ...columns, quantity })}
  />
  {@render children()}
</div>
<div class="lists">
  {#each LISTS as [list, label] (list)}
    <Checks
      {label}
      options={offered(list)}
      chosen={columns[list] ?? []}
      onvalue={(chosen) => onvalue({ ...columns, [list]: chosen })}
    />
  {/each}
</div>

<style>
  .lists {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(240px, 1fr));
    gap: 8px 24px;
  }
</style>
