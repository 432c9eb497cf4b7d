<script lang="ts">
  import { recordsIn } from '../../src-core/analysis/from-data';
  import { headlineStretches } from '../../src-core/report/line-breaks';
  import type { Block, Report, SectionId } from '../../src-core/report/model';
  import { outlineOf } from '../../src-core/scenario/kinds';
  import { viewOf } from '../kinds';
  import { run } from '../state/actions';
  import { getForm } from '../state/app.svelte';
  import type { Task } from '../state/task.svelte';
  import Blocks from './Blocks.svelte';
  import CapacityCostOffer from './CapacityCostOffer.svelte';
  import Compare from './Compare.svelte';
  import DataRecords from './DataRecords.svelte';
  import ProblemList from './ProblemList.svelte';
  import RiskChoice from './RiskChoice.svelte';
  import StayOutOffer from './StayOutOffer.svelte';
  import StudyView from './StudyView.svelte';
  import Tabs from './Tabs.svelte';
  import TaskStatus from './TaskStatus.svelte';
  import WhatIf from './WhatIf.svelte';

  const { task }: { task: Task<'solve'> } = $props();
  const form = getForm();
  const view = $derived(viewOf(form.document.scenario));
  const { market } = $derived(outlineOf(form.document.scenario));
  const tabs = $derived<{ id: SectionId; title: string }[]>([
    ...view.tabs(form.document.scenario),
    { id: 'what-if', title: 'What if' },
    { id: 'compare', title: 'Compare' },
    ...(recordsIn(form.document.scenario).length > 0 ? [{ id: 'data', title: 'Data' } as const] : []),
    { id: 'solver', title: 'Solver' },
  ]);
  let wanted = $state<SectionId>('equilibrium');
  const tab = $derived(tabs.some(({ id }) => id === wanted) ? wanted : 'equilibrium');
  let showsConvergence = $state(false);
  const report = $derived(task.value);
  const riskChoices = $derived(report?.riskChoices ?? task.whole?.riskChoices);
  const isAbandoned = $derived(report?.isCoarse === true && !task.isRunning);
  const blocksIn = (shown: Report | undefined): Block[] => shown?.sections.find(({ id }) => id === tab)?.blocks ?? [];
  const fresh = $derived(blocksIn(report));
  // While the slower figures are worked out, the last ones keep their places, dimmed, so that nothing jumps.
  const outdated = $derived(blocksIn(task.whole).filter(({ id }) => !fresh.some((block) => block.id === id)));
  const blocks = $derived.by(() => {
    const order = blocksIn(task.whole).map(({ id }) => id);
    return outdated.length === 0
      ? fresh
      : [...fresh, ...outdated].sort((a, b) => order.indexOf(a.id) - order.indexOf(b.id));
  });
</script>

<section
  class="stack"
  aria-label="Answer"
  aria-busy={task.isRunning}
  data-state={task.isRunning ? 'running' : (task.setback?.kind ?? 'done')}
>
  <TaskStatus {task} />
  <ProblemList />
  {#if market}<CapacityCostOffer {market} />{/if}
  {#if report}
    {#if report.isCoarse && task.isRunning}<p class="hint coarse" data-coarse>
        A rough first answer. A finer one is on its way.
      </p>{/if}
    <div class="stack" class:stale={task.isStale || isAbandoned}>
      {#if task.setback && task.isStale}
        <p class="hint">
          This is the last answer, from before the latest change{report.isCoarse ? ', and a rough one' : ''}.
        </p>
      {:else if isAbandoned}
        <p class="hint" data-coarse>This is only a rough first answer, on a few states.</p>
      {/if}
      <h2 class="headline" aria-live="polite" aria-atomic="true">
        {#each headlineStretches(report) as { text, isJoined }, k (k)}<span class:joined={isJoined}>{text}</span>{/each}
      </h2>
      <dl>
        {#each report.keyFigures as { key, label, cell, unit } (key)}
          <div>
            <dt class="hint">{label}</dt>
            <dd data-figure={key}>
              {report.isCoarse ? '≈' : ''}{cell.text}{#if unit}<span class="hint">{unit}</span>{/if}
            </dd>
          </div>
        {/each}
      </dl>
      {#each report.warnings as warning, k (k)}<p class="callout">{warning}</p>{/each}
      {#if report.losing.length > 0 && !task.setback}<StayOutOffer losing={report.losing} />{/if}
    </div>
  {/if}
  {#if report ?? task.setback?.kind === 'no-answer'}
    <Tabs {tabs} chosen={tab} onchoose={(id) => (wanted = id)} />
    <div id="tab-panel" class="stack" role="tabpanel" aria-labelledby="tab-{tab}">
      {#if tab === 'what-if'}
        <WhatIf />
      {:else if tab === 'compare'}
        <Compare />
      {:else}
        {#if tab === 'risk' && riskChoices}
          <RiskChoice
            choices={riskChoices}
            isStale={task.isStale || !report?.riskChoices}
            isOutdated={task.isOutdated || !report?.riskChoices}
          />
        {/if}
        <Blocks {blocks} {outdated} isStale={task.isStale || isAbandoned} isOutdated={task.isOutdated} />
        {#if task.isPartial && !task.isStale && tab !== 'solver' && tab !== 'data'}
          <p class="hint" data-pending>
            {market
              ? 'Risk, benchmarks and curves'
              : report?.riskChoices
                ? 'The effects of uncertainty'
                : 'The figures of risk'}
            {task.isRunning ? 'are still being worked out' : 'were not worked out'}.{outdated.length > 0
              ? ' The dimmed ones are from before the latest change.'
              : ''}
          </p>
        {/if}
      {/if}
      {#if tab === 'data'}<DataRecords />{/if}
      {#if tab === 'solver'}
        <div class="row">
          <button aria-pressed={showsConvergence} onclick={() => (showsConvergence = !showsConvergence)}>
            Study convergence
          </button>
          {#each view.opensAs as kind (kind)}
            <button onclick={() => run(`as-${kind}`)}>Open as {kind}</button>
          {/each}
        </div>
        {#if showsConvergence}<StudyView study={{ type: 'convergence' }} path={[]} />{/if}
      {/if}
    </div>
  {/if}
</section>

<style>
  section {
    position: relative;
    align-content: start;
    overflow-y: auto;
    padding: 18px 24px 32px;
    scrollbar-gutter: stable;
  }
  /* It stands in the padding, so that nothing jumps when it goes. */
  .coarse {
    position: absolute;
    top: 0;
    left: 24px;
    margin: 0;
  }
  .joined {
    white-space: nowrap;
  }
  .headline {
    font-size: var(--lead);
    font-weight: 400;
    line-height: 1.3;
    overflow-wrap: anywhere;
  }
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 6px 20px;
    justify-content: space-between;
    margin: 2px 0 0;
  }
  dd {
    margin: 0;
    font-size: var(--lead);
    font-weight: 600;
    line-height: 1.2;
  }
  dd span {
    margin-left: 4px;
    font-weight: 400;
  }
  #tab-panel {
    padding-top: 2px;
  }
</style>
