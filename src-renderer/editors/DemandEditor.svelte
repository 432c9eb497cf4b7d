<script lang="ts">
  import { priceText } from '../../src-core/scenario/formulas';
  import type { DemandSpec } from '../../src-core/scenario/schema';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Math from '../controls/Math.svelte';
  import Panel from '../controls/Panel.svelte';
  import PlaceFaults from '../controls/PlaceFaults.svelte';
  import { formulaTex } from '../controls/tex';
  import { run } from '../state/actions';
  import { getForm } from '../state/app.svelte';

  const { demand }: { demand: DemandSpec } = $props();
  const form = getForm();
  const FORMS = [
    ['linear', 'Linear'],
    ['isoelastic', 'Isoelastic'],
    ['exponential', 'Exponential'],
    ['formula', 'Formula'],
  ] as const;
  const FIELDS: Record<DemandSpec['form'], Record<string, string>> = {
    linear: { intercept: 'Intercept', slope: 'Slope' },
    isoelastic: { scale: 'Scale', elasticity: 'Elasticity' },
    exponential: { intercept: 'Intercept', rate: 'Rate' },
    formula: { price: 'Price at total output Q' },
  };
  /** Until a coefficient is typed, its name stands in the formula. */
  const named = $derived(
    Object.fromEntries(Object.entries(demand).map(([key, entry]) => [key, entry === '' ? key : entry])) as DemandSpec,
  );
  // eslint-disable-next-line svelte/prefer-svelte-reactivity -- nothing is drawn from it
  const earlier = new Map<DemandSpec['form'], DemandSpec>();

  function switchTo(next: DemandSpec['form']): void {
    earlier.set(demand.form, demand);
    const isComplete = !Object.values(demand).includes('');
    const blank = Object.fromEntries(
      Object.keys(FIELDS[next]).map((key) => [key, next === 'formula' && isComplete ? priceText(demand) : '']),
    );
    form.document.set(['demand'], earlier.get(next) ?? { form: next, ...blank });
  }
</script>

<Panel title="Demand" summary={demand.form}>
  <div class="fields">
    <Choice path={['demand', 'form']} label="Form" of="Demand" options={FORMS} width={10} onvalue={switchTo} />
    {#each Object.entries(FIELDS[demand.form]) as [key, label] (key)}
      <Field path={['demand', key]} {label} of="Demand" width={demand.form === 'formula' ? 34 : 16} />
    {/each}
  </div>
  <div class="row">
    <div class="spacer"><Math tex={formulaTex(priceText(named), (tex) => `P(Q) = ${tex}`)} /></div>
    <button
      class="quiet"
      onclick={() => {
        run('fit');
      }}
    >
      Fit to data…
    </button>
  </div>
  <PlaceFaults path={['demand']} />
</Panel>
