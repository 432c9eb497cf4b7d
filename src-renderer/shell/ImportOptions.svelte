<script lang="ts">
  import type { ImportPreview, ImportPurpose } from '../../src-core/jobs/imports';
  import type { Entry } from '../../src-core/scenario/schema';
  import type { TableOptions } from '../../src-core/tables/table';
  import Checks from '../controls/Checks.svelte';
  import Select from '../controls/Select.svelte';
  import TextInput from '../controls/TextInput.svelte';

  interface Props {
    preview: ImportPreview;
    purpose: ImportPurpose;
    options: TableOptions;
  }
  let { preview, purpose = $bindable(), options = $bindable() }: Props = $props();
  const FORMS = [
    ['linear', 'Linear'],
    ['isoelastic', 'Isoelastic'],
  ] as const;
  const LABELS: Record<string, string | undefined> = {
    marginal: 'Marginal cost',
    fixed: 'Fixed cost',
    slope: 'Cost slope',
    quantity: 'Output',
  };
  const OBSERVED = [
    ['price', 'Observed price', 'required'],
    ['elasticity', 'Elasticity of demand', 'required'],
    ['total', 'Total output, for shares', '100'],
  ] as const;
  const headers = $derived(preview.headers.map((header) => [header, header] as const));

  /** Once one column is chosen, all are as shown, so that the reader stops guessing. */
  function map(field: string, header: string): void {
    const others = Object.entries(preview.columns).map(([key, taken]): [string, string] => [
      key,
      taken === header ? '' : taken,
    ]);
    options = { ...options, columns: { ...Object.fromEntries(others), [field]: header } };
  }
</script>

<div class="fields">
  {#each Object.entries(preview.columns) as [field, header] (field)}
    <Select
      label={LABELS[field] ?? field[0].toUpperCase() + field.slice(1)}
      of="Column"
      value={header}
      options={[['', '(none)'], ...headers]}
      width={10}
      onvalue={(next) => {
        map(field, next);
      }}
    />
  {/each}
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
    {#each OBSERVED as [key, label, placeholder] (key)}
      <label>
        <span class="hint">{label}</span><TextInput
          kind="entry"
          {placeholder}
          value={now[key]}
          onvalue={(value) => (purpose = { ...now, [key]: value as Entry })}
        />
      </label>
    {/each}
    <Select label="Form of demand" value={now.form} options={FORMS} onvalue={(form) => (purpose = { ...now, form })} />
  </div>
{:else if purpose.type === 'fit'}
  {@const now = purpose}
  {@const { price, quantity, controls = [], instruments = [] } = now.columns}
  {@const rest = (taken: string[]): string[] =>
    preview.headers.filter((header) => ![price, quantity, ...taken].includes(header))}
  {@const choose = (changes: Partial<typeof now.columns>): ImportPurpose =>
    (purpose = { ...now, columns: { ...now.columns, ...changes } })}
  <div class="fields">
    <Select label="Price column" value={price} options={headers} onvalue={(next) => choose({ price: next })} />
    <Select label="Quantity column" value={quantity} options={headers} onvalue={(next) => choose({ quantity: next })} />
    <Select label="Form of demand" value={now.form} options={FORMS} onvalue={(form) => (purpose = { ...now, form })} />
    <Checks
      label="Controls, which shift demand"
      options={rest(instruments)}
      chosen={controls}
      onvalue={(next) => choose({ controls: next })}
    />
    <Checks
      label="Instruments, which shift only supply"
      options={rest(controls)}
      chosen={instruments}
      onvalue={(next) => choose({ instruments: next })}
    />
  </div>
{/if}

<style>
  label {
    display: grid;
    flex: 14 1 14ch;
    gap: 2px;
  }
</style>
