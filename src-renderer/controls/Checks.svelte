<script lang="ts">
  interface Props {
    label: string;
    options: readonly string[];
    chosen: readonly string[];
    onvalue: (chosen: string[]) => void;
  }
  const { label, options, chosen, onvalue }: Props = $props();
</script>

<fieldset>
  <legend class="hint">{label}</legend>
  <div>
    {#each new Set([...options, ...chosen]) as option (option)}
      <label>
        <input
          type="checkbox"
          checked={chosen.includes(option)}
          onchange={({ currentTarget }) => {
            onvalue(currentTarget.checked ? [...chosen, option] : chosen.filter((other) => other !== option));
          }}
        />
        {option}
      </label>
    {/each}
  </div>
</fieldset>

<style>
  fieldset {
    flex: 1 1 100%;
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  legend {
    padding: 0;
  }
  div {
    display: flex;
    flex-wrap: wrap;
    gap: 4px 12px;
    max-height: 7em;
    overflow: auto;
  }
</style>
