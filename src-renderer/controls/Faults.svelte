<script lang="ts">
  import type { Problem } from '../../src-core/support/errors';
  import { textFromFormula } from '../../src-core/tables/typed-formulas';

  interface Props {
    id?: string;
    problems: Problem[];
    /** The formula that the problems' spans point into. */
    source?: (problem: Problem) => unknown;
  }
  const { id, problems, source }: Props = $props();
  const CONTEXT = 24;
</script>

<div {id} class="faults" hidden={problems.length === 0}>
  {#each problems.slice(0, 3) as problem, k (k)}
    {@const formula = source?.(problem)}
    <p>
      {problem.message}
      {#if problem.span && typeof formula === 'string'}
        {@const text = textFromFormula(formula)}
        {@const [start, end] = [problem.span.start, problem.span.end].map(
          (at) => textFromFormula(formula.slice(0, at)).length,
        )}
        <span class="excerpt">
          {start > CONTEXT ? '…' : ''}{text.slice(Math.max(0, start - CONTEXT), start)}<mark>
            {text.slice(start, Math.min(end, start + 60)) || '  '}
          </mark>{text.slice(end, end + CONTEXT)}{end + CONTEXT < text.length ? '…' : ''}
        </span>
      {/if}
    </p>
  {/each}
</div>

<style>
  .faults {
    color: var(--error);
    font-size: var(--small);
    overflow-wrap: anywhere;
  }
  .excerpt {
    display: block;
    color: var(--ink);
    white-space: pre-wrap;
  }
  mark {
    background: var(--error-tint);
    color: var(--error);
    font-weight: 600;
    box-shadow: 0 2px var(--error);
  }
</style>
