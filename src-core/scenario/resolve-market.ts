import type { Cost } from '../economics/cost';
import { polynomialParts } from '../economics/curve-formula';
import type { Plant } from '../economics/firm';
import type { Tax } from '../economics/tax';
import type { Expr } from '../formula/graph';
import type { Market } from '../market/model';
import type { Uncertainty } from '../sampling/shocks';
import { lowestValue } from '../states/formulas';
import type { Path } from '../support/errors';
import { LIMITS } from '../support/limits';
import { brief } from '../support/numbers';
import { quoted } from '../support/suggest';
import { checkTiming } from './check-timing';
import { withCarbon } from './resolve-carbon';
import { resolveDemand } from './resolve-demand';
import { resolveOwners } from './resolve-owners';
import { resolveShocks } from './resolve-shocks';
import { NOT_NEGATIVE, wholeNumber, type Requirement, type Resolver } from './resolver';
import type { CostSpec, Entry, FirmSpec, MarketScenario } from './schema';

const TAX_RATE: Requirement = { words: 'a fraction below 1 (0.2 is 20%)', holds: (value) => value < 1 };
const COUNT = wholeNumber(1, 1e9);

export function resolveMarket(resolver: Resolver, scenario: MarketScenario): Market {
  const { firms, tax } = scenario;
  const uncertainty = resolveShocks(resolver, scenario);
  const demand = resolveDemand(resolver, scenario.demand, ['demand'], uncertainty);
  const plants = resolvePlants(resolver, firms, uncertainty);
  const market: Market = {
    graph: resolver.graph,
    uncertainty,
    demand,
    plants,
    ...resolveOwners(resolver, firms, plants),
    tax: resolveTax(resolver, tax, ['tax']),
    timing: scenario.timing ?? 'commit',
  };
  if (!resolver.hasProblems) checkTiming(resolver, market, firms);
  return withCarbon(resolver, scenario, market);
}

export function resolvePlants(resolver: Resolver, firms: readonly FirmSpec[], uncertainty: Uncertainty): Plant[] {
  if (firms.length === 0) resolver.report(['firms'], 'Add at least one firm.');
  resolver.requireAtMost(firms.length, LIMITS.firms, ['firms']);
  const names = new Set<string>();
  return firms.map(({ name, cost, capacity, capacityCost, count, emissions }, i): Plant => {
    if (name.trim() === '') resolver.report(['firms', i, 'name'], 'Enter a name.');
    else if (names.has(name)) resolver.report(['firms', i, 'name'], `Another firm is already named ${quoted(name)}.`);
    names.add(name);
    return {
      name,
      cost: resolveCost(resolver, cost, ['firms', i, 'cost']),
      ...resolveCapacity(resolver, capacity, ['firms', i, 'capacity'], uncertainty),
      capacityCost: resolver.numberOr(undefined, capacityCost, ['firms', i, 'capacityCost'], NOT_NEGATIVE),
      count: resolver.numberOr(1, count, ['firms', i, 'count'], COUNT),
      emissions: resolver.numberOr(0, emissions, ['firms', i, 'emissions']),
    };
  });
}

export function resolveTax(resolver: Resolver, tax: MarketScenario['tax'], path: Path): Tax {
  return {
    perUnit: resolver.numberOr(0, tax?.perUnit, [...path, 'perUnit']),
    adValorem: resolver.numberOr(0, tax?.adValorem, [...path, 'adValorem'], TAX_RATE),
  };
}

export function resolveCapacity(
  resolver: Resolver,
  entry: Entry | undefined,
  path: Path,
  uncertainty: Uncertainty,
): Pick<Plant, 'capacity' | 'availability'> {
  if (typeof entry !== 'string') return { capacity: resolver.numberOr(Infinity, entry, path, NOT_NEGATIVE) };
  const expr = resolver.formula(entry, path);
  if (!expr.random) return { capacity: resolver.number(expr.value, path, NOT_NEGATIVE) };
  const lowest = resolver.hasProblems ? 0 : lowestValue({ uncertainty }, expr);
  if (!(lowest >= 0))
    resolver.report(
      path,
      `This must be zero or more, but it ${Number.isNaN(lowest) ? 'can be undefined' : `can fall to ${brief(lowest, 4)}`}. Truncate the shock, or write max(0, …).`,
    );
  return { capacity: Infinity, availability: expr };
}

function resolveCost(resolver: Resolver, spec: CostSpec, path: Path): Cost {
  const coefficient = (entry: Entry | undefined, key: string): Expr => resolver.formula(entry ?? 0, [...path, key]);
  if (spec.form !== 'formula') {
    const slope = coefficient(spec.form === 'quadratic' ? spec.slope : 0, 'slope');
    return {
      form: 'quadratic',
      marginal: coefficient(spec.marginal, 'marginal'),
      slope,
      fixed: coefficient(spec.fixed, 'fixed'),
    };
  }
  const total = resolver.formula(spec.total, [...path, 'total'], ['q']);
  const parts = polynomialParts(resolver.graph, total);
  return parts
    ? { form: 'quadratic', fixed: parts[0], marginal: parts[1], slope: parts[2] }
    : { form: 'formula', total };
}
