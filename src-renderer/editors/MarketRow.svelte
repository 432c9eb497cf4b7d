<script lang="ts">
  import { withMarketRenamed } from '../../src-core/analysis/edits/rename-place';
  import type { DemandSpec, DestinationSpec, NetworkScenario } from '../../src-core/scenario/schema';
  import Field from '../controls/Field.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm, isWithin } from '../state/app.svelte';

  import { demandInBrief, fieldsOf, wayOf } from './demand-cells';
  import DemandFields from './DemandFields.svelte';
  import FoldToggle from './FoldToggle.svelte';
  import NameField from './NameField.svelte';
  import { TAXES } from './network-paste';
  import RowFaults from './RowFaults.svelte';

  interface Props {
    market: DestinationSpec;
    row: number;
    /** The demand whose fields the columns are. */
    usual: DemandSpec;
    isOpen: boolean;
    ontoggle: (isOpen: boolean) => void;
    onremove: () => void;
  }
  const { market, row, usual, isOpen, ontoggle, onremove }: Props = $props();
  const form = getForm();
  const of = $derived(`Market ${row + 1}`);
  const at = (...rest: string[]): (string | number)[] => ['markets', row, ...rest];
  const columns = $derived(Object.entries(fieldsOf(usual)));
  const span = $derived(columns.length + 4);
  const { demand } = $derived(market);
  // In an open fold the demand's fields show their own faults.
  const problems = $derived(
    form.problems.filter(({ path }) => isWithin(path, at()) && !(isOpen && isWithin(path, at('demand')))),
  );
  const summary = $derived(demandInBrief(demand));
  let toggle: { closeOnEscape: (event: KeyboardEvent) => void };
</script>

<tr data-row={row}>
  <td data-column="name">
    <NameField
      path={at('name')}
      name={market.name}
      label="Name"
      {of}
      isCell
      rename={(start, name) => withMarketRenamed(start as NetworkScenario, row, name)}
    />
  </td>
  {#if !isOpen && wayOf(demand) === wayOf(usual)}
    {#each columns as [key, label] (key)}
      <td data-column={key}><Field path={at('demand', key)} {label} {of} isCell /></td>
    {/each}
  {:else}
    <td colspan={columns.length}><p class="hint summary" title={summary}>{summary}</p></td>
  {/if}
  {#each Object.entries(TAXES) as [key, label] (key)}
    <td data-column={key}>
      <Field path={at('tax', key)} {label} {of} empty={key === 'perUnit' ? '0' : '0%'} isCell />
    </td>
  {/each}
  <td class="tools">
    <FoldToggle bind:this={toggle} label="Form of demand" {of} {isOpen} {ontoggle} /><Remove
      what="the market {market.name}"
      onclick={onremove}
    />
  </td>
</tr>
<RowFaults path={at()} {problems} {span} />
{#if isOpen}
  <tr>
    <td colspan={span}>
      <!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
      <div
        class="stack fold"
        role="group"
        aria-label="Demand in {market.name}"
        onkeydown={(event) => toggle.closeOnEscape(event)}
      >
        <DemandFields {demand} path={at('demand')} {of} />
      </div>
    </td>
  </tr>
{/if}

<style>
  .summary {
    overflow: hidden;
    padding: 0 5px;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .fold {
    gap: 6px;
    margin: 2px 0 6px;
    padding: 8px 10px;
    border: 1px solid var(--line);
    border-radius: 4px;
    background: var(--paper);
  }
</style>
