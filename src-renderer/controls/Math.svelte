<script lang="ts">
  import katex from 'katex';
  import 'katex/dist/katex.min.css';

  /** Nothing is shown while the formula cannot be read. */
  const { tex }: { tex: string | undefined } = $props();

  function typeset(element: HTMLElement): void {
    if (tex !== undefined)
      katex.render(`\\displaystyle ${tex}`, element, { throwOnError: false, strict: 'ignore', trust: false });
  }
</script>

{#if tex !== undefined}<div {@attach typeset}></div>{/if}

<style>
  div {
    overflow: hidden;
    padding: 3px 0;
    font-size: var(--small);
    line-height: 1.9;
  }
</style>
