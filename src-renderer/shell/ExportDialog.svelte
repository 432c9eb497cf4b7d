<script lang="ts" module>
  import type { CsvDialect } from '../../src-core/report/formats/csv';
  import type { PaperSize } from '../../src-core/report/formats/pdf-document';

  /** The last choices, for the next export. */
  const chosen = $state<{ paper?: PaperSize; dialect?: CsvDialect }>({});
</script>

<script lang="ts">
  import { outlineOf } from '../../src-core/scenario/kinds';
  import Dialog from '../controls/Dialog.svelte';
  import Select from '../controls/Select.svelte';
  import { exportReport, exportStates } from '../state/actions';
  import { app } from '../state/app.svelte';

  const { format }: { format: 'csv' | 'pdf' } = $props();
  const paper = $derived(chosen.paper ?? (/[-_](US|CA|MX|PH|CL|CO)\b/.test(app.locale) ? 'Letter' : 'A4'));
  const dialect = $derived(chosen.dialect ?? (app.decimalMark === 'comma' ? 'semicolon' : 'comma'));
  const shocks = $derived((app.document && outlineOf(app.document.scenario).market?.shocks) ?? []);
  const hasStates = $derived(shocks.length > 0 && shocks.every((shock) => 'values' in shock));
  let content = $state<'report' | 'states'>('report');

  function confirm(): void {
    if (content === 'states') void exportStates(dialect);
    else void exportReport(format === 'pdf' ? { format, paper } : { format, dialect });
    app.overlay = undefined;
  }
</script>

<Dialog title="Export {format.toUpperCase()}">
  {#if format === 'pdf'}
    <p>The finding, the assumptions, every table and chart, and your saved sweeps and comparisons.</p>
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
      {content === 'states'
        ? "A row for each state, with its shocks, the price, and each firm's output and profit."
        : 'One tidy table with a row for each figure, at full precision.'}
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
  {#snippet actions()}<button class="primary" onclick={confirm}>Export</button>{/snippet}
</Dialog>
