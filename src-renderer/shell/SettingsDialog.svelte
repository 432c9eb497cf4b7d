<script lang="ts">
  import Dialog from '../controls/Dialog.svelte';
  import Select from '../controls/Select.svelte';
  import { host } from '../host';
  import { app } from '../state/app.svelte';

  const SAMPLES = { point: '1,234.5', comma: '1 234,5' };
</script>

<Dialog title="Settings">
  <Select
    label="Decimal mark"
    value={app.decimalSetting}
    options={[
      ['system', `As the ${host.kind === 'browser' ? 'browser' : 'system'} has it (${SAMPLES[app.systemMark]})`],
      ['point', `Point (${SAMPLES.point})`],
      ['comma', `Comma (${SAMPLES.comma})`],
    ]}
    onvalue={(setting) => {
      app.decimalSetting = setting;
      void host.rememberDecimalMark(setting);
    }}
  />
  <p class="hint">Numbers that you have already entered keep their values. Type a formula with points.</p>
</Dialog>
