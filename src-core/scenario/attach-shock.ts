import type { Distribution } from '../sampling/distributions';
import { precise } from './folding';
import { factor } from './formulas';
import type { Entry } from './schema';
import { meanOf, standardDeviationOf } from './shock-ways';

/** How far a shock around zero moves the coefficient that it is attached to, as a share of that. */
const FIRST_SPREAD = 0.1;

const rough = (value: number): number => Number(value.toPrecision(2));

/** A coefficient that moves with a shock and keeps its level: one around zero is added, and any other multiplies. */
export function withShockAttached(entry: Entry, name: string, distribution: Distribution): string {
  if (entry === '' || entry === 0) return name;
  const { min, max } = distribution;
  const [mean, sd] = [precise(meanOf(distribution)), standardDeviationOf(distribution)];
  if (Math.abs(mean) > sd / 2) return `${factor(entry)}*${name}${mean === 1 ? '' : `/${factor(mean)}`}`;
  const reach = (Number.isFinite(max - min) ? (max - min) / 2 : sd) || 1;
  const centred = mean === 0 ? name : `(${name} - ${factor(mean)})`;
  return typeof entry === 'number'
    ? `${entry} + ${rough((FIRST_SPREAD * Math.abs(entry)) / reach)}*${centred}`
    : `${factor(entry)}*(1 + ${rough(FIRST_SPREAD / reach)}*${centred})`;
}
