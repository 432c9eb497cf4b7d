<script lang="ts">
  import { paint } from '../../src-core/report/charts/palette';
  import type { Cell, Colour, Column } from '../../src-core/report/model';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import { app } from '../state/app.svelte';

  interface Props {
    /** The table's, to tell apart the pages of one owner in two tables. */
    title: string;
    columns: Column[];
    cells: Cell[];
    colour: Colour | undefined;
    /** The rows that it sums up. */
    folded: Cell[][] | undefined;
    isOpen: boolean;
    ontoggle: () => void;
  }
  const { title, columns, cells, colour, folded, isOpen, ontoggle }: Props = $props();
  const paging = new Paging(40, () => folded?.length ?? 0);
  const name = $derived(cells[0].text);
</script>

{#snippet swatch()}
  {#if colour !== undefined}<span class="swatch" style:background={paint(colour, app.theme)}></span>{/if}
{/snippet}

{#snippet figures(row: Cell[])}
  {#each row.slice(1) as { text }, k (k)}<td class:numeric={columns[k + 1].isNumeric}>{text}</td>{/each}
{/snippet}

<tr>
  <th scope="row" class:numeric={columns[0].isNumeric}>
    {#if folded}
      <button aria-expanded={isOpen} title="{isOpen ? 'Hide' : 'Show'} its plants" onclick={ontoggle}>
        {@render swatch()}<span class="name">{name}</span><span class="arrow"></span>
      </button>
    {:else}
      {@render swatch()}{name}
    {/if}
  </th>
  {@render figures(cells)}
</tr>
{#if folded && isOpen}
  {#each paging.rows as k (k)}
    <tr class="folded">
      <th scope="row">{folded[k][0].text}</th>
      {@render figures(folded[k])}
    </tr>
  {/each}
  {#if folded.length > paging.size}
    <tr class="folded"><td colspan={columns.length}><Pager what="{name} in {title}" {...paging.pager} /></td></tr>
  {/if}
{/if}

<style>
  .swatch {
    margin-right: 7px;
  }
  button {
    display: flex;
    align-items: center;
    max-width: 100%;
    min-height: 24px;
    margin-block: -3px;
    padding: 0 4px 0 0;
    border: 0;
    background: none;
    color: var(--accent);
    font: inherit;
    /* The cell cuts off what lies outside it. */
    outline-offset: -2px;
  }
  .name {
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .arrow {
    flex: none;
    width: 6px;
    height: 6px;
    margin-left: 6px;
    border: solid;
    border-width: 0 1.5px 1.5px 0;
    transform: rotate(-45deg);
  }
  [aria-expanded='true'] .arrow {
    transform: translate(2px, -2px) rotate(45deg);
  }
  .folded {
    color: var(--muted);
  }
  tr.folded > :first-child {
    text-indent: 26px;
  }
</style>
