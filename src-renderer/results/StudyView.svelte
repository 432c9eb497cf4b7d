<script lang="ts">
  import type { Snippet } from 'svelte';
  import { modelOf } from '../../src-core/analysis/compare/model-of';
  import { problemInWords } from '../../src-core/scenario/place-words';
  import type { Path } from '../../src-core/support/errors';
  import type { JobInput } from '../../src-core/jobs/jobs';
  import type { Block } from '../../src-core/report/model';
  import { valueAt } from '../../src-core/scenario/paths';
  import type { Scenario } from '../../src-core/scenario/schema';
  import { getForm, setForm } from '../state/app.svelte';
  import { whenTypingPauses } from '../state/pause';
  import { Task } from '../state/task.svelte';
  import Blocks from './Blocks.svelte';
  import TaskStatus from './TaskStatus.svelte';

  interface Props {
    study: JobInput<'study'>['study'];
    /** Where the study is saved in the scenario, which is where its fields and their faults are. */
    path: Path;
    children?: Snippet;
    /** Buttons that act on the answer. They get no blocks while it is out of date. */
    actions?: Snippet<[blocks: Block[]]>;
  }
  const { study, path, children, actions }: Props = $props();
  const outer = getForm();
  const task = new Task('study', 'study');
  const OWN_KEYS = [
    ...['vary', 'outcome', 'change', 'savings', 'firm', 'name', 'perUnit', 'adValorem', 'capacityCosts'],
    ...['from', 'to', 'parallel', 'cost', 'tariff', 'capacity', 'market', 'location', 'target', 'subjectTo'],
    ...['remedies', 'divest', 'owner', 'over'],
  ];
  const isOwn = ({ path: [key, index] }: { path: Path }): boolean => OWN_KEYS.includes(String(key)) && index !== 'role';
  setForm({
    document: outer.document,
    get problems() {
      return task.problems.filter(isOwn).map((problem) => ({ ...problem, path: [...path, ...problem.path] }));
    },
  });
  // A fault in the model itself is already listed above the tabs.
  const others = $derived(outer.problems.length > 0 ? [] : task.problems.filter((problem) => !isOwn(problem)));
  const isBlank = (problem: { path: Path }): boolean =>
    valueAt(outer.document.scenario, [...path, ...problem.path.slice(-1)]) === '';

  let isFirst = true;
  let requested = $state.raw<Scenario>();
  $effect(() => {
    const { scenario } = outer.document;
    const input = { scenario: modelOf(scenario), study };
    return whenTypingPauses(input.scenario, isFirst, () => {
      [isFirst, requested] = [false, scenario];
      task.request(input);
    });
  });
  $effect(() => () => {
    task.cancel();
  });
</script>

{@render children?.()}
{@render actions?.(task.isOutdated || requested !== outer.document.scenario ? [] : (task.value ?? []))}
<TaskStatus {task} />
{#each others.filter((problem) => !isBlank(problem)).slice(0, 3) as problem, k (k)}
  <p class="callout">{problemInWords(problem)}</p>
{/each}
<div data-testid="study" aria-busy={task.isRunning}>
  <Blocks
    blocks={task.preview ?? task.value ?? []}
    isStale={!task.preview && task.isStale}
    isOutdated={task.isOutdated}
  />
</div>
