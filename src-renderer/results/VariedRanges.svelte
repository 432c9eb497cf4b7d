<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Input } from '../../src-core/analysis/inputs/input';
  import { valueAt } from '../../src-core/scenario/paths';
  import type { RangedStudy } from '../../src-core/scenario/saved-studies';
  import type { Path } from '../../src-core/support/errors';
  import Field from '../controls/Field.svelte';
  import LongChoice from '../controls/LongChoice.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm } from '../state/app.svelte';
  import { choosing } from '../state/choosing';

  type Range = RangedStudy['vary'][number];
  /** A row for each input that a study varies. */
  interface Props {
    /** Of the list of ranges. */
    path: Path;
    inputs: Input[];
    rangeOf: (input: Input) => Range;
    /** The number of points, if that may be left empty. */
    points?: string;
    more?: Snippet<[row: number]>;
  }
  const { path, inputs, rangeOf, points, more }: Props = $props();
  const { document } = getForm();
  const ranges = $derived((valueAt(document.scenario, path) ?? []) as Range[]);
  const options = $derived(inputs.map(({ id, label }) => [id, label] as const));
  const orEarlier = choosing<Range>();

  function choose(k: number, id: string): void {
    const input = inputs.find((one) => one.id === id);
    if (input) document.set([...path, k], orEarlier(ranges[k], 'input', rangeOf(input)));
  }
</script>

{#each ranges, k (k)}
  {@const of = `Input ${k + 1}`}
  <div class="fields">
    <LongChoice
      path={[...path, k, 'input']}
      label={k === 0 ? 'Vary' : 'And'}
      {of}
      options={options.length > 0 ? options : [['', '']]}
      width={28}
      onvalue={(id) => {
        choose(k, id);
      }}
    />
    <Field path={[...path, k, 'from']} label="From" {of} />
    <Field path={[...path, k, 'to']} label="To" {of} />
    <Field path={[...path, k, 'points']} label="Points" {of} empty={points} width={7} />
    {@render more?.(k)}
    {#if ranges.length > 1}<Remove
        what="input {k + 1}"
        onclick={() => {
          document.set([...path, k], undefined);
        }}
      />{/if}
  </div>
{/each}
