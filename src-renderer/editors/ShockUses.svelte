<script lang="ts">
  import { withShockAttached } from '../../src-core/scenario/attach-shock';
  import { mayBeUncertain, placesIn, type Place } from '../../src-core/scenario/coefficients';
  import { placeLabel } from '../../src-core/scenario/place-words';
  import type { Scenario, ShockSpec } from '../../src-core/scenario/schema';
  import { distributionOf } from '../../src-core/scenario/shock-ways';
  import { isName } from '../../src-core/formula/tokens';
  import { shortened } from '../../src-core/report/number-format';
  import { pathText } from '../../src-core/support/errors';
  import { textFromEntry } from '../../src-core/tables/typing';
  import { focusField } from '../controls/focus';
  import Select from '../controls/Select.svelte';
  import { getForm } from '../state/app.svelte';

  /** Where a shock is used; or that it is not, with a way to use it. */
  const { scenario, shock, uses }: { scenario: Scenario; shock: ShockSpec; uses: Place[] } = $props();
  const form = getForm();
  const MOST_NAMED = 4;
  const MOST_OFFERED = 200;

  const named = $derived(uses.slice(0, uses.length > MOST_NAMED ? MOST_NAMED - 1 : MOST_NAMED));
  const offered = $derived(
    placesIn(scenario)
      .filter(({ path }) => mayBeUncertain(scenario, path))
      .slice(0, MOST_OFFERED),
  );
  let wanted = $state('');
  const chosen = $derived(
    offered.find(({ path }) => pathText(path) === wanted) ??
      offered.find(({ entry }) => typeof entry === 'number') ??
      offered.at(0),
  );
  const distribution = $derived(distributionOf(shock, scenario.parameters));
  const formula = $derived(
    chosen && distribution && isName(shock.name)
      ? withShockAttached(chosen.entry, shock.name, distribution)
      : undefined,
  );
</script>

{#if uses.length > 0}
  <p class="hint">
    Used in
    {#each named as { path }, k (k)}
      {@const label = placeLabel(scenario, path)}
      {#if k > 0}<span aria-hidden="true">·</span>{/if}
      <button class="quiet" aria-label="{shock.name} is used in {label}" onclick={() => focusField(path)}>
        {label}
      </button>
    {/each}
    {#if uses.length > named.length}and {uses.length - named.length} more{/if}
  </p>
{:else}
  <div class="callout">
    <p>
      Nothing uses {shock.name || 'this shock'} yet, so it does not change the answer.{formula ? ' Use it in:' : ''}
    </p>
    {#if chosen && formula !== undefined}
      <div class="row">
        <Select
          label="Use it in"
          of="Shock {shock.name}"
          value={pathText(chosen.path)}
          options={offered.map(({ path }) => [pathText(path), placeLabel(scenario, path)] as const)}
          isCell
          onvalue={(id) => (wanted = id)}
        />
        <button
          onclick={() => {
            const { path } = chosen;
            form.document.set(path, formula);
            void focusField(path);
          }}
        >
          Make it {shortened(textFromEntry(formula), 30)}
        </button>
      </div>
    {/if}
  </div>
{/if}

<style>
  p.hint button {
    overflow: hidden;
    max-width: 100%;
    padding-inline: 3px;
    text-overflow: ellipsis;
    vertical-align: baseline;
  }
  .callout {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
    font-size: var(--small);
  }
</style>
