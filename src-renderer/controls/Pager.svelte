<script lang="ts">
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
    <span>{first + 1}–{Math.min(count, first + size)} of {count}</span>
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
