<script lang="ts">
  import { isCount } from '../../src-core/scenario/kinds';
  import { unusedName } from '../../src-core/scenario/names';
  import { withoutParameter } from '../../src-core/scenario/remove-name';
  import { declaredIn, withNameChanged } from '../../src-core/scenario/rename';
  import type { Scenario } from '../../src-core/scenario/schema';
  import Faults from '../controls/Faults.svelte';
  import Pager from '../controls/Pager.svelte';
  import { Paging } from '../controls/paging.svelte';
  import Panel from '../controls/Panel.svelte';
  import Remove from '../controls/Remove.svelte';
  import TextInput from '../controls/TextInput.svelte';
  import { fieldId, getForm, isWithin } from '../state/app.svelte';
  import NameField from './NameField.svelte';
  import { remove } from './removal';
  import Slider from './Slider.svelte';

  const { scenario }: { scenario: Scenario } = $props();
  const form = getForm();
  const entries = $derived(Object.entries(scenario.parameters ?? {}));
  const paging = new Paging(20, () => entries.length);

  /** By its row, since `start` has the name that it had before the first keystroke. */
  const renamed = (start: Scenario, row: number, name: string): Scenario | string =>
    withNameChanged(start, ['parameters', Object.keys(start.parameters ?? {})[row]], name);

  function add(): void {
    form.document.set(['parameters', unusedName('a', declaredIn(scenario))], 1);
    paging.show(entries.length - 1);
  }
</script>

<Panel title="Parameters" summary={entries.map(([name]) => name).join(', ') || 'none'} startsOpen={entries.length > 0}>
  {#each paging.rows as row (row)}
    {@const [name, value] = entries[row]}
    {@const path = ['parameters', name]}
    {@const problems = form.problems.filter((problem) => isWithin(problem.path, path))}
    <div class="fields">
      <div class="name">
        <NameField {name} label="Name" of="Parameter {row + 1}" rename={(start, to) => renamed(start, row, to)} />
      </div>
      <label class="hint">
        Value
        <TextInput
          id={fieldId(path)}
          aria-label="Parameter {row + 1}: Value"
          placeholder="required"
          aria-invalid={problems.length > 0}
          kind="entry"
          {value}
          onvalue={(next) => {
            form.document.type(path, next);
          }}
        />
      </label>
      {#if typeof value === 'number'}<Slider
          label="Slider for {name}"
          {value}
          isWhole={isCount(scenario, name)}
          onvalue={(next) => {
            form.document.type(path, next);
          }}
        />{/if}
      <Remove
        what="parameter {name}"
        onclick={() => remove(form.document, withoutParameter(scenario, name), 'value')}
      />
    </div>
    <Faults {problems} source={() => value} />
  {:else}
    <p class="hint">
      A parameter is a named number with a slider. Use its name in any {scenario.kind === 'game'
        ? 'cell or rule'
        : 'field'}.
    </p>
  {/each}
  <Pager what="parameters" {...paging.pager} />
  <div class="row"><button onclick={add}>Add parameter</button></div>
</Panel>

<style>
  label {
    display: grid;
    flex: 0 0 88px;
    gap: 2px;
  }
  .name {
    flex: 0 0 124px;
  }
  label :global(input) {
    color: var(--ink);
    font-size: var(--body);
  }
</style>
