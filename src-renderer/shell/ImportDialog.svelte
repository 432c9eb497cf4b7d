<script lang="ts" module>
  /** The reader's messages name command-line flags, where this dialog has controls. */
  function inDialogWords(message: string): string {
    return message
      .replace(/ \((or )?--("[^"]*"|[^)])*\)/g, '')
      .replace(/use --column "[^=]*=(\[.*)"\.$/, 'add a column from the formula $1, and choose it above.')
      .replace(/(with|use) --column .*$/, (_, word: string) => (word === 'use' ? 'choose it above.' : 'above.'));
  }
</script>

<script lang="ts">
  import { untrack } from 'svelte';
  import { messageOf } from '../../src-core/support/errors';
  import { marked } from '../../src-core/support/notation';
  import type { ImportPurpose } from '../../src-core/jobs/imports';
  import { requireReadableSize } from '../../src-core/scenario/file';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import type { TableOptions } from '../../src-core/tables/table';
  import Dialog from '../controls/Dialog.svelte';
  import Select from '../controls/Select.svelte';
  import { starterMarket } from '../examples';
  import Blocks from '../results/Blocks.svelte';
  import TaskStatus from '../results/TaskStatus.svelte';
  import { begin } from '../state/actions';
  import { app } from '../state/app.svelte';
  import { appliesTo, likeliestUse, ROUTES, usesOfTable } from '../state/table-uses';
  import { Task } from '../state/task.svelte';
  import FormulaColumns from './FormulaColumns.svelte';
  import ImportOptions from './ImportOptions.svelte';
  import ReadingOptions from './ReadingOptions.svelte';
  import RowChoices from './RowChoices.svelte';
  import TablePreview from './TablePreview.svelte';

  /** Without a `first` purpose, the user chooses one. */
  const { first, given }: { first: ImportPurpose | undefined; given?: File | string } = $props();
  const WORDS: Record<ImportPurpose['type'], [title: string, wanted: string, action: string]> = {
    firms: [
      'Import firms',
      'A row for each firm, with its name and marginal cost. Role, slope, fixed cost, capacity, owner, count, conduct and “may stay out” may be there too.',
      'Replace the firms',
    ],
    markets: [
      'Import markets',
      'A row for each market, with its name and its demand: an intercept and a slope, or a price, a quantity and the elasticity there. A form, a tax per unit and an ad valorem tax may be there too.',
      'Replace the markets',
    ],
    routes: [
      'Import routes',
      'A list with the columns from and to, and any of cost, tariff and capacity. Or a matrix with a row for each origin and a column for each destination, where a blank cost is no route.',
      'Use these routes',
    ],
    table: [
      'Import rows',
      'A header with the names of the columns, and then the rows. They replace the whole table.',
      'Replace the rows',
    ],
    'new-table': [
      'Import a new table',
      'A header with the names of the columns, and then the rows. The rules know a row by its “name”, or else by its number.',
      'Add the table',
    ],
    shock: ["Import a shock's values", 'A column of equally likely values.', 'Use these values'],
    states: [
      'Import a table of states',
      'A row for each state, such as an hour or a case, and a column for each shock. A column of weights (hours or probabilities) and one of names or times may be there too. Shocks with the same names are replaced.',
      'Use these states',
    ],
    calibrate: [
      'Calibrate from an observed market',
      'A row for each firm, with its name and its output or share. Role (leader, follower or price taker), conduct, owner, count and slope may be there too. One firm’s margin or marginal cost can stand in for the elasticity. For brands, give each its owner, price and share, and at least one margin.',
      'Create the market',
    ],
    fit: ['Fit demand to data', 'A row for each observation, with a price and a quantity.', 'Use as demand'],
  };
  const FORMULA_EXAMPLES: Partial<Record<ImportPurpose['type'], string>> = {
    firms: 'fuel*heat_rate/1000 + vom',
    routes: 'distance/20',
    fit: 'price/cpi, or log(income)',
  };
  const ENCODINGS = [
    'windows-1252',
    'windows-1250',
    'windows-1251',
    'windows-1253',
    'macintosh',
    'shift_jis',
    'gb18030',
    'euc-kr',
  ].map((name) => [name, name] as const);

  // svelte-ignore state_referenced_locally
  let purpose = $state.raw<ImportPurpose>(first ?? usesOfTable(app.document?.scenario, [], '')[0].purpose);
  let use = $state<string>();
  /** Until the user chooses, each new table gets a guess of its own. */
  let isChosen = false;
  let guessedFor: typeof source | undefined;
  let options = $state.raw<TableOptions>({});
  let formulas = $state.raw<string[]>([]);
  let source = $state.raw<Uint8Array | string>('');
  let loaded = $state({ name: '', fault: '' });
  let picker: HTMLInputElement;
  const task = new Task('errand', 'import');
  const [title, wanted, action] = $derived(WORDS[purpose.type]);
  const present = $derived(app.document?.scenario);
  const isNetwork = $derived(present !== undefined && outlineOf(present).network !== undefined);
  const startsMarket = $derived(!appliesTo(purpose, present));
  const scenario = $derived(startsMarket ? starterMarket() : present);
  const read = $derived(source.length > 0 && !task.setback ? task.value : undefined);
  const stem = $derived(loaded.name.replace(/\.[^.]*$/, ''));
  const uses = $derived(usesOfTable(present, read?.headers ?? [], stem));
  const preview = $derived(first || use ? read : undefined);
  /** A choice of rows that leaves none has no preview, and must stay in view to be undone. */
  const rowsOf = $derived(
    preview ?? (source.length > 0 && (options.where ?? options.unstack) ? task.value : undefined),
  );
  const fault = $derived(
    loaded.fault || (source.length > 0 ? (task.problems.at(0)?.message ?? preview?.error) : undefined),
  );

  async function load(from: File | string | null | undefined): Promise<void> {
    if (from === undefined || from === null) return;
    loaded = { name: typeof from === 'string' ? '' : from.name, fault: '' };
    [options, formulas] = [{}, []];
    if (purpose.type === 'states') purpose = { ...purpose, choices: [], label: stem };
    if (purpose.type === 'new-table') purpose = { ...purpose, label: stem };
    if (purpose.type === 'routes') purpose = ROUTES;
    try {
      if (typeof from !== 'string') requireReadableSize(from.size);
      source = typeof from === 'string' ? from : new Uint8Array(await from.arrayBuffer());
      if (typeof from !== 'string' && from.size === 0) loaded.fault = 'The file is empty.';
    } catch (error) {
      source = '';
      loaded.fault = messageOf(error);
    }
  }
  $effect(() => void untrack(() => load(given)));
  $effect(() => {
    const input = { source, options, formulas, purpose, scenario };
    if (source.length > 0)
      untrack(() => {
        task.request(input);
      });
  });
  $effect(() => () => {
    task.cancel();
  });

  function choose(id: string): void {
    use = id;
    purpose = uses.find((one) => one.id === id)?.purpose ?? purpose;
    // Columns chosen for one use mean nothing to another.
    options = { ...options, columns: undefined, unstack: undefined };
  }
  $effect(() => {
    if (first || !read || task.isRunning || isChosen || guessedFor === source) return;
    guessedFor = source;
    untrack(() => choose(likeliestUse(present, read.headers)));
  });

  function onchange(): void {
    const file = picker.files?.item(0);
    // Or choosing the same file again, once it is corrected, would be no change.
    picker.value = '';
    void load(file);
  }

  function ondrop(event: DragEvent): void {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void load(event.dataTransfer.files.item(0));
  }

  function confirm(): void {
    if (!preview?.scenario) return;
    if (startsMarket) void begin(preview.scenario, true);
    else {
      app.document?.replace(preview.scenario);
      app.overlay = undefined;
    }
  }
</script>

<svelte:body {ondrop} />

<Dialog title={first?.type === 'table' ? `${title} into ${first.name}` : first ? title : 'Import a table'} isWide>
  {#if !first}
    <Select
      label="Use the table as"
      value={use ?? uses[0].id}
      options={uses.map(({ id, label }) => [id, label] as const)}
      onvalue={(id) => {
        isChosen = true;
        choose(id);
      }}
    />
  {/if}
  <p>
    {wanted}
    {#if isNetwork && purpose.type === 'firms'}In a network, each needs its location too.{/if}
    {#if isNetwork && purpose.type === 'fit'}A fit gives the demand of a single market, and cannot change a network.{/if}
    {#if startsMarket && purpose.type !== 'calibrate'}This starts a new market, whose other figures are made up for you
      to replace.{/if}
  </p>
  <div class="row">
    <button
      onclick={() => {
        picker.click();
      }}
    >
      Choose a file…
    </button>
    <input bind:this={picker} type="file" accept=".csv,.tsv,.txt,.xlsx,.dta" hidden {onchange} />
    <span class="hint">{loaded.name || 'CSV, TSV, xlsx or Stata'}</span>
    {#if options.encoding ?? [fault, ...(preview?.notes ?? [])].some((text) => text?.includes('--encoding'))}
      <Select
        label="Encoding"
        value={options.encoding ?? ''}
        options={[['', 'Automatic'], ...ENCODINGS]}
        onvalue={(name) => (options = { ...options, encoding: name || undefined })}
      />
    {/if}
  </div>
  {#if typeof source === 'string'}
    <textarea
      aria-label="Pasted cells"
      placeholder="Or paste cells from a spreadsheet here, with their header"
      rows={source ? 3 : 8}
      value={source}
      oninput={({ currentTarget }) => (source = currentTarget.value)}></textarea>
  {/if}

  {#if preview}
    <TablePreview {preview} />
    <ReadingOptions {preview} isSeries={['fit', 'shock', 'states'].includes(purpose.type)} bind:options />
  {/if}
  {#if rowsOf}
    <RowChoices preview={rowsOf} canUnstack={['shock', 'states'].includes(purpose.type)} bind:options>
      {#if !rowsOf.matrix}
        <FormulaColumns example={FORMULA_EXAMPLES[purpose.type] ?? '[Column A] - [Column B]'} bind:formulas />
      {/if}
    </RowChoices>
  {/if}
  {#if preview}
    <ImportOptions {preview} {formulas} bind:purpose bind:options />
    {#if preview.question}
      {@const { place, written, readings } = preview.question}
      <div class="callout row" role="alert">
        <p class="spacer">{place}: what does “{written}” mean?</p>
        {#each ['point', 'comma'] as const as decimal (decimal)}
          <button onclick={() => (options = { ...options, decimal })}>
            {Number.isInteger(readings[decimal])
              ? readings[decimal]
              : `${marked(String(readings[decimal]))} (a decimal)`}
          </button>
        {/each}
      </div>
    {/if}
  {/if}
  <TaskStatus {task} />
  {#if fault}<p class="callout error" role="alert">{inDialogWords(fault)}</p>{/if}
  {#if preview}
    {#if preview.notes.length > 0}
      <ul class="callout" aria-label="How the table was read">
        {#each preview.notes as note, k (k)}<li>{inDialogWords(note)}</li>{/each}
      </ul>
    {/if}
    {#each preview.warnings as warning, k (k)}<p class="callout">{inDialogWords(warning)}</p>{/each}
    <Blocks blocks={preview.blocks} isStale={task.isStale} />
  {/if}
  {#snippet actions()}<button class="primary" disabled={!preview?.scenario || task.isRunning} onclick={confirm}>
      {action}
    </button>{/snippet}
</Dialog>

<style>
  ul {
    margin: 0;
    padding-left: 28px;
    font-size: var(--small);
  }
</style>
