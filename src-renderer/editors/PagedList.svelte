<script lang="ts">
  import type { Snippet } from 'svelte';
  import { focusField, offerPages } from '../controls/focus';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm } from '../state/app.svelte';

  interface Props {
    /** The list's key in the scenario. */
    list: string;
    what: string;
    count: number;
    fresh: () => unknown;
    fields: Snippet<[row: number]>;
    below?: Snippet<[row: number]>;
  }
  const { list, what, count, fresh, fields, below }: Props = $props();
  const form = getForm();
  const paging = new Paging(10, () => count);
  $effect(() => offerPages(list, paging.show));

  function add(): void {
    form.document.append([list], fresh());
    void focusField([list, count - 1]);
  }
</script>

{#each paging.rows as row (row)}
  <div>
    <div class="fields">
      {@render fields(row)}
      <Remove
        what="{what} {row + 1}"
        onclick={() => {
          form.document.set([list, row], undefined);
        }}
      />
    </div>
    {@render below?.(row)}
  </div>
{/each}
<PlaceFaults path={[list]} />
<div class="row">
  <button onclick={add}>Add {what}</button>
  <Pager what={list} {...paging.pager} />
</div>

<style>
  .fields {
    flex-wrap: nowrap;
  }
</style>
