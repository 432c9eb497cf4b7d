<script lang="ts">
  import type { Snippet } from 'svelte';
  import { freshRange, savingInput } from '../../src-core/analysis/compare/fresh-comparisons';
  import type { Input } from '../../src-core/analysis/inputs/input';
  import { inputsOf } from '../../src-core/analysis/inputs/inputs';
  import { measuresOf } from '../../src-core/analysis/measures/measures';
  import type { ComparisonSpec, RangeSpec } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import Field from '../controls/Field.svelte';
  import { focusField } from '../controls/focus';
  import LongChoice from '../controls/LongChoice.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm } from '../state/app.svelte';
  import { choosing } from '../state/choosing';
  import { whenTypingPauses } from '../state/pause';

  interface Props {
    spec: ComparisonSpec;
    path: Path;
    /** Other buttons that add to the comparison. */
    children?: Snippet;
  }
  const { spec, path, children }: Props = $props();
  const { document } = getForm();
  const at = $derived([...path, 'over']);
  /** A large model has too many inputs and outcomes to list again at each keystroke. */
  let listed = $state.raw(document.scenario);
  $effect.pre(() => {
    const { scenario } = document;
    return whenTypingPauses(scenario, false, () => (listed = scenario));
  });
  const inputs = $derived([...inputsOf(listed), ...savingInput(listed, [spec])]);
  const orEarlier = choosing<RangeSpec>();

  function rangeOf(input: Input): RangeSpec {
    const outcome = spec.over?.outcome;
    return { ...freshRange(document.scenario, input), ...(outcome !== undefined && { outcome }) };
  }
</script>

<div class="row">
  {@render children?.()}
  {#if !spec.over}<button
      class="quiet"
      title="Repeat the comparison over a range of one input"
      onclick={async () => {
        const input = inputs.at(0);
        document.set(at, input ? rangeOf(input) : { input: '', from: 0, to: 1, points: 11 });
        await focusField([...at, 'input']);
      }}
    >
      How sure is the answer?
    </button>{/if}
</div>
{#if spec.over}
  {@const { over } = spec}
  <div class="fields">
    <LongChoice
      path={[...at, 'input']}
      label="Vary"
      of="Range"
      options={inputs.length > 0 ? inputs.map(({ id, label }) => [id, label] as const) : [['', '']]}
      width={22}
      onvalue={(id) => {
        const input = inputs.find((one) => one.id === id);
        if (input) document.set(at, orEarlier(over, 'input', rangeOf(input)));
      }}
    />
    <Field path={[...at, 'from']} label="From" of="Range" width={7} />
    <Field path={[...at, 'to']} label="To" of="Range" width={7} />
    <Field path={[...at, 'points']} label="Points" of="Range" width={5} />
    <LongChoice
      path={[...at, 'outcome']}
      label="Show the change in"
      of="Range"
      options={measuresOf(listed).map(({ id, label }) => [id, label] as const)}
    />
    <Remove
      what="the range"
      onclick={() => {
        document.set(at, undefined);
      }}
    />
  </div>
{/if}
