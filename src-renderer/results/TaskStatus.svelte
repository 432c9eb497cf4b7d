<script lang="ts" generics="Name extends JobName">
  import type { FailureStatus } from '../../src-core/support/errors';
  import type { JobName } from '../../src-core/jobs/jobs';
  import ProgressBar from '../controls/ProgressBar.svelte';
  import type { Task } from '../state/task.svelte';

  const { task }: { task: Task<Name> } = $props();
  const TITLES: Record<FailureStatus, string> = {
    infeasible: 'No point meets all the conditions',
    unbounded: 'There is no best choice',
    'no-equilibrium': 'This market has no equilibrium',
    limit: 'The solver cannot give an answer here',
  };
  const setback = $derived(task.setback);
</script>

{#if task.isSlow}
  <ProgressBar
    progress={task.progress}
    oncancel={() => {
      task.cancel();
    }}
  />
{:else if setback?.kind === 'no-answer'}
  <div class="callout error" role="alert">
    <h3>{TITLES[setback.status]}</h3>
    <p>{setback.message}</p>
  </div>
{:else if setback?.kind === 'crashed' || setback?.kind === 'cancelled'}
  <div class="callout row" class:error={setback.kind === 'crashed'} role="alert">
    <p class="spacer">{setback.kind === 'crashed' ? setback.message : 'Cancelled.'}</p>
    <button
      onclick={() => {
        task.retry();
      }}
    >
      Run again
    </button>
  </div>
{/if}
