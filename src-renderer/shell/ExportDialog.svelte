<script lang="ts" module>
  import type { CsvDialect } from '../../src-core/report/formats/csv';
  import type { PaperSize } from '../../src-core/report/formats/pdf-document';

  /** The last choices, for the next export. */
  const chosen = $state<{ paper?: PaperSize; dialect?: CsvDialect }>({});
</script>

<script lang="ts">
  import Dialog from '../controls/Dialog.svelte';
  import Select from '../controls/Select.svelte';
  import { exportReport } from '../state/actions';
  import { app } from '../state/app.svelte';

  const { format }: { format: 'csv' | 'pdf' } = $props();
  const paper = $derived(chosen.paper ?? (/[-_](US|CA|MX|PH|CL|CO)\b/.test(app.locale) ? 'Letter' : 'A4'));
  const dialect = $derived(chosen.dialect ?? 'comma');

  function confirm(): void {
    void exportReport(format === 'pdf' ? { format, paper } : { format, dialect });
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
    <p>One tidy table with a row for each figure, at full precision.</p>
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
