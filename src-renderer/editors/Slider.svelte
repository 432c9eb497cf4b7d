<script lang="ts">
  interface Props {
    label: string;
    value: number;
    isWhole: boolean;
    onvalue: (value: number) => void;
  }
  const { label, value, isWhole, onvalue }: Props = $props();

  // The range centres on a typed value, and then holds still while the slider itself moves.
  let dragged = $state.raw<{ value: number; centre: number }>();
  const centre = $derived(dragged?.value === value ? dragged.centre : value);
  const reach = $derived(Math.abs(centre) || 1);
  const step = $derived(Math.max(isWhole ? 1 : 0, 10 ** Math.floor(Math.log10(reach / 20))));
  const min = $derived(Math.max(isWhole ? 1 : -Infinity, centre > 0 ? 0 : -Math.ceil((reach - centre) / step) * step));

  function oninput({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    dragged = { value: Number(currentTarget.valueAsNumber.toPrecision(12)), centre };
    onvalue(dragged.value);
  }
</script>

<input type="range" aria-label={label} {min} max={centre + reach} {step} {value} {oninput} />

<style>
  input {
    flex: 20 1 14ch;
    min-width: 0;
    margin-top: 26px;
  }
</style>
