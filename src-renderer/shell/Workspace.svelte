<script lang="ts">
  import { modelOf } from '../../src-core/analysis/compare/model-of';
  import type { Scenario } from '../../src-core/scenario/schema';
  import AboutEditor from '../editors/AboutEditor.svelte';
  import SolverEditor from '../editors/SolverEditor.svelte';
  import { viewOf } from '../kinds';
  import Results from '../results/Results.svelte';
  import { setForm } from '../state/app.svelte';
  import type { ScenarioDocument } from '../state/document.svelte';
  import { whenTypingPauses } from '../state/pause';
  import { Task } from '../state/task.svelte';
  import Split from './Split.svelte';

  const { document }: { document: ScenarioDocument } = $props();
  const task = new Task('solve', 'solve');
  const scenario = $derived(document.scenario);
  const view = $derived(viewOf(scenario));
  setForm({
    get document() {
      return document;
    },
    get problems() {
      return task.problems;
    },
  });

  // Editing a title or a saved study changes no answer, and must not restart a long solve.
  const partsOf = (model: Scenario): unknown[] =>
    Object.entries(model).flatMap((entry) => (entry[0] === 'title' || entry[0] === 'notes' ? [] : entry));
  let solved: unknown[] = [];
  // Nor does picking an outcome's risk, unless the game has more outcomes than an answer has room for.
  let picked: string | undefined;
  function lacksRisk(outcome: string | undefined): boolean {
    const { rows = [], options = [] } = task.value?.riskChoices ?? {};
    return options.some(([id]) => id === outcome) && !rows.some((row) => row.outcome === outcome);
  }
  $effect(() => {
    const model = { ...modelOf(scenario), fromData: scenario.fromData };
    const parts = partsOf(model);
    const risk = scenario.kind === 'game' ? scenario.risk : undefined;
    const isSame = parts.length === solved.length && parts.every((part, k) => part === solved[k]);
    if (isSame && (risk?.outcome === picked || !lacksRisk(risk?.outcome))) return;
    return whenTypingPauses(model, solved.length === 0, () => {
      [solved, picked] = [parts, risk?.outcome];
      task.request({ scenario: { ...model, ...(risk && { risk }) } });
    });
  });
  $effect(() => () => {
    task.cancel();
  });
</script>

<Split>
  {#snippet model()}
    <AboutEditor {scenario} hasUnits={view.hasUnits} />
    <view.Forms {scenario} />
    <SolverEditor {scenario} hasSearchEffort={view.hasSearchEffort} hasPenaltyMethod={view.hasPenaltyMethod} />
  {/snippet}
  <Results {task} />
</Split>
