<script lang="ts" module>
  import { recordsIn } from '../../src-core/analysis/from-data';
  import type { CsvDialect } from '../../src-core/report/formats/csv';
  import type { PaperSize } from '../../src-core/report/formats/pdf-document';
  import { PART_TITLES, partOf, type Part } from '../../src-core/report/parts';

  /** The last choices, for the next export. */
  const chosen = $state<{ paper?: PaperSize; dialect?: CsvDialect; leftOut: Part[]; everyRow: boolean }>({
    leftOut: [],
    everyRow: false,
  });
</script>

<script lang="ts">
  import { MOST_LINES } from '../../src-core/report/abridged';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import type { Scenario } from '../../src-core/scenario/schema';
  import Checks from '../controls/Checks.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import Select from '../controls/Select.svelte';
  import { viewOf } from '../kinds';
  import { exportAnswer } from '../state/exports';
  import { app } from '../state/app.svelte';

  const { format }: { format: 'csv' | 'pdf' } = $props();
  const paper = $derived(chosen.paper ?? (/[-_](US|CA|MX|PH|CL|CO)\b/.test(app.locale) ? 'Letter' : 'A4'));
  const dialect = $derived(chosen.dialect ?? (app.decimalMark === 'comma' ? 'semicolon' : 'comma'));
  const { kind, shocks = [] } = $derived<Partial<Scenario>>(app.document?.scenario ?? {});
  const isListed = $derived(shocks.every((shock) => 'values' in shock));
  const hasStates = $derived(shocks.length > 0 && (kind === 'game' || (kind !== 'program' && isListed)));
  let content = $state<'report' | 'states'>('report');
  const offered = $derived(app.document ? partsOf(app.document.scenario) : []);
  const kept = $derived(offered.filter(({ id }) => !chosen.leftOut.includes(id)));
  const isLarge = $derived(app.document !== undefined && mostRowsOf(app.document.scenario) > MOST_LINES);
  const isEmpty = $derived(format === 'pdf' && kept.length === 0);

  /** A network's firms may each have a row in every market. */
  function mostRowsOf(scenario: Scenario): number {
    const tables = scenario.kind === 'game' ? Object.values(scenario.tables ?? {}) : [];
    if (scenario.kind !== 'network')
      return Math.max(...[outlineOf(scenario).decisions, ...tables].map(({ length }) => length));
    return Math.max(scenario.firms.length * scenario.markets.length, scenario.routes?.length ?? 0);
  }

  function partsOf(scenario: Scenario): { id: Part; title: string }[] {
    const { sweeps = [], optimizations = [], tornado, comparisons = [] } = scenario;
    const part = (id: Part): { id: Part; title: string } => ({ id, title: PART_TITLES[id] });
    return [
      part('summary'),
      part('assumptions'),
      ...(recordsIn(scenario).length > 0 ? [part('data')] : []),
      ...viewOf(scenario)
        .tabs(scenario)
        .map(({ id, title }) => ({ id: partOf(id), title })),
      ...(sweeps.length + optimizations.length > 0 || tornado ? [part('what-if')] : []),
      ...(comparisons.length > 0 ? [part('compare')] : []),
      part('appendix'),
    ];
  }

  function confirm(): void {
    void exportAnswer(
      format === 'pdf'
        ? { format, paper, sections: kept.map(({ id }) => id), everyRow: isLarge && chosen.everyRow }
        : { format: content === 'states' ? 'states.csv' : format, dialect },
    );
    app.overlay = undefined;
  }
</script>

<Dialog title="Export {format.toUpperCase()}">
  {#if format === 'pdf'}
    <p>A summary on one page, and then the details. The answer and any warning about it are always printed.</p>
    <Checks
      label="Sections"
      options={offered.map(({ title }) => title)}
      chosen={kept.map(({ title }) => title)}
      onvalue={(titles) =>
        (chosen.leftOut = offered.filter(({ title }) => !titles.includes(title)).map(({ id }) => id))}
    />
    {#if isEmpty}<p class="hint" role="alert">Choose at least one section.</p>{/if}
    {#if isLarge}
      <label><input type="checkbox" bind:checked={chosen.everyRow} /> List every row of long tables</label>
    {/if}
    <Select
      label="Paper"
      value={paper}
      options={[
        ['A4', 'A4'],
        ['Letter', 'Letter'],
      ]}
      onvalue={(next) => (chosen.paper = next)}
    />
  {:else}
    <p>
      {#if content === 'report'}
        One tidy table with a row for each figure, at full precision.
      {:else if kind === 'game'}
        A row for each {isListed ? 'state' : 'state of a sample'}, with its probability, shocks, variables and figures.
        If not all of those fit, the one on the Risk tab comes first.
      {:else}
        A row for each state, with its shocks, prices, and each firm's output and profit.
      {/if}
    </p>
    {#if hasStates}
      <Select
        label="Content"
        value={content}
        options={[
          ['report', 'The report'],
          ['states', 'Every state'],
        ]}
        onvalue={(next) => (content = next)}
      />
    {/if}
    <Select
      label="Style"
      value={dialect}
      options={[
        ['comma', 'Commas and decimal points (R, pandas, Stata)'],
        ['semicolon', 'Semicolons and decimal commas'],
      ]}
      onvalue={(next) => (chosen.dialect = next)}
    />
  {/if}
  {#snippet actions()}<button class="primary" disabled={isEmpty} onclick={confirm}>Export</button>{/snippet}
</Dialog>
