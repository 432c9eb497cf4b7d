<script lang="ts">
  /** The moves before and after the shocks. The sentence beside it says the same to a screen reader. */
  const { before, after }: { before: string[]; after: string[] } = $props();
</script>

<span class="timeline hint" aria-hidden="true">
  {#each before as step (step)}<span class="step">{step}</span>{/each}
  <span class="step shocks">Shocks</span>
  {#each after as step (step)}<span class="step">{step}</span>{/each}
</span>

<style>
  .timeline {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    max-width: 28em;
    margin-top: 7px;
  }
  .step {
    position: relative;
    padding-top: 4px;
    border-top: 1px solid var(--edge);
    white-space: nowrap;
  }
  .step:last-child {
    border-color: transparent;
  }
  .step::before {
    position: absolute;
    top: -4px;
    left: 0;
    width: 7px;
    height: 7px;
    border: 1px solid var(--accent);
    border-radius: 50%;
    background: var(--accent);
    box-sizing: border-box;
    content: '';
  }
  .shocks {
    font-style: italic;
  }
  .shocks::before {
    border-color: var(--ink);
    border-radius: 0;
    background: var(--panel);
    transform: rotate(45deg) scale(1.15);
  }
</style>
