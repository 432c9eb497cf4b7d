<script lang="ts">
  import { tick } from 'svelte';
  import Dialog from '../controls/Dialog.svelte';
  import type { Destination } from './manual';

  const manual = import('./manual');
  let page = $state('app');
  let article = $state<HTMLElement>();

  /** Returns the heading that it scrolled to: the section's, or else the page's title. */
  async function show(destination: Destination): Promise<HTMLElement | undefined> {
    page = destination.page;
    await tick();
    const headings = [...(article?.querySelectorAll<HTMLElement>('[data-section]') ?? [])];
    const heading = headings.find(({ dataset }) => dataset.section === destination.section) ?? headings.at(0);
    heading?.scrollIntoView();
    return heading;
  }

  /** Links stay in the dialog. The focus follows them, so that the keyboard carries on from the new place. */
  async function followLink(event: MouseEvent): Promise<void> {
    const href = event.target instanceof Element ? event.target.closest('a')?.dataset.href : undefined;
    if (href === undefined) return;
    event.preventDefault();
    const destination = (await manual).destinationOf(href, page);
    if (destination) (await show(destination))?.focus();
  }
</script>

<Dialog title="Manual" isWide>
  {#await manual then { PAGES, pageHtml }}
    <div class="manual">
      <nav aria-label="Pages of the manual">
        {#each PAGES as { name, title } (name)}<button
            class="quiet"
            aria-pressed={name === page}
            onclick={() => show({ page: name })}
          >
            {title}
          </button>{/each}
      </nav>
      <!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_noninteractive_element_interactions, a11y_no_noninteractive_tabindex -->
      <article bind:this={article} tabindex="0" aria-label="Manual page" onclick={followLink}>
        <!-- eslint-disable-next-line svelte/no-at-html-tags -- the app's own docs, bundled when it is built -->
        {@html pageHtml(page)}
      </article>
    </div>
  {/await}
</Dialog>

<style>
  .manual {
    display: grid;
    grid-template-columns: 210px minmax(0, 1fr);
    gap: 18px;
    height: calc(92vh - 125px);
  }
  nav {
    display: grid;
    gap: 2px;
    align-content: start;
    overflow-y: auto;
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
    h2,
    h3 {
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
