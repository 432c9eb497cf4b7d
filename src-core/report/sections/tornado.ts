import { findOutcome } from '../../analysis/outcomes';
import { fractionOf, inputsOf } from '../../analysis/inputs';
import type { Tornado } from '../../analysis/tornado';
import type { Scenario } from '../../scenario/schema';
import { table, unitsOf } from '../blocks';
import { formatNumber } from '../number-format';
import { withUnit, type Block } from '../model';

const MOST_TORNADO_BARS = 12;

export function tornadoBlocks(scenario: Scenario, tornado: Tornado): Block[] {
  const { outcome: id, change, base, standardError, bars, skipped } = tornado;
  const error = (): number | undefined => standardError;
  const outcome = findOutcome(scenario, id, ['outcome']);
  const unit = outcome.measure && unitsOf(scenario)[outcome.measure];
  const drawn = bars.filter(({ swing }) => swing > 0).slice(0, MOST_TORNADO_BARS);
  const percent = `${formatNumber(100 * change)}%`;
  const fractions = new Set(inputsOf(scenario).map((input) => input.value > 0 && fractionOf(scenario, input)));
  const capped = [
    fractions.has('conduct') ? ' Conduct rises no further than 1.' : '',
    fractions.has('weight') || fractions.has('tail') ? ' A risk weight or tail rises no further than 1.' : '',
  ].join('');
  const side = (key: 'lower' | 'higher', colour: number) => ({
    label: `Input ${percent} ${key}`,
    colours: drawn.map(() => colour),
    ranges: drawn.map((bar): [number, number] => [base, bar[key].outcome ?? base]),
  });
  const chart: Block = {
    kind: 'bars',
    id: 'tornado-chart',
    title: `What moves it most: ${outcome.label}`,
    note: `Each input moves alone, from a base of ${formatNumber(base, 'number', standardError)}. A count moves by whole firms.${capped}`,
    isWide: true,
    x: { label: withUnit(outcome.label, unit) },
    labels: drawn.map(({ label }) => label),
    series: [side('lower', 0), side('higher', 1)],
  };
  const listing = table(
    'tornado',
    `Effect of each input: ${outcome.label}`,
    bars,
    [
      { key: 'input', label: 'Input', value: ({ label }) => label },
      { key: 'value', label: 'Its value', style: 'each', value: ({ value }) => value },
      { key: 'lower', label: `At ${percent} lower`, unit, value: ({ lower }) => lower.outcome, error },
      { key: 'higher', label: `At ${percent} higher`, unit, value: ({ higher }) => higher.outcome, error },
      { key: 'swing', label: 'Swing', unit, style: 'rough', value: ({ swing }) => swing, error },
    ],
    {
      note: `A dash marks a value with no answer.${capped}${skipped.length > 0 ? ` Left out because they are zero: ${skipped.length > 6 ? `${skipped.length} inputs` : skipped.join('; ')}.` : ''}`,
    },
  );
  return [...(drawn.length > 0 ? [chart] : []), { ...listing, isLong: true }];
}
