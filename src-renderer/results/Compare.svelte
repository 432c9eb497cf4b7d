<script lang="ts">
  import { oligopolyOf, outlineOf } from '../../src-core/scenario/kinds';
  import { modelOf } from '../../src-core/analysis/compare/model-of';
  import { newBuildersIn } from '../../src-core/analysis/edits/building';
  import { ownersOfGame } from '../../src-core/analysis/edits/game-merger';
  import {
    comparisonName,
    freshComparisons,
    freshSale,
    splittableOwners,
  } from '../../src-core/analysis/compare/fresh-comparisons';
  import { otherTiming, TIMING_TITLES } from '../../src-core/analysis/compare/timings';
  import { TIMING_NAMES } from '../../src-core/market/model';
  import { NETWORK_TIMINGS } from '../../src-core/network/model';
  import { placeNamesIn } from '../../src-core/scenario/network-map';
  import { ownerName } from '../../src-core/scenario/resolve-owners';
  import type { ComparisonSpec } from '../../src-core/scenario/schema';
  import { columnsReadIn } from '../../src-core/tables/game-cells';
  import Checks from '../controls/Checks.svelte';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Flag from '../controls/Flag.svelte';
  import Select from '../controls/Select.svelte';
  import { getForm } from '../state/app.svelte';
  import { choosing } from '../state/choosing';
  import CompareRange from './CompareRange.svelte';
  import NewBuilders from './NewBuilders.svelte';
  import RouteChange from './RouteChange.svelte';
  import Sales from './Sales.svelte';
  import SavedStudies from './SavedStudies.svelte';
  import StudyView from './StudyView.svelte';

  const { document } = getForm();
  const scenario = $derived(document.scenario);
  const comparisons = $derived(scenario.comparisons ?? []);
  const { firms, market, network } = $derived(outlineOf(scenario));
  const owners = $derived(scenario.kind === 'game' ? ownersOfGame(scenario) : [...new Set(firms.map(ownerName))]);
  const mayAddLeader = $derived(network ? firms.every(({ role }) => role !== 'leader') : market !== undefined);
  const maySave = $derived(
    scenario.kind !== 'game' || [...columnsReadIn(scenario).values()].some((read) => read.has('saving')),
  );
  let wanted = $state(0);
  const chosen = $derived(Math.min(wanted, comparisons.length - 1));
  const path = $derived(['comparisons', chosen]);
  const listed = (names: string[]): (readonly [string, string])[] => [...new Set(names)].map((name) => [name, name]);

  const orEarlier = choosing<object>();

  /** Capacity costs are for those who start to build, so they go when the choice of firms or timing changes. */
  function choose(choice: object): void {
    const entries = Object.entries({ ...comparisons[chosen], ...choice });
    const next = Object.fromEntries(entries.filter(([key, value]) => key !== 'capacityCosts' && value !== undefined));
    document.set(path, orEarlier(comparisons[chosen], Object.keys(choice)[0], next));
  }

  function add(spec: ComparisonSpec): void {
    document.append(['comparisons'], spec);
    wanted = comparisons.length - 1;
  }
</script>

<div class="row add" role="group" aria-label="Add a comparison">
  <span class="hint">Add:</span>
  {#each freshComparisons(scenario) as { name, spec } (name)}<button
      class="quiet"
      onclick={() => {
        add(spec);
      }}
    >
      {name}
    </button>{/each}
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
  labels={comparisons.map((spec, k) => `${k + 1}. ${comparisonName(spec)}`)}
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
          {#if maySave || spec.savings !== undefined}
            <Field path={[...path, 'savings']} label="Saving on variable cost" empty="0%" />{/if}
          {#if mayAddLeader || spec.leads}<Flag
              path={[...path, 'leads']}
              label="The merger makes a leader"
              onvalue={(leads) => choose({ leads })}
            />{/if}
        {:else if spec.change === 'break-up'}
          <Choice
            path={[...path, 'owner']}
            label="Owner whose plants become firms"
            options={listed([...splittableOwners(scenario), spec.owner])}
          />
        {:else if spec.change === 'divestiture'}
          <Sales sales={spec.divest} sellers={owners} path={[...path, 'divest']} of="Divestiture" />
        {:else if spec.change === 'entrant'}
          <Field path={[...path, 'name']} label="Name" of="Entrant" kind="text" />
          {#if network}
            <Choice
              path={[...path, 'location']}
              label="Location"
              of="Entrant"
              options={[
                ...(spec.location === undefined ? [['', 'Choose…'] as const] : []),
                ...listed(placeNamesIn(network)),
              ]}
            />
          {/if}
          <Field path={[...path, 'marginal']} label="Marginal cost" of="Entrant" />
          <Field path={[...path, 'fixed']} label="Fixed cost" of="Entrant" empty="0" />
          <Field path={[...path, 'capacity']} label="Capacity" of="Entrant" empty="none" />
          {#if market ?? spec.mayStayOut}<Flag path={[...path, 'mayStayOut']} label="The entrant may stay out" />{/if}
        {:else if spec.change === 'exit'}
          <Choice
            path={[...path, 'firm']}
            label="Firm that leaves"
            options={listed([...firms.map(({ name }) => name), ...owners, spec.firm])}
          />
        {:else if spec.change === 'route' || spec.change === 'new-route'}
          {#if network}<RouteChange {network} {spec} {path} {choose} />{/if}
        {:else if spec.change === 'tax'}
          {#if network}
            <Choice
              path={[...path, 'market']}
              label="Market taxed"
              options={[['', 'Every market'], ...listed(network.markets.map(({ name }) => name))]}
              onvalue={(name) => choose({ market: name || undefined })}
            />
          {/if}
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
            value={spec.timing ?? otherTiming(oligopolyOf(scenario)?.timing) ?? ''}
            options={(network ? NETWORK_TIMINGS : TIMING_NAMES).map((name) => [name, TIMING_TITLES[name]] as const)}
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
      {#if spec.change === 'merger'}
        {#each spec.remedies ?? [] as { divest }, k (k)}
          <div class="fields">
            <Sales
              sales={divest}
              sellers={spec.firms}
              path={[...path, 'remedies', k, 'divest']}
              of="Remedy {k + 1}"
              onremove={() => {
                document.set(spec.remedies?.length === 1 ? [...path, 'remedies'] : [...path, 'remedies', k], undefined);
              }}
            />
          </div>
        {/each}
      {/if}
      <CompareRange {spec} {path}>
        {#if spec.change === 'merger'}<button
            class="quiet"
            onclick={() => {
              document.append([...path, 'remedies'], { divest: [freshSale(scenario, spec.firms)] });
            }}
          >
            Add a remedy
          </button>{/if}
      </CompareRange>
    </StudyView>
  {/key}
{/if}

<style>
  .add {
    gap: 2px;
  }
</style>
