<script lang="ts">
  import { Typesetter } from '../../../src-core/game/language/latex';
  import { parseRules, problemAt } from '../../../src-core/game/language/parse';
  import { readRules } from '../../../src-core/game/language/reading';
  import type { Statement } from '../../../src-core/game/language/syntax';
  import { quantityNamesOf } from '../../../src-core/scenario/game-formulas';
  import { namesIn } from '../../../src-core/scenario/names';
  import type { GameScenario } from '../../../src-core/scenario/schema';
  import type { Problem } from '../../../src-core/support/errors';
  import { offerFocus } from '../../controls/focus';
  import Pager from '../../controls/Pager.svelte';
  import { Paging } from '../../controls/paging.svelte';
  import Panel from '../../controls/Panel.svelte';
  import PlaceFaults from '../../controls/PlaceFaults.svelte';
  import { app, getForm } from '../../state/app.svelte';
  import { laidOut } from './layout';
  import { doubtfulNumbers } from './notation';
  import type { Place, Remark } from './remarks';
  import TypesetStatement from './TypesetStatement.svelte';

  const { scenario }: { scenario: GameScenario } = $props();
  const form = getForm();
  const MOST_REMARKS = 50;

  const model = $derived(scenario.model);
  const rules = $derived(parseRules(model));
  const shown = $derived(laidOut(rules));
  const paging = new Paging(40, () => shown.length);
  const names = $derived([...namesIn(scenario), ...quantityNamesOf(scenario)].join(' '));
  const typesetter = $derived(new Typesetter(new Set(names.split(' '))));
  const players = $derived(rules.statements.flatMap((one) => (one.type === 'player' ? one.head.name.name : [])));
  const has = (type: Statement['type']): boolean => rules.statements.some((statement) => statement.type === type);

  const remarksFor = (problems: Problem[], isFault: boolean): Remark[] =>
    problems
      .flatMap(({ path: [part, line], span, message }) =>
        part === 'model' && typeof line === 'number' ? { line, span, message, isFault } : [],
      )
      .slice(0, MOST_REMARKS);
  const cautions = $derived(
    app.decimalMark === 'comma'
      ? doubtfulNumbers(readRules(rules.text).words).map((doubt) => problemAt(rules, doubt.message, doubt))
      : undefined,
  );
  const remarks = $derived([...remarksFor(form.problems, true), ...remarksFor(cautions ?? [], false)]);

  /** A statement that cannot be read tells its own fault, which a fault elsewhere may have kept from the list. */
  function remarksOn(statement: Statement): Remark[] {
    const own = remarks.filter(({ line }) => statement.line <= line + 1 && line < statement.lastLine);
    if (statement.type !== 'faulty' || own.some(({ isFault }) => isFault)) return own;
    return [...remarksFor([problemAt(rules, statement.message, statement.at)], true), ...own];
  }

  /** Set while the editor is unfolded. */
  let wanted = $state.raw<{ place?: Place }>();
  let button = $state<HTMLElement>();
  $effect(() =>
    offerFocus('model', ([, line], span) => {
      const panel = button?.closest('details');
      if (panel) panel.open = true;
      wanted = { place: typeof line === 'number' ? { line, span } : undefined };
    }),
  );
</script>

<Panel title="Rules" summary={players.join(', ')}>
  <div class="row">
    <button bind:this={button} aria-expanded={wanted !== undefined} onclick={() => (wanted = wanted ? undefined : {})}>
      {wanted ? 'Fold the editor' : 'Edit the rules'}
    </button>
  </div>
  {#if wanted}
    {#await import('./RulesText.svelte') then { default: RulesText }}
      <RulesText {scenario} {remarks} {wanted} />
    {/await}
  {/if}
  <PlaceFaults path={['model']} />
  <!-- It scrolls sideways for a formula that cannot break, and so must be within the keyboard's reach. -->
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div class="typeset" role="group" aria-label="Rules, typeset" tabindex="0" hidden={shown.length === 0}>
    {#each paging.rows as row (row)}
      <TypesetStatement
        shown={shown[row]}
        text={rules.text}
        {typesetter}
        remarks={wanted ? [] : remarksOn(shown[row].statement)}
      />
    {/each}
  </div>
  <Pager what="statements" {...paging.pager} />
  {#if has('equilibrium') || scenario.shocks?.length}
    <p class="hint">
      {#if has('equilibrium')}The formula after ⊥ is zero while its variable is between its bounds.{/if}
      {#if scenario.shocks?.length}Objectives{has('equilibrium') ? ' and equilibrium conditions' : ''} count in expectation,
        and constraints hold in every state.{/if}
    </p>
  {/if}
</Panel>

<style>
  .typeset {
    position: relative;
    overflow: auto hidden;
    /* KaTeX lets a subscript or a fraction overhang its box by two pixels. */
    padding: 2px 4px 2px 0;
  }
</style>
