<script lang="ts">
  import { outlineOf } from '../../src-core/scenario/kinds';
  import { modelOf } from '../../src-core/analysis/model-of';
  import { newBuildersIn } from '../../src-core/analysis/building';
  import { otherTiming, TIMING_TITLES } from '../../src-core/analysis/timings';
  import { TIMING_NAMES } from '../../src-core/market/model';
  import { unusedName } from '../../src-core/scenario/names';
  import { ownerName } from '../../src-core/scenario/resolve-owners';
  import type { ComparisonSpec } from '../../src-core/scenario/schema';
  import Checks from '../controls/Checks.svelte';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Flag from '../controls/Flag.svelte';
  import Select from '../controls/Select.svelte';
  import { getForm } from '../state/app.svelte';
  import NewBuilders from './NewBuilders.svelte';
  import SavedStudies from './SavedStudies.svelte';
  import StudyView from './StudyView.svelte';

  const { document } = getForm();
  const NAMES: Record<ComparisonSpec['change'], string> = {
    baseline: 'Baseline',
    merger: 'Merger',
    entrant: 'Entrant',
    exit: 'Exit',
    tax: 'Tax',
    leader: 'Other leader',
    timing: 'Other timing',
  };
  const scenario = $derived(document.scenario);
  const comparisons = $derived(scenario.comparisons ?? []);
  const { firms, market } = $derived(outlineOf(scenario));
  const owners = $derived([...new Set(firms.map(ownerName))]);
  const followers = $derived([...new Set(firms.filter(({ role }) => role !== 'leader').map(ownerName))]);
  let wanted = $state(0);
  const chosen = $derived(Math.min(wanted, comparisons.length - 1));
  const path = $derived(['comparisons', chosen]);
  const listed = (names: string[]): (readonly [string, string])[] => [...new Set(names)].map((name) => [name, name]);

  const fresh = (): ComparisonSpec[] => [
    { change: 'merger', firms: (followers.length > 1 ? followers : owners).slice(0, 2) },
    {
      change: 'entrant',
      name: unusedName(
        'Entrant',
        firms.map(({ name }) => name),
        ' ',
      ),
      marginal: '',
    },
    { change: 'exit', firm: firms.at(-1)?.name ?? '' },
    { change: 'tax' },
    { change: 'leader', firm: followers.at(0) ?? '' },
    {
      change: 'timing',
      timing: otherTiming(market?.timing) ?? (market?.timing === 'all-observe' ? 'forward-first' : 'all-observe'),
    },
  ];

  /** Capacity costs are for those who start to build, so they go when the choice of firms or timing changes. */
  function choose(choice: object): void {
    const entries = Object.entries({ ...comparisons[chosen], ...choice });
    document.set(
      path,
      Object.fromEntries(entries.filter(([key, value]) => key !== 'capacityCosts' && value !== undefined)),
    );
  }

  function add(spec: ComparisonSpec): void {
    document.append(['comparisons'], spec);
    wanted = comparisons.length - 1;
  }
</script>

<div class="row add" role="group" aria-label="Add a comparison">
  <span class="hint">Add:</span>
  {#if market}
    {#each fresh() as spec (spec.change)}<button
        class="quiet"
        onclick={() => {
          add(spec);
        }}
      >
        {NAMES[spec.change]}
      </button>{/each}
  {/if}
  <button
    class="quiet"
    onclick={() => {
      add({ change: 'baseline', scenario: modelOf(scenario) });
    }}
  >
    Keep as baseline
  </button>
</div>
<SavedStudies
  labels={comparisons.map(({ change }, k) => `${k + 1}. ${NAMES[change]}`)}
  {chosen}
  onchoose={(k) => (wanted = k)}
  onremove={() => {
    document.set(path, undefined);
  }}
/>

{#if chosen < 0}
  <p class="hint">
    Choose a change to see before and after, or keep the model as a baseline and then edit it. Comparisons are saved
    with the scenario and appear in its reports.
  </p>
{:else}
  {@const spec = comparisons[chosen]}
  {#key `${chosen} ${spec.change}`}
    <StudyView study={{ type: 'comparison', spec }} {path}>
      <div class="fields">
        {#if spec.change === 'merger'}
          <Checks
            label="Firms that merge"
            options={owners}
            chosen={spec.firms}
            onvalue={(names) => {
              choose({ firms: names });
            }}
          />
          <Field path={[...path, 'savings']} label="Saving on variable cost" empty="0%" />
          <Flag path={[...path, 'leads']} label="The merger makes a leader" onvalue={(leads) => choose({ leads })} />
        {:else if spec.change === 'entrant'}
          <Field path={[...path, 'name']} label="Name" of="Entrant" kind="text" />
          <Field path={[...path, 'marginal']} label="Marginal cost" of="Entrant" />
          <Field path={[...path, 'fixed']} label="Fixed cost" of="Entrant" empty="0" />
          <Field path={[...path, 'capacity']} label="Capacity" of="Entrant" empty="none" />
          <Flag path={[...path, 'mayStayOut']} label="The entrant may stay out" />
        {:else if spec.change === 'exit'}
          <Choice
            path={[...path, 'firm']}
            label="Firm that leaves"
            options={listed([...firms.map(({ name }) => name), ...owners, spec.firm])}
          />
        {:else if spec.change === 'tax'}
          <Field path={[...path, 'perUnit']} label="New tax per unit" empty="as now" />
          <Field path={[...path, 'adValorem']} label="New tax on the price" empty="as now" />
        {:else if spec.change === 'leader'}
          <Choice
            path={[...path, 'firm']}
            label="Who moves first"
            options={[['', 'Nobody (Cournot)'], ...listed(owners)]}
            onvalue={(firm) => choose({ firm })}
          />
        {:else if spec.change === 'timing'}
          <Select
            label="Order of play after"
            value={spec.timing ?? otherTiming(market?.timing) ?? ''}
            options={TIMING_NAMES.map((name) => [name, TIMING_TITLES[name]] as const)}
            width={30}
            onvalue={(timing) => choose({ timing })}
          />
        {:else}
          <p class="hint">Before is the model as it was kept. After is the model on the left, as you edit it.</p>
        {/if}
        {#if market && (spec.change === 'merger' || spec.change === 'leader' || spec.change === 'timing')}
          <NewBuilders
            {firms}
            builders={newBuildersIn(market, spec)}
            costs={spec.capacityCosts}
            path={[...path, 'capacityCosts']}
          />
        {/if}
      </div>
    </StudyView>
  {/key}
{/if}

<style>
  .add {
    gap: 2px;
  }
</style>
