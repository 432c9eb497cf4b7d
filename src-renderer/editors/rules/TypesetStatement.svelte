<script lang="ts">
  import type { Typesetter } from '../../../src-core/game/language/latex';
  import { shortened } from '../../../src-core/report/number-format';
  import { focusField } from '../../controls/focus';
  import Math from '../../controls/Math.svelte';
  import type { Shown } from './layout';
  import type { Remark } from './remarks';

  interface Props {
    shown: Shown;
    /** All the rules. */
    text: string;
    typesetter: Typesetter;
    remarks: Remark[];
  }
  const { shown, text, typesetter, remarks }: Props = $props();
  /** A longer statement was generated, and is not read. */
  const LONGEST = 1500;

  const { statement, heading, lead, comment } = $derived(shown);
  const tex = $derived(
    statement.type === 'faulty' || statement.end - statement.start > LONGEST
      ? undefined
      : typesetter.statement(statement),
  );
</script>

{#if heading}<h3 class="heading">{heading}</h3>{/if}
<div class="statement" class:heading={statement.type === 'player'} class:owned={lead !== ''}>
  {#if comment}<p class="hint whole">{shortened(comment, LONGEST)}</p>{/if}
  {#if lead}<span class="lead">{lead}</span>{/if}
  <div class="body">
    {#if statement.type === 'player'}
      <h3>{statement.head.name.name}<span class="role">, {statement.role}</span></h3>
    {/if}
    {#if statement.label}<span class="hint label">{statement.label}</span>{/if}
    {#if tex === undefined}
      <code>{shortened(text.slice(statement.start, statement.end), LONGEST)}</code>
    {:else if tex}
      <Math {tex} />
    {/if}
  </div>
  {#each remarks as { line, span, message, isFault }, k (k)}
    <p class="callout whole" class:error={isFault}>
      <button class="quiet" onclick={() => focusField(['model', line], span)}>Line {line + 1}</button>{message}
    </p>
  {/each}
</div>

<style>
  .statement {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-items: baseline;
  }
  .owned {
    grid-template-columns: 6.1em minmax(0, 1fr);
  }
  .heading:not(:first-child) {
    margin-top: 10px;
  }
  .whole {
    grid-column: 1 / -1;
    overflow-wrap: anywhere;
  }
  .lead {
    padding-right: 0.7em;
    color: var(--muted);
    font: var(--small) var(--serif);
    white-space: nowrap;
    text-align: right;
  }
  .role {
    font-weight: 400;
  }
  .body {
    display: flex;
    flex-wrap: wrap;
    gap: 0 10px;
    align-items: baseline;
  }
  /* The lines after a formula's first hang, and what cannot break is scrolled to. */
  .body > :global(div) {
    overflow: visible;
    max-width: 100%;
    padding-left: 1.5em;
    text-indent: -1.5em;
  }
  .body :global(.katex-html > *) {
    margin-block: 2px;
    text-indent: 0;
  }
  h3,
  .label {
    min-width: 0;
    overflow-wrap: anywhere;
  }
  .statement:not(.owned, .heading) .label {
    flex-basis: 100%;
    margin: 5px 0 -4px;
  }
  code {
    padding: 4px 0;
    font: var(--small) / 1.5 var(--mono);
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .callout {
    margin-bottom: 4px;
    padding: 2px 8px 2px 2px;
    font-size: var(--small);
  }
  button {
    text-decoration: underline;
  }
</style>
