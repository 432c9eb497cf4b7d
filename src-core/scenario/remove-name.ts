import { precise } from './folding';
import { factor } from './formulas';
import { withValue } from './paths';
import { isSoleName, renamedId, renamedIn, withUsesChanged } from './rename';
import { isParameterIn, rangedStudiesOf, withOutcomeFormulas, withRanges } from './saved-studies';
import type { Entry, Scenario } from './schema';
import { distributionOf, meanOf } from './shock-ways';
import { withoutShocks } from './state-tables';

/** What is left without some parameters or shocks, and what else that changed. */
export interface Removal {
  scenario: Scenario;
  /** Those that formulas used, each with what now stands in its place. */
  held: [name: string, value: Entry][];
  /** How many sweeps and optimisations varied one of them. */
  unswept: number;
}

/** Its value takes its place in formulas. */
export function withoutParameter(scenario: Scenario, name: string): Removal {
  const value = scenario.parameters?.[name];
  const removal = released({ scenario, held: [], unswept: 0 }, name, value === '' ? undefined : value);
  return { ...removal, scenario: withValue(removal.scenario, ['parameters', name], undefined) };
}

/** Without the shocks or columns of states at these places, and their correlations. Their means take their place in formulas. */
export function withoutShocksAt(scenario: Scenario, places: readonly number[]): Removal {
  const { shocks = [], parameters } = scenario;
  const removal = places.reduce<Removal>(
    (so, place) => {
      const distribution = distributionOf(shocks[place], parameters);
      return released(so, shocks[place].name, distribution && precise(meanOf(distribution)));
    },
    { scenario, held: [], unswept: 0 },
  );
  // By place first, as in a faulty file a name may be another shock's too.
  const left = (removal.scenario.shocks ?? []).filter((_, k) => !places.includes(k));
  const gone = places.map((place) => shocks[place].name).filter((name) => !left.some((shock) => shock.name === name));
  return { ...removal, scenario: { ...withoutShocks(removal.scenario, gone), shocks: left } };
}

/** With nothing left that needs the name. Without a value, as of a shock that has a fault, formulas must keep it. */
function released(removal: Removal, name: string, value: Entry | undefined): Removal {
  if (!isSoleName(removal.scenario, name)) return removal;
  const scenario =
    value === undefined
      ? removal.scenario
      : withUsesChanged(removal.scenario, name, (formula) => heldAt(formula, name, value));
  const held = [...removal.held];
  if (value !== undefined && scenario !== removal.scenario) held.push([name, value]);
  const isOwn = ({ input }: { input: string }): boolean => renamedId(input, name, '') !== input;
  const unswept = rangedStudiesOf(scenario).filter(({ vary }) => vary.some(isOwn));
  const heldInFormula = (id: string): string | undefined =>
    value !== undefined && id === name && isParameterIn(scenario, id) ? factor(value) : undefined;
  return {
    scenario: withRanges(withOutcomeFormulas(scenario, heldInFormula), (range) => (isOwn(range) ? [] : [range])),
    held,
    unswept: removal.unswept + unswept.length,
  };
}

/** A term such as " + 20*w" goes altogether where the value is zero. */
function heldAt(formula: string, name: string, value: Entry): Entry {
  const term = new RegExp(String.raw`(?<=[\p{L}\p{N}_.)]) [-+] ([\p{L}\p{N}_.]+\*)?${name}(?= *($|[-+),]))`, 'gu');
  const rest = value === 0 ? formula.replace(term, '').replace(/\*\(1\)(?! *\^| *\*\*)/g, '') : formula;
  const held = renamedIn(rest, name, factor(value));
  const [, bare] = /^\(?(-?[\d.]+(?:e[-+]?\d+)?)\)?$/.exec(held) ?? [];
  return Number.isFinite(Number(bare)) ? Number(bare) : held;
}
