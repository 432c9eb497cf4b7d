<script lang="ts">
  interface Props {
    label: string;
    placeholder?: string;
    /** The first row that a text names, or −1. */
    rowOf: (text: string) => number;
    show: (row: number) => void;
  }
  const { label, placeholder = label, rowOf, show }: Props = $props();
  let isMissing = $state(false);

  function find(text: string): void {
    const row = text === '' ? 0 : rowOf(text);
    isMissing = row < 0;
    if (!isMissing) show(row);
  }
</script>

<span class="spacer hint" role="status">{isMissing ? 'No match' : ''}</span>
<div>
  <input
    type="search"
    aria-label={label}
    {placeholder}
    oninput={({ currentTarget }) => find(currentTarget.value.trim().toLowerCase())}
  />
</div>

<style>
  span {
    text-align: right;
  }
</style>
