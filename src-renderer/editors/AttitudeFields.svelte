<script lang="ts">
  import { behaving } from '../../src-core/analysis/edits/behaviour';
  import { asideFor, keptAfter } from '../../src-core/scenario/aside';
  import { withValue } from '../../src-core/scenario/paths';
  import type { FirmSpec, RiskSpec } from '../../src-core/scenario/schema';
  import { pathText } from '../../src-core/support/errors';
  import Faults from '../controls/Faults.svelte';
  import Field from '../controls/Field.svelte';
  import Select from '../controls/Select.svelte';
  import { fieldId, getForm } from '../state/app.svelte';

  const { firms, owner, rows }: { firms: FirmSpec[]; owner: string; rows: number[] } = $props();
  const form = getForm();
  const MEASURES = [
    ['neutral', 'Neutral'],
    ['cvar', 'CVaR'],
    ['variance', 'Mean-variance'],
  ] as const;
  /** An aversion is per unit of money, so no first value would suit every market. */
  const FRESH = { cvar: { measure: 'cvar', weight: 0.5 }, variance: { measure: 'variance', aversion: '' } } as const;
  const FIELDS = {
    cvar: [
      { key: 'weight', label: 'Weight' },
      { key: 'tail', label: 'Tail', empty: '5%' },
    ],
    variance: [{ key: 'aversion', label: 'Aversion' }],
  };
  const row = $derived(rows.find((plant) => firms[plant].risk) ?? rows[0]);
  const { risk } = $derived(firms[row]);
  const path = $derived(['firms', row, 'risk']);
  const problems = $derived(
    form.problems.filter(({ path: [, at, key, field] }) => key === 'risk' && !field && rows.includes(at as number)),
  );

  /** It is stated on one of the owner's rows, so that a fault in it is reported once. */
  const stating = (next: RiskSpec | undefined): FirmSpec[] =>
    firms.map((firm, k) => (rows.includes(k) ? behaving(firm, { risk: k === row ? next : undefined }) : firm));

  /** Arrow keys pass through the measures, so each keeps its numbers. */
  function choose(measure: (typeof MEASURES)[number][0]): void {
    const { scenario } = form.document;
    const kept = asideFor(scenario, 'owners', owner)?.risks ?? [];
    const chosen = measure === 'neutral' ? undefined : (kept.find((own) => own.measure === measure) ?? FRESH[measure]);
    const left = keptAfter<RiskSpec>(kept, (own) => own.measure, {
      present: risk,
      chosen,
      afresh: risk && FRESH[risk.measure],
    });
    form.document.replace(
      withValue(withValue(scenario, ['firms'], stating(chosen)), ['aside', 'owners', owner, 'risks'], left),
    );
  }
</script>

<div>
  <div class="fields">
    <div class="measure">
      <Select
        id={fieldId(path)}
        label={owner}
        of="Attitude to risk"
        value={risk?.measure ?? 'neutral'}
        options={MEASURES}
        isInvalid={problems.length > 0}
        onvalue={choose}
      />
    </div>
    {#each risk ? FIELDS[risk.measure] : [] as { key, ...words } (key)}
      <Field
        path={[...path, key]}
        of={owner}
        {...words}
        onvalue={(value) =>
          form.document.type(['firms'], stating(withValue(risk, [key], value)), pathText([...path, key]))}
      />
    {/each}
  </div>
  <Faults {problems} />
</div>

<style>
  .measure {
    flex: 0 0 40%;
    min-width: 0;
  }
  .measure :global(label) {
    overflow: hidden;
    text-overflow: ellipsis;
  }
</style>
