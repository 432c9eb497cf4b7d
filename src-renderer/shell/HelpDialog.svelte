<script lang="ts">
  import Dialog from '../controls/Dialog.svelte';

  const manual = import('./manual');
  let page = $state('app');
  let article = $state<HTMLElement>();

  /** Links between pages stay in the dialog, and no other link leads anywhere. */
  function onclick(event: MouseEvent): void {
    const link = event.target instanceof Element ? event.target.closest('a') : null;
    if (!link) return;
    event.preventDefault();
    page = link.dataset.page ?? page;
  }
  $effect(() => {
    if (page) article?.scrollTo(0, 0);
  });
</script>

<Dialog title="Manual" isWide>
  {#await manual then { PAGES, pageHtml }}
    <div class="manual">
      <nav aria-label="Pages of the manual">
        {#each PAGES as { name, title } (name)}<button
            class="quiet"
            aria-pressed={name === page}
            onclick={() => (page = name)}
          >
            {title}
          </button>{/each}
      </nav>
      <!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_noninteractive_element_interactions, a11y_no_noninteractive_tabindex -->
      <article bind:this={article} tabindex="0" aria-label="Manual page" {onclick}>
        <!-- eslint-disable-next-line svelte/no-at-html-tags -- the app's own docs, bundled when it is built -->
        {@html pageHtml(page)}
      </article>
    </div>
  {/await}
</Dialog>

<style>
  .manual {
    display: grid;
    grid-template-columns: 170px minmax(0, 1fr);
    gap: 18px;
    height: calc(92vh - 125px);
  }
  nav {
    display: grid;
    gap: 2px;
    align-content: start;
  }
  nav button {
    text-align: left;
    white-space: normal;
  }
  article {
    overflow-y: auto;
    padding-right: 14px;
    line-height: 1.5;
  }
  article :global {
    h1 {
      font: 600 var(--lead) var(--serif);
    }
    h2 {
      margin-top: 18px;
    }
    p,
    pre,
    table {
      margin: 8px 0;
    }
    pre {
      padding: 8px;
      background: var(--panel);
      white-space: pre-wrap;
    }
    code {
      font-size: var(--small);
    }
    a {
      color: var(--accent);
    }
    table {
      border-collapse: collapse;
    }
    th,
    td {
      padding: 3px 12px 3px 0;
      border-bottom: 1px solid var(--line);
      text-align: left;
      vertical-align: top;
    }
  }
</style>
