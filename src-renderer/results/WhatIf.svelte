<script lang="ts">
  import { inputsOf } from '../../src-core/analysis/inputs/inputs';
  import { isObserved } from '../../src-core/analysis/inputs/observed-inputs';
  import { measuresOf } from '../../src-core/analysis/measures/measures';
  import { suggestedOptimization } from '../../src-core/analysis/optimize/suggested';
  import { rangeAround } from '../../src-core/analysis/sweep/ranges';
  import { suggestedSweeps } from '../../src-core/analysis/sweep/suggested-sweeps';
  import type { SweepSpec } from '../../src-core/scenario/schema';
  import Field from '../controls/Field.svelte';
  import { focusField } from '../controls/focus';
  import LongChoice from '../controls/LongChoice.svelte';
  import { getForm } from '../state/app.svelte';
  import { textFromEntry } from '../../src-core/tables/typing';
  import { whenTypingPauses } from '../state/pause';
  import FindBest from './FindBest.svelte';
  import SavedStudies from './SavedStudies.svelte';
  import StudyView from './StudyView.svelte';
  import VariedRanges from './VariedRanges.svelte';

  const { document } = getForm();
  const { sweeps = [], optimizations = [], tornado } = $derived(document.scenario);
  /** A large model has too many inputs and outcomes to list again at each keystroke. */
  let listed = $state.raw(document.scenario);
  $effect.pre(() => {
    const { scenario } = document;
    return whenTypingPauses(scenario, false, () => (listed = scenario));
  });
  const inputs = $derived(inputsOf(listed));
  const outcomes = $derived(measuresOf(listed).map(({ id, label }) => [id, label] as const));
  const studies = $derived([
    ...sweeps.map((_, k) => ({ label: `Sweep ${k + 1}`, path: ['sweeps', k] })),
    ...optimizations.map((_, k) => ({ label: `Best ${k + 1}`, path: ['optimizations', k] })),
    ...(tornado ? [{ label: 'Tornado', path: ['tornado'] }] : []),
  ]);
  const labels = $derived(studies.map(({ label }) => label));
  let wanted = $state(0);
  const chosen = $derived(Math.min(wanted, labels.length - 1));
  const path = $derived(studies.at(chosen)?.path ?? []);

  async function addSweep(spec: SweepSpec): Promise<void> {
    document.append(['sweeps'], spec);
    wanted = sweeps.length - 1;
    await focusField(['sweeps', wanted, 'vary', 0, 'input']);
  }

  function addTornado(): void {
    if (!tornado) document.set(['tornado'], { outcome: outcomes[0][0] });
    wanted = studies.length - 1;
  }

  async function addOptimization(): Promise<void> {
    document.append(['optimizations'], suggestedOptimization(document.scenario));
    wanted = sweeps.length + optimizations.length - 1;
    await focusField([...path, 'goal']);
  }
</script>

<div class="row">
  <SavedStudies
    {labels}
    {chosen}
    onchoose={(k) => (wanted = k)}
    onremove={() => {
      document.set(path, undefined);
    }}
  />
  {#if labels.length > 0}<span class="spacer"></span>{/if}
  <button
    class:quiet={labels.length > 0}
    disabled={inputs.length === 0}
    onclick={() =>
      addSweep({ vary: [rangeAround(document.scenario, inputs.find((input) => !isObserved(input)) ?? inputs[0])] })}
  >
    Add sweep
  </button>
  <button class:quiet={labels.length > 0} disabled={inputs.length === 0} onclick={addOptimization}>
    Find the best
  </button>
  {#if !tornado}<button class:quiet={labels.length > 0} onclick={addTornado}>Rank the inputs</button>{/if}
</div>

{#key path.join()}
  {#if chosen < 0}
    <div class="suggestions" role="group" aria-label="Sweeps that suit this model">
      {#each suggestedSweeps(listed) as { question, input, outcome, spec }, k (k)}
        {@const [from, to] = [spec.vary[0].from, spec.vary[0].to].map((end) => textFromEntry(end))}
        <button onclick={() => addSweep(spec)}>
          {question}
          <span class="hint">{outcome}, as “{input}” goes from {from} to {to}</span>
        </button>
      {/each}
    </div>
    <p class="hint">
      A sweep solves the model over a range of one or two of its numbers. Find the best searches for the values that
      maximise an outcome or meet a target. Ranking the inputs shows which of them matter most. All are saved with the
      scenario and appear in its reports.
    </p>
  {:else if chosen < sweeps.length}
    {@const spec = sweeps[chosen]}
    {@const second = inputs.find(({ id }) => id !== spec.vary.at(0)?.input)}
    <StudyView study={{ type: 'sweep', spec }} {path}>
      <VariedRanges path={[...path, 'vary']} {inputs} rangeOf={(input) => rangeAround(document.scenario, input)} />
      <div class="fields">
        <LongChoice path={[...path, 'outcome']} label="Show" options={outcomes} />
        {#if spec.vary.length < 2 && second}<button
            class="quiet"
            onclick={() => {
              document.append([...path, 'vary'], rangeAround(document.scenario, second));
            }}
          >
            Add a second input
          </button>{/if}
      </div>
    </StudyView>
  {:else if path[0] === 'optimizations'}
    <FindBest spec={optimizations[chosen - sweeps.length]} {path} {inputs} {outcomes} />
  {:else if tornado}
    <StudyView study={{ type: 'tornado', spec: tornado }} {path}>
      <div class="fields">
        <LongChoice path={['tornado', 'outcome']} label="Effect on" options={outcomes} width={28} />
        <Field
          path={['tornado', 'change']}
          label="Move each input by"
          empty="10%"
          width={14}
          onvalue={(change) => {
            document.type(path, {
              outcome: tornado.outcome ?? outcomes[0][0],
              ...(change !== undefined && { change }),
            });
          }}
        />
      </div>
    </StudyView>
  {/if}
{/key}

<style>
  .suggestions {
    display: grid;
    gap: 8px;
  }
  .suggestions button {
    display: grid;
    padding: 8px 12px;
    border-color: var(--line);
    color: var(--accent);
    text-align: start;
    white-space: normal;
    overflow-wrap: anywhere;
  }
</style>
