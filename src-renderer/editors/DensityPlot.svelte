<script lang="ts">
  import { formatNumber } from '../../src-core/report/number-format';
  import { densityOutline, MOST_SPIKES } from '../../src-core/sampling/distributions';
  import type { Scenario, ShockSpec } from '../../src-core/scenario/schema';
  import { distributionOf } from '../../src-core/scenario/shock-ways';

  const { shock, parameters }: { shock: ShockSpec; parameters: Scenario['parameters'] } = $props();
  const [WIDTH, HEIGHT] = [96, 32];

  const plot = $derived.by(() => {
    const distribution = distributionOf(shock, parameters);
    const points = distribution ? densityOutline(distribution) : [];
    if (!distribution || points.length === 0) return undefined;
    const [low, high] = [points[0].x, points[points.length - 1].x];
    const top = points.reduce((most, { y }) => Math.max(most, y), 0);
    const placed = points.map(({ x, y }) => [
      2 + (high > low ? (x - low) / (high - low) : 0.5) * (WIDTH - 4),
      HEIGHT - (y / top) * (HEIGHT - 3),
    ]);
    const isSpiked = distribution.isDiscrete && distribution.rule(0).nodes.length <= MOST_SPIKES;
    const outline = placed.map(([x, y]) => (isSpiked ? `M${x} ${HEIGHT}V${y}` : `L${x} ${y}`)).join('');
    const ends = [
      Number.isFinite(distribution.min) && Number.isFinite(distribution.max)
        ? [distribution.min, distribution.max]
        : [low, high],
    ].flat();
    return {
      path: isSpiked ? outline : `M2 ${HEIGHT}${outline}V${HEIGHT}`,
      isSpiked,
      ends: ends.map((end) => formatNumber(Number(end.toPrecision(3)))),
    };
  });
</script>

<div>
  {#if plot}
    <svg
      width={WIDTH}
      height={HEIGHT}
      role="img"
      aria-label="Distribution of {shock.name}, from {plot.ends.join(' to ')}"
    >
      <path d={plot.path} class:spiked={plot.isSpiked} />
    </svg>
    <span aria-hidden="true"><span>{plot.ends[0]}</span><span>{plot.ends[1]}</span></span>
  {/if}
</div>

<style>
  div {
    flex: none;
    width: 96px;
    color: var(--muted);
    font-size: 0.6875rem;
  }
  svg {
    display: block;
    border-bottom: 1px solid var(--edge);
  }
  path {
    fill: var(--tint);
    stroke: var(--accent);
    stroke-width: 1.2;
  }
  .spiked {
    stroke-width: 3;
  }
  div > span {
    display: flex;
    justify-content: space-between;
  }
</style>
