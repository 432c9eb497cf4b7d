<script lang="ts">
  import type { Snippet } from 'svelte';
  import { priceText } from '../../src-core/scenario/formulas';
  import { withDemandForm, withDemandRestated } from '../../src-core/scenario/restate-demand';
  import type { DemandSpec } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Math from '../controls/Math.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { formulaTex } from '../controls/tex';
  import { getForm } from '../state/app.svelte';
  import { fieldsOf } from './demand-cells';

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
  const switchTo = (next: DemandSpec['form']): void =>
    form.document.replace(withDemandForm(form.document.scenario, path, next));
  const restate = (): void => form.document.replace(withDemandRestated(form.document.scenario, path));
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
