import { producing } from '../../market/result';
import { sum } from '../../support/numbers';
import type { Units } from '../blocks';
import { firmLabel, isOut, type Seller } from '../firms';
import { withUnit, type BarChart, type Colour } from '../model';
import { formatNumber } from '../number-format';
import { hasPlants, holdingsOf } from '../owners';

const MOST_BARS = 12;

interface Bar {
  label: string;
  output: number;
  colour: Colour;
  /** How many firms it stands for. */
  number: number;
  isOut: boolean;
}

export function outputChart(
  { firms, owners }: { firms: Seller[]; owners: { quantity: number }[] },
  units: Units,
): BarChart {
  const bars = fewer(
    holdingsOf(firms).map(({ name, rows, colour }) =>
      barOf({ ...firms[rows[0]], name, quantity: owners[colour].quantity }, colour),
    ),
  );
  return {
    kind: 'bars',
    id: 'outputs',
    title: hasPlants(firms) ? 'Output by owner' : 'Output by firm',
    x: { label: withUnit('Output', units.quantity) },
    labels: bars.map(({ label }) => label),
    series: [{ colours: bars.map(({ colour }) => colour), ranges: bars.map(({ output }) => [0, output]) }],
  };
}

function barOf(firm: Seller, colour: Colour): Bar {
  const number = producing(firm) || firm.count;
  return { label: firmLabel(firm), output: firm.quantity * producing(firm), colour, number, isOut: isOut(firm) };
}

/** Of too many: the largest, then one bar for the rest, and one for those that are out. */
function fewer(bars: Bar[]): Bar[] {
  if (bars.length <= MOST_BARS) return bars;
  const out = bars.filter((bar) => bar.isOut);
  const ranked = bars.filter((bar) => !bar.isOut).sort((a, b) => b.output - a.output);
  const alone = MOST_BARS - (out.length > 0 ? 2 : 1);
  return [...ranked.slice(0, alone), ...joined(ranked.slice(alone), 'others'), ...joined(out, 'that stay out')];
}

function joined(bars: Bar[], words: string): Bar[] {
  if (bars.length <= 1) return bars;
  const [number, output] = [sum(bars.map((bar) => bar.number)), sum(bars.map((bar) => bar.output))];
  return [{ ...bars[0], label: `${formatNumber(number, 'whole')} ${words}`, number, output, colour: 'muted' }];
}
