<script lang="ts">
  import { figuresTable } from '../../src-core/report/blocks';
  import { isChart, isShown, isWide, type Block } from '../../src-core/report/model';
  import BlockFrame from './BlockFrame.svelte';
  import ChartView from './ChartView.svelte';
  import FlowView from './FlowView.svelte';
  import TableView from './TableView.svelte';

  /** `outdated` are those of the blocks that belong to an earlier answer. */
  const {
    blocks,
    isStale = false,
    outdated = [],
  }: { blocks: Block[]; isStale?: boolean; outdated?: Block[] } = $props();
</script>

<div class="blocks" class:stale={isStale}>
  {#each blocks.filter(isShown) as block (`${block.kind} ${block.id}`)}
    <div
      class:stale={!isStale && outdated.includes(block)}
      class:half={isChart(block) && !isWide(block)}
      data-block={block.id}
    >
      {#if block.kind === 'notes'}
        <BlockFrame title={block.title}>
          <ul>
            {#each block.items as item, k (k)}<li>{item}</li>{/each}
          </ul>
        </BlockFrame>
      {:else if block.kind === 'figures'}
        <TableView table={figuresTable(block)} isList />
      {:else if block.kind === 'table'}
        <TableView table={block} />
      {:else if block.kind === 'flows'}
        <FlowView chart={block} />
      {:else}
        <ChartView chart={block} />
      {/if}
    </div>
  {/each}
</div>

<style>
  .blocks {
    display: flex;
    flex-wrap: wrap;
    gap: 18px 24px;
  }
  .blocks > div {
    flex: 0 0 100%;
    min-width: 0;
  }
  .blocks > .half {
    flex: 1 1 max(270px, 40%);
  }
  ul {
    margin: 0;
    padding-left: 18px;
    overflow-wrap: anywhere;
  }
</style>
