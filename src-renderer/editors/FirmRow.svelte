<script lang="ts">
  import { withoutRow, type Behaviour } from '../../src-core/analysis/edits/behaviour';
  import { paint } from '../../src-core/report/charts/palette';

  import { valueAt } from '../../src-core/scenario/paths';
  import { costsIn, withCostRestated } from '../../src-core/scenario/restate-cost';
  import type { FirmSpec } from '../../src-core/scenario/schema';
  import type { Problem } from '../../src-core/support/errors';
  import { sum } from '../../src-core/support/numbers';
  import Faults from '../controls/Faults.svelte';
  import Field from '../controls/Field.svelte';
  import Remove from '../controls/Remove.svelte';
  import { app, fieldId, getForm, isWithin } from '../state/app.svelte';
  import { textFromEntry } from '../../src-core/tables/typing';
  import {
    cellPath,
    COLUMNS,
    cutCells,
    hasField,
    statedIn,
    wholeWidth,
    type ColumnKey,
    type FurtherKey,
  } from './firm-cells';
  import FirmSetting from './FirmSetting.svelte';
  import FoldToggle from './FoldToggle.svelte';

  interface Props {
    firms: FirmSpec[];
    row: number;
    /** These two are those of the row's owner. */
    behaviour: Behaviour;
    colour: number;
    columns: readonly ColumnKey[];
    /** Of the columns, in characters. */
    widths: number[];
    /** The settings that have no column. */
    folded: readonly FurtherKey[];
    isOpen: boolean;
    ontoggle: (isOpen: boolean) => void;
  }
  const { firms, row, behaviour, colour, columns, widths, folded, isOpen, ontoggle }: Props = $props();
  const form = getForm();
  /** These have their fields, and so their faults, in other panels. */
  const ELSEWHERE: unknown[] = ['risk', 'capacityCost'];
  const firm = $derived(firms[row]);
  const of = $derived(`Firm ${row + 1}`);
  const at = (...rest: string[]): (string | number)[] => ['firms', row, ...rest];
  const inFold = $derived(folded.filter((key) => hasField(firm, key)));
  /** What a column cuts short or a closed fold holds is said under its row, so that nothing bears on the answer unseen. */
  const summary = $derived(
    [...cutCells(firm, columns, widths), ...(isOpen ? [] : inFold)].flatMap(wordsFor).join(' · '),
  );

  const sourceOf = ({ path }: Problem): unknown => valueAt(form.document.scenario, path);
  const problems = $derived(
    form.problems
      .filter((problem) => isWithin(problem.path, at()) && !ELSEWHERE.includes(problem.path[2]))
      .flatMap((problem) => {
        const key = inFold.find((one) => isWithin(problem.path, at(...cellPath(one))));
        if (!key) return sourceOf(problem) === '' ? [] : [problem];
        // In an open fold a typed field shows its own faults.
        if (isOpen && key !== 'mayStayOut') return [];
        return [{ ...problem, message: `${COLUMNS[key].label}: ${problem.message}` }];
      }),
  );
  let toggle: { closeOnEscape: (event: KeyboardEvent) => void };

  function wordsFor(key: ColumnKey): string[] {
    if (key === 'marginal' && firm.cost.form === 'formula') return [`C(q) = ${textFromEntry(firm.cost.total)}`];
    const value = statedIn(firm, key);
    if (value === undefined) return [];
    return [value === true ? COLUMNS[key].label : `${COLUMNS[key].label} ${textFromEntry(value)}`];
  }

  function toggleFormula(): void {
    const { document } = form;
    const { cost } = firm;
    document.replace(withCostRestated(document.scenario, row));
    if (cost.form === 'formula' && cost.total !== '' && !costsIn(document.scenario, cost.total))
      app.notify({
        tone: 'done',
        title: 'The three costs cannot state that formula. It is kept, and a tick brings it back',
      });
  }
</script>

<tr data-row={row}>
  {#each columns as key, k (key)}
    {#if hasField(firm, key)}
      <td data-column={key} style:--whole="{Math.min(wholeWidth(firm, key), sum(widths.slice(k)) - 1)}ch">
        {#if key === 'name'}<span class="swatch" style:background={paint(colour, app.theme)}></span>{/if}
        <FirmSetting {firms} {row} {key} {behaviour} isCell />
      </td>
    {:else if key === 'marginal'}
      <td colspan={columns.filter((one) => cellPath(one)[0] === 'cost').length}>
        <div class="formula">
          <span class="hint">C(q) =</span>
          <Field path={at('cost', 'total')} label="Total cost of output q" {of} isCell />
        </div>
      </td>
    {:else if key === 'conduct'}
      <td></td>
    {/if}
  {/each}
  <td class="tools">
    <FoldToggle bind:this={toggle} label="More settings" {of} {isOpen} {ontoggle} /><Remove
      what={firm.name}
      onclick={() => form.document.set(['firms'], withoutRow(firms, row))}
    />
  </td>
</tr>
{#if isOpen || summary || problems.length > 0}
  <tr data-row={row}>
    <td colspan={columns.length + 1}>
      {#if summary}<p class="hint summary">{summary}</p>{/if}
      <Faults id="{fieldId(at())}-faults" {problems} source={sourceOf} />
      {#if isOpen}
        <!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
        <div
          class="fold"
          role="group"
          aria-label="More settings of {firm.name}"
          onkeydown={(event) => toggle.closeOnEscape(event)}
        >
          {#each inFold as key (key)}
            <div data-column={key} title={COLUMNS[key].meaning}><FirmSetting {firms} {row} {key} {behaviour} /></div>
          {/each}
          <label>
            <input
              type="checkbox"
              aria-label="{of}: Write the total cost as a formula in q"
              checked={firm.cost.form === 'formula'}
              onchange={toggleFormula}
            />
            Write the total cost as a formula in q
          </label>
          <p class="hint">
            {#if firm.cost.form !== 'formula'}Cost = fixed + marginal·q + slope·q²/2.{/if}
            {#if !columns.includes('location')}A firm that may stay out pays its fixed cost only if it comes in.{/if}
            {#if inFold.includes('conduct')}Conduct runs from 0, a price taker, to 1, Cournot.{/if}
            {#if inFold.includes('emissions')}Emissions are for each unit of output.{/if}
          </p>
        </div>
      {/if}
    </td>
  </tr>
{/if}

<style>
  tr td:first-child {
    position: relative;
    padding-left: 15px;
  }
  .swatch {
    position: absolute;
    top: 11px;
    left: 0;
  }
  /* A text that its column cuts short opens over the next cells while it is edited. */
  td[data-column] :global(input:not([type]):focus) {
    position: relative;
    z-index: 1;
    min-width: var(--whole);
  }
  td :global(select) {
    padding-inline: 0;
  }

  .formula {
    display: flex;
    gap: 4px;
    align-items: center;
    white-space: nowrap;
  }
  .summary {
    padding: 0 5px 3px;
    overflow-wrap: anywhere;
  }
  .fold {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(102px, 1fr));
    gap: 6px 8px;
    margin: 2px 0 6px;
    padding: 8px 10px;
    border: 1px solid var(--line);
    border-radius: 4px;
    background: var(--paper);
  }
  /* In line with the inputs beside it, below their labels. */
  .fold [data-column='mayStayOut'] {
    padding-top: 20px;
  }
  label {
    display: flex;
    gap: 3px;
    align-items: center;
  }
  .fold > :is(label, p) {
    grid-column: 1 / -1;
  }
</style>
