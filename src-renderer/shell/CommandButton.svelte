<script lang="ts">
  import type { Command } from '../../src-core/jobs/host';
  import { run } from '../state/actions';

  interface Props {
    command: Command;
    label: string;
    look?: 'quiet' | 'plain' | 'primary';
    isEnabled?: boolean;
  }
  const { command, label, look = 'quiet', isEnabled = true }: Props = $props();
</script>

<button
  class={look === 'plain' ? undefined : look}
  disabled={!isEnabled}
  onclick={() => {
    run(command);
  }}
>
  {label}
</button>
