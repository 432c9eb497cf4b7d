<script lang="ts">
  import { VERSION } from '../../src-core/support/version';
  import Gallery from '../gallery/Gallery.svelte';
  import { host } from '../host';
  import { open } from '../state/actions';
  import CommandButton from './CommandButton.svelte';
</script>

<main>
  <div class="page">
    <header>
      <img src="./icon.png" alt="" width="56" height="56" />
      <div>
        <h1>Firstmover</h1>
        <p>A dominant firm chooses its output, knowing how its rivals will react, while demand is still uncertain.</p>
      </div>
    </header>
    <div class="row">
      <CommandButton command="new-market" label="New market" look="primary" />
      <CommandButton command="calibrate" label="Calibrate from observed shares…" look="plain" />
      <CommandButton command="open" label="Open…" look="plain" />
      <CommandButton command="new-game" label="New game" />
      <CommandButton command="new-program" label="New program" />
      <CommandButton command="settings" label="Settings" />
      <CommandButton command="help" label="Help" />
    </div>

    {#await host.library() then { recent, recoverable }}
      {#if recent.length + recoverable.length > 0}
        <section aria-labelledby="recent">
          <h2 id="recent">Recent</h2>
          <ul class="recent">
            {#each recoverable as { token, title, isOutdated } (token)}
              <li>
                <button class="quiet" onclick={() => open(token)}>{title}</button>
                <span class="hint">
                  {isOutdated ? 'unsaved edits to an older version of the file' : 'unsaved work, recovered'}
                </span>
              </li>
            {/each}
            {#each recent as { token, name, folder } (token)}
              <li>
                <button class="quiet" onclick={() => open(token)}>{name}</button> <span class="hint">{folder}</span>
              </li>
            {/each}
          </ul>
        </section>
      {/if}
    {/await}

    <Gallery />
    <p class="hint">
      Version {VERSION}. Apart from those of Lin, Xu and Fukushima (2008), the examples' figures are illustrative.
      {#if host.kind === 'browser'}Firstmover is running in your browser: everything is computed on this computer, and
        saving downloads a file.{/if}
    </p>
  </div>
</main>

<style>
  main {
    flex: 1;
    overflow-y: auto;
    background: var(--panel);
  }
  .page {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 20px;
    max-width: 1040px;
    margin: auto;
    padding: max(24px, 4vh) 32px 32px;
  }
  header {
    display: flex;
    gap: 16px;
    align-items: center;
  }
  h1 {
    font: 600 2rem / 1.15 var(--serif);
  }
  header p {
    color: var(--muted);
    font-size: var(--large);
  }
  ul {
    display: grid;
    margin: 8px 0 0;
    padding: 0;
    list-style: none;
  }
  .recent {
    grid-template-columns: repeat(2, minmax(0, 1fr));
    margin-left: -7px;
  }
  .recent li {
    overflow: hidden;
    padding: 3px;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
</style>
