<script lang="ts">
  import type { Snippet } from 'svelte';

  /** A table of fields, with buttons at the end of each row. */
  interface Props {
    label: string;
    /** A width is a share of the table, in per cent. */
    columns: { key: string; heading: string; meaning?: string; width?: number }[];
    /** Stands in place of a column's heading. */
    heading?: Snippet<[column: number]>;
    /** Whether what the columns leave goes to the buttons. If not, the columns are widened. */
    leavesRoom?: boolean;
    onkeydown: (event: KeyboardEvent) => void;
    onpaste: (event: ClipboardEvent) => void;
    children: Snippet;
  }
  const { label, columns, heading, leavesRoom = false, onkeydown, onpaste, children }: Props = $props();
</script>

<!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
<table aria-label={label} {onkeydown} {onpaste}>
  <thead>
    <tr>
      {#each columns as { key, heading: text, meaning, width }, k (key)}
        <th scope="col" class="hint" title={meaning} style:width={width && `${width}%`}>
          {#if heading}{@render heading(k)}{:else}{text}{/if}
        </th>
      {/each}
      <td style:width={leavesRoom ? undefined : '50px'}></td>
    </tr>
  </thead>
  <tbody>{@render children()}</tbody>
</table>

<style>
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th {
    padding: 0 3px;
    font-weight: 400;
    text-align: left;
    vertical-align: bottom;
  }
  thead td {
    padding: 0;
  }
  tbody :global(td) {
    padding: 1px 2px;
  }
  tbody :global(td > * > input) {
    padding-inline: 4px;
  }
  tbody :global(td.tools) {
    padding: 0;
    text-align: right;
    white-space: nowrap;
  }
</style>
