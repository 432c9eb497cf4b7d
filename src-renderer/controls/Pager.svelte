<script lang="ts">
  import { counted } from '../../src-core/support/numerals';

  interface Props {
    what: string;
    count: number;
    size: number;
    first: number;
    onvalue: (first: number) => void;
  }
  const { what, count, size, first, onvalue }: Props = $props();
</script>

{#if count > size}
  <div class="row hint" role="group" aria-label="Pages of {what}">
    <button
      class="quiet"
      disabled={first === 0}
      onclick={() => {
        onvalue(Math.max(0, first - size));
      }}
    >
      Previous
    </button>
    <span>{counted(first + 1)}–{counted(Math.min(count, first + size))} of {counted(count)}</span>
    <button
      class="quiet"
      disabled={first + size >= count}
      onclick={() => {
        onvalue(first + size);
      }}
    >
      Next
    </button>
  </div>
{/if}
