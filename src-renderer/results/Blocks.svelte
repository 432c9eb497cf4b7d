<script lang="ts">
  import { figuresTable } from '../../src-core/report/blocks';
  import { isChart, isShown, isWide, type Block } from '../../src-core/report/model';
  import BlockFrame from './BlockFrame.svelte';
  import ChartView from './ChartView.svelte';
  import FlowView from './FlowView.svelte';
  import TableView from './TableView.svelte';

  interface Props {
    blocks: Block[];
    /** Dims them. */
    isStale?: boolean;
    /** Bars copying them, which begins with an edit, before it is worth dimming them. */
    isOutdated?: boolean;
    /** Those of the blocks that belong to an earlier answer. */
    outdated?: Block[];
  }
  const { blocks, isStale = false, isOutdated = isStale, outdated = [] }: Props = $props();
</script>

<div class="blocks" class:stale={isStale}>
  {#each blocks.filter(isShown) as block (`${block.kind} ${block.id}`)}
    {@const isBarred = isOutdated || outdated.includes(block)}
    <div
      class:stale={!isStale && outdated.includes(block)}
      class:half={isChart(block) && !isWide(block)}
      data-block={block.id}
    >
      {#if block.kind === 'notes'}
        <BlockFrame title={block.title} note={block.note}>
          <ul>
            {#each block.items as item, k (k)}<li>{item}</li>{/each}
          </ul>
        </BlockFrame>
      {:else if block.kind === 'figures'}
        <TableView table={figuresTable(block)} isList isOutdated={isBarred} />
      {:else if block.kind === 'table'}
        <TableView table={block} isOutdated={isBarred} />
      {:else if block.kind === 'flows'}
        <FlowView chart={block} isOutdated={isBarred} />
      {:else}
        <ChartView chart={block} isOutdated={isBarred} />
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
