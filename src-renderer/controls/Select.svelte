<script lang="ts" generics="Value extends string">
  import type { Snippet } from 'svelte';

  interface Props {
    id?: string;
    label: string;
    of?: string;
    value: Value;
    options: readonly (readonly [value: Value, label: string])[];
    width?: number;
    isCell?: boolean;
    isInvalid?: boolean;
    onvalue: (value: Value) => void;
    children?: Snippet;
  }
  const own = $props.id();
  const {
    id = own,
    label,
    of,
    value,
    options,
    width = 14,
    isCell = false,
    isInvalid = false,
    onvalue,
    children,
  }: Props = $props();
  // A value that is no longer on offer (a renamed firm, say) stays visible, with its fault beside it.
  const shown = $derived(
    options.some(([option]) => option === value) ? options : [[value, value || 'Choose…'] as const, ...options],
  );
</script>

<div class="select" style:flex={`${width} 1 ${width}ch`}>
  {#if !isCell}<label for={id}>{label}</label>{/if}
  <select
    {id}
    {value}
    aria-label={of ? `${of}: ${label}` : undefined}
    aria-invalid={isInvalid}
    onchange={({ currentTarget }) => {
      onvalue(currentTarget.value as Value);
    }}
  >
    {#each shown as [option, text], k (k)}<option value={option} selected={option === value}>{text}</option>{/each}
  </select>
  {@render children?.()}
</div>

<style>
  .select {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2px;
    min-width: 0;
  }
  label {
    color: var(--muted);
    font-size: var(--small);
    white-space: nowrap;
  }
  [aria-invalid='true'] {
    border-color: var(--error);
  }
</style>
