<script lang="ts">
  import type { Progress } from '../../src-core/support/progress';

  const { progress, oncancel }: { progress: Progress | undefined; oncancel: () => void } = $props();
  const stage = $derived(progress?.stage ?? 'Solving');
</script>

<div class="row">
  <span>{stage}…</span>
  {#if progress?.fraction}<progress aria-label={stage} value={progress.fraction}></progress>{:else}<progress
      aria-label={stage}
    ></progress>{/if}
  <button onclick={oncancel}>Cancel</button>
</div>

<style>
  div {
    padding: 6px 12px;
    border-radius: 4px;
    background: var(--tint);
  }
  progress {
    flex: 1;
    accent-color: var(--accent);
  }
</style>
