import type { Distribution } from '../sampling/distributions';
import { namesInEntry, usesIn } from './coefficients';
import { tidy } from './folding';
import { factor } from './formulas';
import { withValue } from './paths';
import { renamedIn } from './rename';
import type { Entry, Scenario } from './schema';
import { distributionOf, standardDeviationOf } from './shock-ways';
import { withoutShocks } from './state-tables';

/** How far a shock around zero moves the coefficient that it is attached to, as a share of that. */
const FIRST_SPREAD = 0.1;

const rough = (value: number): number => Number(value.toPrecision(2));

/** A coefficient that moves with a shock and keeps its level: one around zero is added, and any other multiplies. */
export function withShockAttached(entry: Entry, name: string, distribution: Distribution): string {
  if (entry === '' || entry === 0) return name;
  const { mean, min, max } = distribution;
  const sd = standardDeviationOf(distribution);
  if (Math.abs(mean) > sd / 2) {
    const level = Number(mean.toPrecision(4));
    return `${factor(entry)}*${name}${level === 1 ? '' : `/${factor(level)}`}`;
  }
  const reach = (Number.isFinite(max - min) ? (max - min) / 2 : sd) || 1;
  const centred = Math.abs(mean) < 1e-9 * reach ? name : `(${name} - ${factor(Number(mean.toPrecision(4)))})`;
  return typeof entry === 'number'
    ? `${entry} + ${rough((FIRST_SPREAD * Math.abs(entry)) / reach)}*${centred}`
    : `${factor(entry)}*(1 + ${rough(FIRST_SPREAD / reach)}*${centred})`;
}

/** Without one shock and its correlations. Its mean takes its place in formulas, and is given back if any did name it. */
export function withoutShock(scenario: Scenario, index: number): { scenario: Scenario; mean?: number } {
  const shock = scenario.shocks?.at(index);
  const left = withValue(scenario, ['shocks', index], undefined);
  // A name that is being typed may be another shock's, or a parameter's, too.
  const isShared = (name: string): boolean =>
    left.shocks?.some((other) => other.name === name) === true || Object.hasOwn(left.parameters ?? {}, name);
  if (!shock || isShared(shock.name)) return { scenario: left };

  const unlinked = withoutShocks(left, [shock.name]);
  const distribution = distributionOf(shock, scenario.parameters);
  const uses = usesIn(scenario)(shock.name);
  if (!distribution || uses.length === 0) return { scenario: unlinked };
  const mean = Math.abs(distribution.mean) < 1e-9 * standardDeviationOf(distribution) ? 0 : tidy(distribution.mean);
  return {
    scenario: uses.reduce((so, { path, entry }) => withValue(so, path, atMean(entry, shock.name, mean)), unlinked),
    mean,
  };
}

/** A term such as " + 20*w" goes altogether where the mean is zero. */
function atMean(entry: Entry, name: string, mean: number): Entry {
  if (!namesInEntry(entry).has(name.normalize())) return entry;
  const term = new RegExp(String.raw`(?<=[\p{L}\p{N}_.)]) [-+] ([\p{L}\p{N}_.]+\*)?${name}(?= *($|[-+),]))`, 'gu');
  const rest =
    mean === 0
      ? String(entry)
          .replace(term, '')
          .replace(/\*\(1\)(?! *\^| *\*\*)/g, '')
      : String(entry);
  const formula = renamedIn(rest, name, factor(mean));
  const [, bare] = /^\(?(-?[\d.]+(?:e[-+]?\d+)?)\)?$/.exec(formula) ?? [];
  return Number.isFinite(Number(bare)) ? Number(bare) : formula;
}
