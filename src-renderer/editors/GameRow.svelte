<script lang="ts">
  import { cellOf, rowsOf } from '../../src-core/scenario/rows';
  import type { Entry, GameScenario } from '../../src-core/scenario/schema';
  import { withCell } from '../../src-core/scenario/table-edits';
  import { pathText } from '../../src-core/support/errors';
  import { isFormulaColumn, labelTest } from '../../src-core/tables/game-cells';
  import Field from '../controls/Field.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm, isWithin } from '../state/app.svelte';
  import { withRowNamed } from './game-names';
  import NameField from './NameField.svelte';
  import RowFaults from './RowFaults.svelte';

  interface Props {
    game: GameScenario;
    table: string;
    row: number;
    /** Those in view. */
    columns: string[];
    isNumbered: boolean;
    onremove: () => void;
  }
  const { game, table, row, columns, isNumbered, onremove }: Props = $props();
  const form = getForm();
  const path = $derived(['tables', table, row]);
  const of = $derived(`${table}, row ${row + 1}`);
  const problems = $derived(form.problems.filter((problem) => isWithin(problem.path, path)));

  function type(column: string, entry: Entry): void {
    form.document.type([], withCell(game, table, row, column, entry), pathText([...path, column]));
  }
</script>

<tr data-row={row}>
  {#if isNumbered}<th scope="row" class="hint">{row + 1}</th>{/if}
  {#each columns as column, k (k)}
    <td data-column={column}>
      {#if column === 'name'}
        <NameField
          path={[...path, column]}
          name={String(cellOf(rowsOf(game, table)[row], column))}
          label={column}
          {of}
          isCell
          rename={(start, name) => withRowNamed(start as GameScenario, table, row, name)}
        />
      {:else}
        <Field
          path={[...path, column]}
          label={column}
          {of}
          empty={isFormulaColumn(game, table, column) ? 'none' : ''}
          isCell
          isLabel={labelTest(game, table, column)}
          onvalue={(entry = '') => type(column, entry as Entry)}
        />
      {/if}
    </td>
  {/each}
  <td><Remove what="row {row + 1} of {table}" onclick={onremove} /></td>
</tr>
<RowFaults {path} {problems} span={columns.length + Number(isNumbered) + 1} />

<style>
  th {
    padding: 0 6px 0 0;
    font-weight: 400;
    text-align: right;
  }
</style>
