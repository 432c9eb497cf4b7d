<script lang="ts">
  import { behavioursOf, withBehaviour } from '../../src-core/analysis/edits/behaviour';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import { listed } from '../../src-core/support/suggest';
  import { focusField } from '../controls/focus';
  import { getForm } from '../state/app.svelte';

  /** The owners that make a loss on a fixed cost in the answer shown, which may be an edit behind the model. */
  const { losing }: { losing: string[] } = $props();
  const { document } = getForm();
  const { firms } = $derived(outlineOf(document.scenario));
  const owners = $derived.by(() => {
    const behaviours = behavioursOf(firms);
    return losing.filter((owner) => behaviours.has(owner) && !behaviours.get(owner)?.mayStayOut);
  });

  function accept(): void {
    const changed = withBehaviour(firms, owners, { mayStayOut: true });
    // The button goes away, so the focus moves to what it changed.
    const row = changed.findIndex((firm, k) => firm !== firms[k]);
    document.set(['firms'], changed);
    void focusField(['firms', row, 'mayStayOut']);
  }
</script>

{#if owners.length > 0}
  <div class="callout row">
    <p>{listed(owners, 4)} {owners.length > 1 ? 'make' : 'makes'} a loss on a fixed cost.</p>
    <button onclick={accept}>Let {owners.length > 1 ? 'them' : 'it'} stay out</button>
  </div>
{/if}

<style>
  p {
    flex: 1 1 20ch;
  }
</style>
