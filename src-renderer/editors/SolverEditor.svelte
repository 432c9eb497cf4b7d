<script lang="ts">
  import type { Scenario } from '../../src-core/scenario/schema';
  import { MEAN_PARTS } from '../../src-core/smpec/schedule';
  import Checks from '../controls/Checks.svelte';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Flag from '../controls/Flag.svelte';
  import Panel from '../controls/Panel.svelte';
  import { getForm } from '../state/app.svelte';

  interface Props {
    scenario: Scenario;
    hasSearchEffort: boolean;
    hasPenaltyMethod: boolean;
  }
  const { scenario, hasSearchEffort, hasPenaltyMethod }: Props = $props();
  const form = getForm();
  const solver = $derived(scenario.solver ?? {});
  const METHODS = [
    ['exact', 'Exact'],
    ['penalty', 'Penalty (Lin, Xu and Fukushima 2008)'],
  ] as const;
  const SAMPLERS = [
    ['auto', 'Automatic'],
    ['monte-carlo', 'Monte Carlo'],
    ['sobol', 'Sobol'],
    ['halton', 'Halton'],
    ['hammersley', 'Hammersley'],
    ['latin-hypercube', 'Latin hypercube'],
  ] as const;
  const isPenalty = $derived(solver.method === 'penalty');
  const hasPenaltySettings = $derived(
    [solver.ladder, solver.penalty, solver.lambda, solver.sigma].some((setting) => setting !== undefined),
  );
</script>

<Panel title="Solver" summary="{solver.method ?? 'exact'} method" startsOpen={isPenalty}>
  <div class="fields">
    <Choice
      path={['solver', 'method']}
      label="Method"
      options={hasPenaltyMethod || isPenalty ? METHODS : METHODS.slice(0, 1)}
      width={22}
    />
    <Choice path={['solver', 'sampler']} label="Sampler" options={SAMPLERS} width={22} />
  </div>
  <div class="fields">
    <Field path={['solver', 'samples']} label="Samples" empty="automatic" width={12} />
    <Field path={['solver', 'seed']} label="Seed" empty="1" />
    <Field
      path={['solver', 'replications']}
      label="Replications"
      empty={isPenalty && solver.sampler === 'hammersley' ? '1' : '10'}
      width={11}
    />
    {#if hasSearchEffort || solver.effort !== undefined}<Field
        path={['solver', 'effort']}
        label="Search effort"
        empty="1"
        width={11}
      />{/if}
  </div>
  <Flag path={['solver', 'antithetic']} label="Mirror every point (antithetic)" />
  {#if isPenalty || hasPenaltySettings}
    <div class="fields">
      <Field
        path={['solver', 'ladder']}
        label="Ladder of sample sizes"
        kind="list"
        empty="100; 1000; 10000; 100000"
        width={44}
      />
      <Field path={['solver', 'penalty']} label="Penalty, in k and d" empty="as published" width={16} />
      <Field path={['solver', 'lambda']} label="λ, where ε = λ/ρ" empty="1" width={14} />
      <Field path={['solver', 'sigma']} label="σ of section 5" empty="1" width={12} />
      <Checks
        label="Known means that cap the penalty"
        options={MEAN_PARTS}
        chosen={solver.knownMeans === true ? MEAN_PARTS : solver.knownMeans || []}
        onvalue={(parts) => {
          form.document.set(
            ['solver', 'knownMeans'],
            parts.length === 0 ? undefined : parts.length === MEAN_PARTS.length || parts,
          );
        }}
      />
    </div>
  {/if}
  <p class="hint">
    The automatic sampler takes expectations exactly where it can. Where firms observe a few continuous shocks it uses
    quadrature, in a market unless you set samples or replications. The seed matters only where the result names it.
  </p>
</Panel>
