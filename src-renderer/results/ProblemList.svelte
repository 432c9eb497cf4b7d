<script lang="ts">
  import { strayCapacityCosts } from '../../src-core/analysis/edits/building';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import type { Problem } from '../../src-core/support/errors';
  import { valueAt } from '../../src-core/scenario/paths';
  import { placeInWords } from '../../src-core/scenario/place-words';
  import { focusField } from '../controls/focus';
  import { getForm } from '../state/app.svelte';

  const form = getForm();
  const { market } = $derived(outlineOf(form.document.scenario));
  // A capacity cost that has lost its place is explained beside its remedies.
  const strays = $derived<unknown[]>(market ? strayCapacityCosts(market) : []);
  const problems = $derived(
    form.problems.filter(({ path }) => !(path[2] === 'capacityCost' && strays.includes(path[1]))),
  );
  const MOST_SHOWN = 6;

  const isBlank = ({ path }: Problem): boolean => valueAt(form.document.scenario, path) === '';
  const allBlank = $derived(problems.every(isBlank));
</script>

{#if problems.length > 0}
  <div class="callout" class:error={!allBlank} role="status">
    <h3>{allBlank ? 'Still to fill in' : 'The model needs a correction'}</h3>
    <ul>
      {#each problems.slice(0, MOST_SHOWN) as problem, k (k)}
        <li>
          <button class="quiet" onclick={() => focusField(problem.path, problem.span)}>
            {placeInWords(problem.path, problem.subject)}
          </button>{isBlank(problem) ? '' : problem.message}
        </li>
      {/each}
      {#if problems.length > MOST_SHOWN}<li>and more</li>{/if}
    </ul>
  </div>
{/if}

<style>
  ul {
    margin: 2px 0 0;
    padding: 0;
    list-style: none;
  }
  button {
    margin-left: -7px;
    text-align: left;
    text-decoration: underline;
    white-space: normal;
  }
</style>
