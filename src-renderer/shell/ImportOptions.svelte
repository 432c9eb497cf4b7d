<script lang="ts">
  import type { ImportPreview, ImportPurpose } from '../../src-core/jobs/imports';
  import type { Entry } from '../../src-core/scenario/schema';
  import { fieldWords, RARE_FIELDS } from '../../src-core/tables/fields';
  import type { TableOptions } from '../../src-core/tables/table';
  import { entryFromText } from '../../src-core/tables/typing';
  import Select from '../controls/Select.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import FitOptions from './FitOptions.svelte';
  import RouteOptions from './RouteOptions.svelte';
  import StateColumns from './StateColumns.svelte';

  interface Props {
    preview: ImportPreview;
    purpose: ImportPurpose;
    options: TableOptions;
    formulas: string[];
  }
  let { preview, formulas, purpose = $bindable(), options = $bindable() }: Props = $props();
  const FORMS = [
    ['linear', 'Linear'],
    ['isoelastic', 'Isoelastic'],
  ] as const;
  const LABELS: Record<string, string | undefined> = {
    marginal: 'Marginal cost',
    fixed: 'Fixed cost',
    slope: 'Cost slope',
    quantity: 'Output',
    seller: 'Owner',
    demandSlope: 'Slope',
    demand: 'Quantity',
    perUnit: 'Tax per unit',
    adValorem: 'Tax on the price',
  };
  /** A game's columns are the user's own names. */
  const isOfGame = $derived(purpose.type === 'table' || purpose.type === 'new-table');
  const labelOf = (field: string): string =>
    isOfGame ? field : (LABELS[field] ?? field[0].toUpperCase() + fieldWords(field).slice(1));
  let showsRare = $state(false);
  const fields = $derived(preview.matrix ? [] : Object.entries(preview.columns));
  const shown = $derived(
    fields.filter(
      ([field, header]) => showsRare || isOfGame || header !== '' || !RARE_FIELDS.some((rare) => rare === field),
    ),
  );
  const hasMargins = $derived(preview.columns.margin !== '' || preview.columns.marginal !== '');
  const marginsOr = (otherwise: string): string => (hasMargins ? 'from the margins' : otherwise);
  type Asked = [key: 'price' | 'elasticity' | 'total' | 'outsideShare' | 'nesting', label: string, placeholder: string];
  const ofMarket = $derived<Asked[]>([
    ['price', 'Observed price', 'required'],
    ['elasticity', 'Elasticity of demand', marginsOr('required')],
    ['total', 'Total output, for shares', '100'],
  ]);
  const ofProducts = $derived.by(() => {
    const { lacksOutsideShare, columns } = preview;
    const asked: Asked[] = [['elasticity', 'Elasticity of the market', lacksOutsideShare ? '' : marginsOr('required')]];
    if (lacksOutsideShare) asked.push(['outsideShare', 'Or the share who buy nothing', '']);
    if (columns.nest) asked.push(['nesting', 'Nesting, from 0 towards 1', '0']);
    if (columns.share) asked.push(['total', 'Total sales', 'optional']);
    return asked;
  });
  const headers = $derived(preview.headers.map((header) => [header, header] as const));

  /** Once one column is chosen, all are as shown, so that the reader stops guessing. A game would get empty cells by that. */
  function map(field: string, header: string): void {
    const others = Object.entries(isOfGame ? (options.columns ?? {}) : preview.columns).map(
      ([key, taken]): [string, string] => [key, taken === header ? '' : taken],
    );
    options = { ...options, columns: { ...Object.fromEntries(others), [field]: header } };
  }
</script>

<div class="columns">
  {#each shown as [field, header] (field)}
    <Select
      label={labelOf(field)}
      of="Column"
      value={header}
      options={[['', '(none)'], ...headers]}
      onvalue={(next) => {
        // A rare field stays in view when it is set to none.
        showsRare ||= RARE_FIELDS.some((rare) => rare === field);
        map(field, next);
      }}
    />
  {/each}
  {#if shown.length < fields.length}<button class="quiet" onclick={() => (showsRare = true)}>More columns</button>{/if}
  {#if purpose.type === 'shock'}
    <Select
      label="Column of values"
      value={options.columns?.values ?? ''}
      options={[['', 'The numeric column'], ...headers]}
      onvalue={(next) => {
        map('values', next);
      }}
    />
  {/if}
</div>

{#if purpose.type === 'calibrate'}
  {@const now = purpose}
  <div class="fields">
    {#each preview.form === 'logit' ? ofProducts : ofMarket as [key, label, placeholder] (key)}
      <label>
        <span class="hint">{label}</span><TextInput
          kind="entry"
          {placeholder}
          value={now[key]}
          read={(text) => entryFromText(text, [key])}
          onvalue={(value) => (purpose = { ...now, [key]: value as Entry })}
        />
      </label>
    {/each}
    <Select
      label="Form of demand"
      value={now.form ?? preview.form ?? 'linear'}
      options={[...FORMS, ['logit', preview.columns.nest ? 'Nested logit' : 'Logit']]}
      onvalue={(form) => {
        // Products and firms have different fields.
        if ((form === 'logit') !== (preview.form === 'logit')) options = { ...options, columns: undefined };
        purpose = { ...now, form };
      }}
    />
  </div>
{:else if purpose.type === 'routes'}
  {@const now = purpose}
  <RouteOptions {preview} bind:options reading={now.reading} onvalue={(reading) => (purpose = { ...now, reading })} />
{:else if purpose.type === 'states' && preview.uses}
  {@const now = purpose}
  <StateColumns
    headers={preview.headers}
    uses={preview.uses}
    choices={now.choices}
    onvalue={(choices) => (purpose = { ...now, choices })}
  />
{:else if purpose.type === 'fit'}
  {@const now = purpose}
  <FitOptions
    headers={preview.headers}
    {formulas}
    columns={now.columns}
    onvalue={(columns) => (purpose = { ...now, columns })}
  >
    <Select label="Form of demand" value={now.form} options={FORMS} onvalue={(form) => (purpose = { ...now, form })} />
  </FitOptions>
{/if}

<style>
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(130px, 1fr));
    gap: 8px;
  }
  .columns:not(:has(*)) {
    display: none;
  }
  button {
    align-self: end;
  }
  label {
    display: grid;
    flex: 14 1 14ch;
    gap: 2px;
  }
</style>
