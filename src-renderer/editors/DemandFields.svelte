<script lang="ts">
  import type { Snippet } from 'svelte';
  import { priceText } from '../../src-core/scenario/formulas';
  import { byCoefficients, byPoint } from '../../src-core/scenario/restate-demand';
  import type { DemandSpec } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Math from '../controls/Math.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { formulaTex } from '../controls/tex';
  import { getForm } from '../state/app.svelte';
  import { COEFFICIENTS, fieldsOf } from './demand-cells';

  interface Props {
    demand: DemandSpec;
    /** Where it stands in the scenario. */
    path: Path;
    /** Said before each label by a screen reader. */
    of: string;
    /** Further buttons. */
    children?: Snippet;
  }
  const { demand, path, of, children }: Props = $props();
  const form = getForm();
  const FORMS = [
    ['linear', 'Linear'],
    ['isoelastic', 'Isoelastic'],
    ['exponential', 'Exponential'],
    ['formula', 'Formula'],
  ] as const;
  const isByPoint = $derived('quantity' in demand);
  /** Until a coefficient is typed, its name stands in the formula. */
  const named = $derived(
    Object.fromEntries(Object.entries(demand).map(([key, entry]) => [key, entry === '' ? key : entry])) as DemandSpec,
  );
  // eslint-disable-next-line svelte/prefer-svelte-reactivity -- nothing is drawn from it
  const earlier = new Map<DemandSpec['form'], DemandSpec>();
  /** Switching straight back gives what was typed, and not its conversion converted again. */
  let lastRestated: { from: DemandSpec; to: DemandSpec } | undefined;

  function switchTo(next: DemandSpec['form']): void {
    earlier.set(demand.form, demand);
    const isComplete = !Object.values(demand).includes('');
    const blank = Object.fromEntries(
      Object.keys(COEFFICIENTS[next]).map((key) => [key, next === 'formula' && isComplete ? priceText(demand) : '']),
    );
    const keepsPoint = isByPoint && next !== 'formula';
    form.document.set(path, keepsPoint ? { ...demand, form: next } : (earlier.get(next) ?? { form: next, ...blank }));
  }

  function restate(): void {
    if (demand.form === 'formula') return;
    const converted = 'quantity' in demand ? byCoefficients(demand) : byPoint(demand);
    lastRestated = { from: demand, to: lastRestated?.to === demand ? lastRestated.from : converted };
    form.document.set(path, lastRestated.to);
  }
</script>

<div class="fields">
  <Choice path={[...path, 'form']} label="Form" {of} options={FORMS} width={isByPoint ? 13 : 10} onvalue={switchTo} />
  {#each Object.entries(fieldsOf(demand)) as [key, label] (key)}
    <Field path={[...path, key]} {label} {of} width={demand.form === 'formula' ? 34 : isByPoint ? 13 : 16} />
  {/each}
</div>
<div class="row">
  <div class="spacer"><Math tex={formulaTex(priceText(named), (tex) => `P(Q) = ${tex}`)} /></div>
  {#if demand.form !== 'formula'}
    <button
      class="quiet"
      title={isByPoint
        ? 'State the same curve by its coefficients'
        : 'State the same curve by a price, a quantity and the elasticity there'}
      onclick={restate}
    >
      {isByPoint ? 'By coefficients' : 'By price and quantity'}
    </button>
  {/if}
  {@render children?.()}
</div>
<PlaceFaults {path} />
