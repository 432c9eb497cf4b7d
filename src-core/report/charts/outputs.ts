import { sort } from 'd3-array';
import { isOut } from '../../outcome/entry';
import { producing } from '../../outcome/outcome';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { columnsOf } from '../columns';
import { firmLabel, totalOutput } from '../firms';
import { withUnit, type BarChart } from '../model';
import { hasPlants } from '../owners';
import type { OwnerLine, Reading } from '../reading';
import { barChart, type Bar } from './bars';

const MOST_BARS = 12;

export function outputChart({ plants, owners, units }: Reading): BarChart {
  const { label, unit } = columnsOf('owners', units)('quantity');
  const title = `${label} by ${hasPlants(plants) ? 'owner' : 'firm'}`;
  return barChart(
    'outputs',
    title,
    withUnit(label, unit),
    owners.length > MOST_BARS ? fewer(owners) : owners.map(barOf),
  );
}

function barOf(owner: OwnerLine): Bar {
  return { label: firmLabel(owner), value: totalOutput(owner), colour: owner.colour };
}

/** The largest, then one bar for the rest, and one for those that are out. */
function fewer(owners: OwnerLine[]): Bar[] {
  const [out, present] = [owners.filter(isOut), owners.filter((owner) => !isOut(owner))];
  const ranked = sort(present, (owner) => -totalOutput(owner));
  const alone = MOST_BARS - (out.length > 0 ? 2 : 1);
  return [
    ...ranked.slice(0, alone).map(barOf),
    ...joined(ranked.slice(alone), 'others'),
    ...joined(out, 'that stay out'),
  ];
}

function joined(owners: OwnerLine[], words: string): Bar[] {
  if (owners.length <= 1) return owners.map(barOf);
  const number = sum(owners.map((owner) => producing(owner) || owner.count));
  return [{ label: `${counted(number)} ${words}`, value: sum(owners.map(totalOutput)), colour: 'muted' }];
}
