<script lang="ts">
  import { withValue } from '../../src-core/scenario/paths';
  import type { Entry } from '../../src-core/scenario/schema';
  import { evenedOut, rowCountOf, withoutRow, type StatesSpec } from '../../src-core/scenario/state-tables';
  import type { Path } from '../../src-core/support/errors';
  import FindRow from '../controls/FindRow.svelte';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Remove from '../controls/Remove.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import { fieldId, getForm, isWithin } from '../state/app.svelte';

  interface Props {
    states: StatesSpec;
    /** The places of its columns among the shocks. */
    members: number[];
    /** The columns in view. */
    shown: number[];
    onchange: (states: StatesSpec, key?: string) => void;
  }
  const { states, members, shown, onchange }: Props = $props();
  const form = getForm();
  const rowCount = $derived(rowCountOf(states));
  const paging = new Paging(12, () => rowCount);

  let counted: number | undefined;
  $effect(() => {
    if (counted !== undefined && rowCount === counted + 1) paging.show(counted);
    counted = rowCount;
  });

  interface Column {
    heading: string;
    entries: Entry[];
    /** Where the list is in the table, and in the scenario. */
    place: Path;
    path: Path;
    kind: 'text' | 'entry';
  }
  const columns = $derived.by((): Column[] => {
    const { label, rowNames, probabilities } = states;
    const all: (Column | undefined)[] = [
      rowNames && {
        heading: 'Name',
        entries: rowNames,
        place: ['rowNames'],
        path: ['stateNames', label],
        kind: 'text',
      },
      probabilities && {
        heading: 'Probability',
        entries: probabilities,
        place: ['probabilities'],
        path: ['shocks', members[0], 'probabilities'],
        kind: 'entry',
      },
      ...shown.map((k): Column => ({
        heading: states.columns[k].name,
        entries: states.columns[k].values,
        place: ['columns', k, 'values'],
        path: ['shocks', members[k], 'values'],
        kind: 'entry',
      })),
    ];
    return all.filter((column) => column !== undefined);
  });
  /** In characters: room for a time stamp, or for a number. */
  const widthOf = ({ kind, entries }: Column): number =>
    kind === 'text' ? Math.min(22, Math.max(9, String(entries[0]).length + 2)) : 9;
  const width = $derived(columns.reduce((total, column) => total + widthOf(column), 0));

  function rowOf(text: string): number {
    if (/^\d+$/.test(text) && Number(text) <= rowCount) return Number(text) - 1;
    return states.rowNames?.findIndex((name) => name.toLowerCase().includes(text)) ?? -1;
  }
</script>

<div class="scroller">
  <table aria-label="Rows of {states.label}" style:min-width={`calc(${width + 5}ch + 28px)`}>
    <thead>
      <tr>
        <th scope="col" style:width="5ch"><span>Row</span></th>
        {#each columns as column, k (k)}
          <th scope="col" style:width={`${widthOf(column)}ch`}><span>{column.heading}</span></th>
        {/each}
        <td class="tools"></td>
      </tr>
    </thead>
    <tbody>
      {#each paging.rows as row (row)}
        <tr>
          <th scope="row"><span>{row + 1}</span></th>
          {#each columns as { heading, entries, place, path, kind }, k (k)}
            <td>
              <TextInput
                id={fieldId([...path, row])}
                {kind}
                value={entries.at(row)}
                placeholder="required"
                aria-label="Table {states.label}, row {row + 1}: {heading}"
                aria-invalid={form.problems.some((problem) => isWithin(problem.path, [...path, row]))}
                onvalue={(value) => {
                  onchange(withValue(evenedOut(states), [...place, row], value), [...place, row].join());
                }}
              />
            </td>
          {/each}
          <td>
            {#if rowCount > 1}
              <Remove
                what="row {row + 1} of {states.label}"
                onclick={() => {
                  onchange(withoutRow(states, row));
                }}
              />
            {/if}
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
</div>
{#if rowCount > paging.size}
  <div class="row">
    <Pager what="rows of {states.label}" {...paging.pager} />
    <FindRow label="Find a row of {states.label}" placeholder="Find a row" {rowOf} show={paging.show} />
  </div>
{/if}

<style>
  .scroller {
    overflow-x: auto;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th {
    overflow: hidden;
    color: var(--muted);
    font-weight: 400;
    text-align: left;
    text-overflow: ellipsis;
  }
  th,
  td {
    padding: 1px 2px;
  }
  span {
    font-size: var(--small);
  }
  .tools {
    width: 28px;
  }
</style>
