<script lang="ts" generics="Id extends string">
  interface Props {
    tabs: { id: Id; title: string }[];
    chosen: Id;
    onchoose: (id: Id) => void;
  }
  const { tabs, chosen, onchoose }: Props = $props();

  function onkeydown(event: KeyboardEvent): void {
    const at = tabs.findIndex(({ id }) => id === chosen);
    const next = (
      { ArrowLeft: at + tabs.length - 1, ArrowRight: at + 1, Home: 0, End: tabs.length - 1 } as Record<
        string,
        number | undefined
      >
    )[event.key];
    if (next === undefined) return;
    event.preventDefault();
    const { id } = tabs[next % tabs.length];
    onchoose(id);
    document.getElementById(`tab-${id}`)?.focus();
  }
</script>

<div role="tablist" aria-label="Results">
  {#each tabs as { id, title } (id)}
    <button
      id="tab-{id}"
      role="tab"
      aria-selected={id === chosen}
      aria-controls="tab-panel"
      tabindex={id === chosen ? 0 : -1}
      onclick={() => {
        onchoose(id);
      }}
      {onkeydown}
    >
      {title}
    </button>
  {/each}
</div>

<style>
  div {
    position: sticky;
    top: -18px;
    z-index: 1;
    display: flex;
    flex-wrap: wrap;
    gap: 0 4px;
    border-bottom: 1px solid var(--line);
    background: var(--paper);
  }
  button {
    padding: 7px 10px;
    border: 0;
    border-bottom: 2px solid transparent;
    border-radius: 0;
    color: var(--muted);
    font-weight: 600;
  }
  [aria-selected='true'] {
    border-color: var(--accent);
    color: var(--accent);
  }
</style>
