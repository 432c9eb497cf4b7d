<script lang="ts">
  import type { ImportPreview } from '../../src-core/jobs/imports';

  const { preview }: { preview: ImportPreview } = $props();
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div role="group" aria-label="The table as read" tabindex="0">
  <table>
    <thead>
      <tr>
        <th scope="col">Line</th>{#each preview.headers as header, k (k)}<th scope="col" title={header}>
            {header}<span class="hint">{preview.units.at(k)}</span>
          </th>{/each}
      </tr>
    </thead>
    <tbody>
      {#each preview.rows as { line, cells } (line)}
        <tr>
          <th scope="row">{line}</th>{#each cells as cell, k (k)}<td>{cell}</td>{/each}
        </tr>
      {/each}
    </tbody>
  </table>
</div>
{#if preview.rowCount > preview.rows.length}<p class="hint">
    The first {preview.rows.length} of {preview.rowCount} rows.
  </p>{/if}

<style>
  div {
    overflow-x: auto;
  }
  table {
    min-width: 100%;
    border-collapse: collapse;
    font-size: var(--small);
  }
  th,
  td {
    max-width: 16em;
    overflow: hidden;
    padding: 1px 8px;
    border: 1px solid var(--line);
    text-align: left;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  th {
    background: var(--panel);
    vertical-align: top;
  }
  span {
    display: block;
    overflow: hidden;
    font-weight: 400;
    text-overflow: ellipsis;
  }
  tr > :first-child {
    width: 3em;
    color: var(--muted);
    font-weight: 400;
  }
</style>
