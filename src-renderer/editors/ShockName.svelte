<script lang="ts">
  import { withNameChanged } from '../../src-core/scenario/rename';
  import NameField from './NameField.svelte';

  interface Props {
    /** Its place among the shocks. */
    shock: number;
    name: string;
    label: string;
    of: string;
    width?: number;
  }
  const { shock, ...rest }: Props = $props();
  const path = $derived(['shocks', shock, 'name']);
</script>

<NameField {path} {...rest} rename={(start, name) => withNameChanged(start, path, name)} />
