<script lang="ts">
  import pictures from 'virtual:gallery-pictures';
  import { begin } from '../state/actions';
  import CardPicture from './CardPicture.svelte';
  import { exampleOf, GROUPS } from './groups';
</script>

<section aria-labelledby="examples">
  <h2 id="examples">Examples</h2>
  <div class="groups">
    {#each GROUPS as { question, cards } (question)}
      <div class="group" style:--span={Math.min(cards.length, 4)}>
        <h3>{question}</h3>
        <ul aria-label={question}>
          {#each cards as card (card.file)}
            {@const example = exampleOf(card)}
            <li>
              <button onclick={() => begin(example)}>
                <strong>{example.title}</strong>
                <span>{example.notes?.split('\n')[0]}</span>
                <CardPicture picture={pictures[card.file]} caption={card.caption} />
              </button>
            </li>
          {/each}
        </ul>
      </div>
    {/each}
  </div>
</section>

<style>
  .groups {
    display: grid;
    grid-template-columns: repeat(4, minmax(0, 1fr));
    gap: 16px 12px;
    margin-top: 6px;
  }
  .group {
    display: grid;
    grid-column: span var(--span);
    grid-template: auto 1fr / minmax(0, 1fr);
    gap: 6px;
  }
  h3 {
    border-bottom: 1px solid var(--line);
    color: var(--muted);
  }
  ul {
    display: grid;
    grid-template-columns: repeat(var(--span), minmax(0, 1fr));
    gap: 12px;
    margin: 0;
    padding: 0;
    list-style: none;
  }
  button {
    display: flex;
    flex-direction: column;
    gap: 3px;
    width: 100%;
    height: 100%;
    padding: 10px 13px 8px;
    border-color: var(--line);
    border-radius: 6px;
    line-height: 1.3;
    text-align: left;
    white-space: normal;
  }
  strong {
    color: var(--accent);
    font: 600 var(--large) / 1.2 var(--serif);
  }
  @media (max-width: 760px) {
    .groups {
      grid-template-columns: minmax(0, 1fr);
    }
    .group {
      grid-column: auto;
    }
    ul {
      grid-template-columns: repeat(auto-fill, minmax(200px, 1fr));
    }
  }
</style>
