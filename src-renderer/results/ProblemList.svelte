<script lang="ts">
  import { strayCapacityCosts } from '../../src-core/analysis/edits/building';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import type { Problem } from '../../src-core/support/errors';
  import { valueAt } from '../../src-core/scenario/paths';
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
  const WORDS: Record<string, string | undefined> = {
    marginal: 'marginal cost',
    fixed: 'fixed cost',
    total: 'cost formula',
    mayStayOut: 'may stay out',
    capacityCost: 'capacity cost',
    risk: 'attitude to risk',
    weight: 'risk weight',
    tail: 'risk tail',
    aversion: 'risk aversion',
    perUnit: 'per unit',
    adValorem: 'on the price',
    sd: 'standard deviation',
    equilibrium: 'condition',
    constraints: 'constraint',
    markets: 'market',
    routes: 'route',
  };
  const isBlank = ({ path }: Problem): boolean => valueAt(form.document.scenario, path) === '';
  const allBlank = $derived(problems.every(isBlank));

  /** The place in the forms' own words, where the command line would give a path. */
  function placeOf({ path, subject }: Problem): string {
    const word = (key: string | number): string => (typeof key === 'number' ? `${key + 1}` : (WORDS[key] ?? key));
    const isItem = typeof path[1] === 'number';
    const owner = subject?.trim()
      ? subject
      : path
          .slice(0, isItem ? 2 : 1)
          .map(word)
          .join(' ')
          .replace(/^./, (letter) => letter.toUpperCase());
    const field = path.slice(isItem ? 2 : 1).findLast((key) => typeof key === 'string');
    return field === undefined ? owner || 'Scenario' : `${owner}, ${word(field)}`;
  }
</script>

{#if problems.length > 0}
  <div class="callout" class:error={!allBlank} role="status">
    <h3>{allBlank ? 'Still to fill in' : 'The model needs a correction'}</h3>
    <ul>
      {#each problems.slice(0, MOST_SHOWN) as problem, k (k)}
        <li>
          <button class="quiet" onclick={() => focusField(problem.path)}>{placeOf(problem)}</button>{isBlank(problem)
            ? ''
            : problem.message}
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
