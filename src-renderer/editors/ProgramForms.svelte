<script lang="ts">
  import { asideFor } from '../../src-core/scenario/aside';
  import { namesUsedBy, unusedName } from '../../src-core/scenario/names';
  import { withValue } from '../../src-core/scenario/paths';
  import { declaredIn, withNameChanged } from '../../src-core/scenario/rename';
  import type { Entry, ProgramSpec } from '../../src-core/scenario/schema';
  import Choice from '../controls/Choice.svelte';
  import Field from '../controls/Field.svelte';
  import Math from '../controls/Math.svelte';
  import Panel from '../controls/Panel.svelte';
  import { constraintTex, formulaTex } from '../controls/tex';
  import { getForm } from '../state/app.svelte';
  import NameField from './NameField.svelte';
  import PagedList from './PagedList.svelte';
  import ParametersEditor from './ParametersEditor.svelte';
  import ShocksEditor from './ShocksEditor.svelte';

  const { scenario }: { scenario: ProgramSpec } = $props();
  const form = getForm();
  const SENSES = [
    ['none', 'None'],
    ['minimize', 'Minimise'],
    ['maximize', 'Maximise'],
  ] as const;
  /** A browser lays out a text field slowly, so a generated formula is not put in one until asked for. */
  const LONGEST_IN_A_FIELD = 20_000;
  const { variables, objective, constraints = [], equilibrium = [] } = $derived(scenario);
  const names = $derived(variables.map(({ name }) => name));
  const paired = $derived(new Set(equilibrium.map(({ variable }) => variable)));
  let editsLong = $state(false);

  function chooseSense(sense: (typeof SENSES)[number][0]): void {
    const formula = objective?.formula ?? asideFor(scenario, 'objectives', '') ?? '';
    const chosen = withValue(scenario, ['objective'], sense === 'none' ? undefined : { sense, formula });
    form.document.replace(withValue(chosen, ['aside', 'objectives', ''], sense === 'none' ? formula : undefined));
  }

  function expected(formula: Entry, tex: string): string {
    const used = namesUsedBy(formula);
    return scenario.shocks?.some(({ name }) => used.has(name)) ? `\\mathbb{E}\\big[${tex}\\big]` : tex;
  }

  function conditionTex({ variable, formula }: (typeof equilibrium)[number]): string | undefined {
    const { min = 0, max } = variables.find(({ name }) => name === variable) ?? {};
    const [low, name, high] = [min, variable, max ?? ''].map((part) => formulaTex(part));
    if (low === undefined || name === undefined) return undefined;
    return formulaTex(
      formula,
      (tex) =>
        `${low} \\le ${name}${high ? ` \\le ${high}` : ''} \\;\\perp\\; ${expected(formula, tex)}${high ? '' : ' \\ge 0'}`,
    );
  }
</script>

<Panel title="Variables" summary={names.join(', ')}>
  <PagedList
    list="variables"
    what="variable"
    count={variables.length}
    fresh={() => ({ name: unusedName('z', declaredIn(scenario)) })}
  >
    {#snippet fields(j: number)}
      {@const of = `Variable ${j + 1}`}
      {@const path = ['variables', j, 'name']}
      <NameField
        {path}
        name={names[j]}
        label="Name"
        {of}
        rename={(start, name) => withNameChanged(start, path, name)}
      />
      <Field path={['variables', j, 'min']} label="Min" {of} empty={paired.has(names[j]) ? '0' : 'none'} />
      <Field path={['variables', j, 'max']} label="Max" {of} empty="none" />
      <Field path={['variables', j, 'start']} label="Start" {of} empty="0" />
    {/snippet}
  </PagedList>
</Panel>

<Panel title="Objective" summary={objective?.sense ?? 'none'}>
  <div class="fields">
    <Choice
      path={['objective', 'sense']}
      label="Sense"
      of="Objective"
      options={SENSES}
      width={11}
      onvalue={chooseSense}
    />
    {#if !objective}
      <p class="hint">Without an objective, the answer is a point that meets all the conditions.</p>
    {:else if String(objective.formula).length <= LONGEST_IN_A_FIELD || editsLong}
      <Field path={['objective', 'formula']} label="Formula" of="Objective" rows={2} width={40} />
    {:else}
      <button onclick={() => (editsLong = true)}>
        Edit the formula ({String(objective.formula).length} characters)
      </button>
    {/if}
  </div>
  {#if objective}<Math
      tex={formulaTex(
        objective.formula,
        (tex) => `\\${objective.sense.slice(0, 3)}\\; ${expected(objective.formula, tex)}`,
      )}
    />{/if}
</Panel>

<Panel title="Constraints" summary={`${constraints.length}`}>
  {#if constraints.length === 0}<p class="hint">
      A constraint has one of &lt;=, &gt;= or =. One that names a shock holds in expectation.
    </p>{/if}
  <PagedList list="constraints" what="constraint" count={constraints.length} fresh={() => ''}>
    {#snippet fields(i: number)}<Field
        path={['constraints', i]}
        label="Constraint {i + 1}"
        kind="formula"
        width={40}
      />{/snippet}
    {#snippet below(i: number)}<Math tex={constraintTex(constraints[i])} />{/snippet}
  </PagedList>
</Panel>

<Panel title="Equilibrium conditions" summary={`${equilibrium.length}`}>
  <PagedList
    list="equilibrium"
    what="condition"
    count={equilibrium.length}
    fresh={() => ({ variable: names.findLast((name) => !paired.has(name)) ?? '', formula: '' })}
  >
    {#snippet fields(i: number)}
      {@const of = `Condition ${i + 1}`}
      <Field path={['equilibrium', i, 'variable']} label="Variable" {of} kind="text" />
      <Field path={['equilibrium', i, 'formula']} label="Complementary to" {of} width={42} />
    {/snippet}
    {#snippet below(i: number)}<Math tex={conditionTex(equilibrium[i])} />{/snippet}
  </PagedList>
  <p class="hint">
    The formula's expectation is zero while the variable is between its bounds, at least zero at its minimum, and at
    most zero at its maximum.
  </p>
</Panel>

<ShocksEditor {scenario} />
<ParametersEditor {scenario} />
