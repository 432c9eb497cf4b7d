<script lang="ts">
  import type { Input } from '../../src-core/analysis/inputs/input';
  import { isWholeInput, MOST_INPUTS, scanPoints } from '../../src-core/analysis/optimize/question';
  import { rangeToSearch } from '../../src-core/analysis/optimize/suggested';
  import type { Block } from '../../src-core/report/model';
  import { idInFormula } from '../../src-core/scenario/outcome-formulas';
  import type { OptimizationSpec } from '../../src-core/scenario/schema';
  import type { Path } from '../../src-core/support/errors';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import { focusField } from '../controls/focus';
  import type { Option } from '../controls/narrowing';
  import Remove from '../controls/Remove.svelte';
  import Select from '../controls/Select.svelte';
  import { runJob } from '../host';
  import { app, getForm } from '../state/app.svelte';
  import { valueOf } from '../state/exports';
  import OutcomeField from './OutcomeField.svelte';
  import StudyView from './StudyView.svelte';
  import VariedRanges from './VariedRanges.svelte';

  interface Props {
    spec: OptimizationSpec;
    path: Path;
    inputs: Input[];
    outcomes: readonly Option[];
  }
  const { spec, path, inputs, outcomes }: Props = $props();
  const { document } = getForm();
  const GOALS = [
    ['maximize', 'Maximise'],
    ['minimize', 'Minimise'],
    ['target', 'Meet a target'],
  ] as const;
  const RELATIONS = [
    ['<=', 'at most'],
    ['>=', 'at least'],
    ['=', 'equal to'],
  ] as const;
  const STEPS = [
    ['any', 'Any'],
    ['whole', 'Whole'],
  ] as const;
  const another = $derived(inputs.find(({ id }) => !spec.vary.some(({ input }) => input === id)));
  const rangeOf = (input: Input) => rangeToSearch(document.scenario, input);

  async function addLimit(): Promise<void> {
    const row = spec.subjectTo?.length ?? 0;
    const [outcome] = outcomes.find(([id]) => idInFormula(id) !== spec.outcome) ?? outcomes[0];
    document.append([...path, 'subjectTo'], { outcome: idInFormula(outcome), relation: '<=', value: '' });
    await focusField([...path, 'subjectTo', row, 'outcome']);
  }

  function proposalIn(blocks: Block[]): Record<string, number> | undefined {
    return blocks.map((block) => (block.kind === 'table' ? block.proposal : undefined)).find(Boolean);
  }

  async function apply(values: Record<string, number>): Promise<void> {
    const { scenario } = document;
    const changed = valueOf(await runJob('errand', 'withValues', { scenario, values }), 'The values were not applied');
    // An edit made meanwhile must not be lost.
    if (!changed || document.scenario !== scenario) return;
    document.replace(changed);
    app.notify({ tone: 'done', title: 'The model now has the values found. Undo restores the old ones' });
  }
</script>

<StudyView study={{ type: 'optimization', spec }} {path}>
  <div class="fields">
    <Choice path={[...path, 'goal']} label="Goal" options={GOALS} width={12} />
    <OutcomeField path={[...path, 'outcome']} label="Outcome" of="Goal" {outcomes} />
    {#if spec.goal === 'target'}<Field path={[...path, 'target']} label="Target" />{/if}
  </div>
  <VariedRanges
    path={[...path, 'vary']}
    {inputs}
    {rangeOf}
    points={`${scanPoints(document.scenario, spec.vary.length)}`}
  >
    {#snippet more(k: number)}
      {@const input = inputs.find(({ id }) => id === spec.vary[k].input)}
      {@const isCount = input && isWholeInput(document.scenario, input)}
      <Select
        label="Numbers"
        of="Input {k + 1}"
        value={isCount || spec.vary[k].whole ? 'whole' : 'any'}
        options={STEPS.slice(isCount ? 1 : 0)}
        width={7}
        onvalue={(steps) => {
          document.set([...path, 'vary', k, 'whole'], steps === 'whole' || undefined);
        }}
      />
    {/snippet}
  </VariedRanges>
  {#each spec.subjectTo ?? [], k (k)}
    {@const [of, limit] = [`Limit ${k + 1}`, [...path, 'subjectTo', k]]}
    <div class="fields">
      <OutcomeField path={[...limit, 'outcome']} label="Keep" {of} {outcomes} />
      <Choice path={[...limit, 'relation']} label="Bound" {of} options={RELATIONS} width={9} />
      <Field path={[...limit, 'value']} label="Value" {of} />
      <Remove
        what="limit {k + 1}"
        onclick={() => {
          document.set(spec.subjectTo?.length === 1 ? limit.slice(0, -1) : limit, undefined);
        }}
      />
    </div>
  {/each}
  {#snippet actions(blocks)}
    {@const proposal = proposalIn(blocks)}
    <div class="row">
      {#if spec.vary.length < MOST_INPUTS && another}<button
          class="quiet"
          onclick={() => {
            document.append([...path, 'vary'], rangeOf(another));
          }}
        >
          Add an input
        </button>{/if}
      <button class="quiet" onclick={addLimit}>Add a limit</button>
      <span class="spacer"></span>
      <button disabled={!proposal} onclick={() => proposal && apply(proposal)}>Apply to the model</button>
    </div>
  {/snippet}
</StudyView>
