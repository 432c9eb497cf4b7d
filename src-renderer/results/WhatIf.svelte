<script lang="ts">
  import { isCount } from '../../src-core/scenario/kinds';
  import { fractionOf, inputsOf, type Input } from '../../src-core/analysis/inputs';
  import { outcomesOf } from '../../src-core/analysis/outcomes';
  import type { SweepSpec } from '../../src-core/scenario/schema';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Remove from '../controls/Remove.svelte';
  import { getForm } from '../state/app.svelte';
  import SavedStudies from './SavedStudies.svelte';
  import StudyView from './StudyView.svelte';

  const { document } = getForm();
  const { sweeps = [], tornado } = $derived(document.scenario);
  const inputs = $derived(inputsOf(document.scenario));
  const inputOptions = $derived(inputs.map(({ id, label }) => [id, label] as const));
  const outcomes = $derived(outcomesOf(document.scenario).map(({ id, label }) => [id, label] as const));
  const labels = $derived([...sweeps.map((_, k) => `Sweep ${k + 1}`), ...(tornado ? ['Tornado'] : [])]);
  let wanted = $state(0);
  const chosen = $derived(Math.min(wanted, labels.length - 1));
  const path = $derived(chosen < sweeps.length ? ['sweeps', chosen] : ['tornado']);

  /** From half the present value to half as much again; a count goes firm by firm, and a fraction over its whole range. */
  function rangeAround(input: Input): SweepSpec['vary'][number] {
    const { id, value, path: place } = input;
    const fraction = fractionOf(document.scenario, input);
    if (fraction === 'tail') return { input: id, from: 0.05, to: 1, points: 20 };
    if (fraction) return { input: id, from: 0, to: 1, points: 21 };
    const step = Math.ceil(value / 10);
    if (place.at(-1) === 'count' || isCount(document.scenario, id))
      return { input: id, from: step, to: step * Math.ceil((2 * value) / step), points: Math.ceil((2 * value) / step) };
    const ends = value === 0 ? [0, id === 'tax.adValorem' ? 0.5 : 1] : [0.5 * value, 1.5 * value].sort((a, b) => a - b);
    return { input: id, from: Number(ends[0].toPrecision(3)), to: Number(ends[1].toPrecision(3)), points: 21 };
  }

  function addSweep(): void {
    document.append(['sweeps'], { vary: [rangeAround(inputs[0])] });
    wanted = sweeps.length - 1;
  }

  function addTornado(): void {
    if (!tornado) document.set(['tornado'], { outcome: outcomes[0][0] });
    wanted = sweeps.length;
  }

  function chooseInput(k: number, id: string): void {
    const input = inputs.find((one) => one.id === id);
    if (input) document.set([...path, 'vary', k], rangeAround(input));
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
  <button class:quiet={labels.length > 0} disabled={inputs.length === 0} onclick={addSweep}>Add sweep</button>
  {#if !tornado}<button class:quiet={labels.length > 0} onclick={addTornado}>Rank the inputs</button>{/if}
</div>

{#key path.join()}
  {#if chosen < 0}
    <p class="hint">
      A sweep solves the model over a range of one or two of its numbers. Ranking the inputs shows which of them matter
      most. Both are saved with the scenario and appear in its reports.
    </p>
  {:else if chosen < sweeps.length}
    {@const spec = sweeps[chosen]}
    {@const second = inputs.find(({ id }) => id !== spec.vary.at(0)?.input)}
    <StudyView study={{ type: 'sweep', spec }} {path}>
      {#each spec.vary, k (k)}
        {@const of = `Input ${k + 1}`}
        <div class="fields">
          <Choice
            path={[...path, 'vary', k, 'input']}
            label={k === 0 ? 'Vary' : 'And'}
            {of}
            options={inputOptions.length > 0 ? inputOptions : [['', '']]}
            width={28}
            onvalue={(id) => {
              chooseInput(k, id);
            }}
          />
          <Field path={[...path, 'vary', k, 'from']} label="From" {of} />
          <Field path={[...path, 'vary', k, 'to']} label="To" {of} />
          <Field path={[...path, 'vary', k, 'points']} label="Points" {of} width={7} />
          {#if spec.vary.length > 1}<Remove
              what="input {k + 1}"
              onclick={() => {
                document.set([...path, 'vary', k], undefined);
              }}
            />{/if}
        </div>
      {/each}
      <div class="fields">
        <Choice path={[...path, 'outcome']} label="Show" options={outcomes} />
        {#if spec.vary.length < 2 && second}<button
            class="quiet"
            onclick={() => {
              document.append([...path, 'vary'], rangeAround(second));
            }}
          >
            Add a second input
          </button>{/if}
      </div>
    </StudyView>
  {:else if tornado}
    <StudyView study={{ type: 'tornado', spec: tornado }} {path}>
      <div class="fields">
        <Choice path={['tornado', 'outcome']} label="Effect on" options={outcomes} width={28} />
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
