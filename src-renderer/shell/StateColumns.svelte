<script lang="ts">
  import type { ColumnChoices, ColumnUse } from '../../src-core/tables/state-columns';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Select from '../controls/Select.svelte';

  interface Props {
    headers: string[];
    /** As last read, one for each header. */
    uses: ColumnUse[];
    choices: ColumnChoices;
    onvalue: (choices: ColumnChoices) => void;
  }
  const { headers, uses, choices, onvalue }: Props = $props();
  const ROLES = [
    ['shock', 'A shock'],
    ['weight', 'The weight'],
    ['names', 'Names or times'],
    ['unused', 'Leave out'],
  ] as const;
  const paging = new Paging(12, () => uses.length);

  function choose(header: string, use: ColumnUse): void {
    const others = choices.filter(([own, { role }]) => own !== header && !(role === 'weight' && use.role === role));
    onvalue([...others, [header, use]]);
  }
</script>

<div class="columns">
  {#each paging.rows as k (k)}
    {@const header = headers[k]}
    {@const read = uses[k]}
    {@const chosen = choices.find(([own]) => own === header)?.[1]}
    {@const use = chosen ?? read}
    <div class="column" title={header}>
      <Select
        label={header}
        of="Column"
        value={use.role}
        options={ROLES}
        onvalue={(role) => {
          choose(header, role === 'shock' ? { role, name: '' } : { role });
        }}
      />
      {#if use.role === 'shock'}
        <input
          aria-label="Column: {header}: Name in formulas"
          value={use.name}
          placeholder={read.role === 'shock' ? read.name : ''}
          autocomplete="off"
          spellcheck="false"
          oninput={({ currentTarget }) => {
            choose(header, { role: 'shock', name: currentTarget.value.trim() });
          }}
        />
      {/if}
    </div>
  {/each}
</div>
<Pager what="columns" {...paging.pager} />

<style>
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(130px, 1fr));
    gap: 8px;
    align-items: start;
  }
  .column {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
  }
  .column :global(label) {
    overflow: hidden;
    text-overflow: ellipsis;
  }
</style>
