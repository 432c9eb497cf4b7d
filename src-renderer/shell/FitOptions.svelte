<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { SeriesColumns } from '../../src-core/tables/series';
  import Checks from '../controls/Checks.svelte';
  import Select from '../controls/Select.svelte';

  interface Props {
    headers: string[];
    columns: SeriesColumns;
    onvalue: (columns: SeriesColumns) => void;
    /** Stands beside the choice of price and quantity. */
    children: Snippet;
  }
  const { headers, columns, onvalue, children }: Props = $props();
  const LISTS = [
    ['controls', 'Controls, which shift demand'],
    ['categories', 'Categories, with a dummy for each value'],
    ['instruments', 'Instruments, which shift only supply'],
  ] as const;

  let formulas = $state.raw<string[]>([]);
  let draft = $state('');
  const terms = $derived([...new Set([...headers, ...formulas])]);
  const choices = $derived(terms.map((term) => [term, term] as const));

  /** Each column has one part in the fit, and a formula cannot be a category. */
  function offered(list: (typeof LISTS)[number][0]): string[] {
    const elsewhere = LISTS.flatMap(([other]) => (other === list ? [] : (columns[other] ?? [])));
    const taken = [columns.price, columns.quantity, ...elsewhere];
    return (list === 'categories' ? headers : terms).filter((term) => !taken.includes(term));
  }

  function addFormula(event: SubmitEvent): void {
    event.preventDefault();
    formulas = [...formulas, draft.trim()];
    draft = '';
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
  <form onsubmit={addFormula}>
    <label>
      <span class="hint">New column from a formula</span>
      <input bind:value={draft} placeholder="price/cpi, or log(income)" autocomplete="off" spellcheck="false" />
    </label>
    <button disabled={draft.trim() === ''}>Add column</button>
  </form>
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
  form {
    display: flex;
    flex: 30 1 30ch;
    align-items: end;
    gap: 6px;
  }
  label {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
  }
  .lists {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(240px, 1fr));
    gap: 8px 24px;
  }
</style>
