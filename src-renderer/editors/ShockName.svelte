<script lang="ts">
  import { withValue } from '../../src-core/scenario/paths';
  import Field from '../controls/Field.svelte';
  import { getForm } from '../state/app.svelte';
  import { typeName } from '../state/renaming';

  interface Props {
    /** Its place among the shocks. */
    shock: number;
    name: string;
    label: string;
    of: string;
    width?: number;
  }
  const { shock, name, ...rest }: Props = $props();
  const form = getForm();
  const path = $derived(['shocks', shock, 'name']);

  function rename(to: string): void {
    typeName(form.document, { key: `shock ${shock}`, from: name, to }, (renamed) => withValue(renamed, path, to));
  }
</script>

<Field
  {path}
  kind="text"
  {...rest}
  onvalue={(text) => {
    rename(String(text));
  }}
/>
