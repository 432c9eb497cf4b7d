<script lang="ts">
  import { formulaInColumns } from '../../src-core/tables/columns';
  import Remove from '../controls/Remove.svelte';

  let { example, formulas = $bindable() }: { example: string; formulas: string[] } = $props();
  let draft = $state('');

  function add(event: SubmitEvent): void {
    event.preventDefault();
    formulas = [...new Set([...formulas, formulaInColumns(draft)])];
    draft = '';
  }
</script>

<form onsubmit={add}>
  <label>
    <span class="hint">New column from a formula</span>
    <input bind:value={draft} placeholder={example} autocomplete="off" spellcheck="false" />
  </label>
  <button disabled={draft.trim() === ''}>Add column</button>
</form>
{#if formulas.length > 0}
  <div class="row">
    {#each formulas as formula (formula)}
      <span>
        {formula}
        <Remove what="the column {formula}" onclick={() => (formulas = formulas.filter((one) => one !== formula))} />
      </span>
    {/each}
  </div>
{/if}

<style>
  .row {
    flex: 1 1 100%;
  }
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
</style>
