import { InputError, type Problem } from '../support/errors';
import type { Market } from '../market/model';
import type { Program } from '../smpec/program';
import type { Settings } from '../smpec/settings';
import { didYouMean, quoted } from '../support/suggest';
import { marketAsProgram } from './market-as-program';
import { resolveMarket } from './resolve-market';
import { resolveProgram } from './resolve-program';
import { resolveSettings } from './resolve-settings';
import { Resolver } from './resolver';
import { isRecord, type MarketScenario, type ProgramScenario, type Scenario } from './schema';

export type Model = { settings: Settings } & (
  { kind: 'market'; market: Market; scenario: MarketScenario } | { kind: 'program'; program: Program }
);

/** Checks every value of a scenario and turns it into the problem to be solved. */
export function resolve(scenario: Scenario): Model {
  const resolver = new Resolver(scenario);
  const problem =
    scenario.kind === 'market'
      ? { kind: scenario.kind, scenario, market: resolveMarket(resolver, scenario) }
      : { kind: scenario.kind, program: resolveProgram(resolver, scenario) };
  const settings = resolveSettings(resolver, scenario);
  resolver.finish();
  return { ...problem, settings };
}

export function programOf(scenario: ProgramScenario): Program {
  const resolver = new Resolver(scenario);
  const program = resolveProgram(resolver, scenario);
  resolver.finish();
  return program;
}

/** A market as a scenario of the general kind. */
export function toProgram(scenario: Scenario): ProgramScenario {
  const model = resolve(scenario);
  const program =
    model.kind === 'market' ? marketAsProgram(model.scenario, model.market) : (scenario as ProgramScenario);
  if (typeof program === 'string') throw InputError.at([], `This market cannot be written as a program. ${program}`);
  return program;
}

/** A copy of the scenario with other values for some of its parameters. */
export function withParameters<S extends Scenario>(scenario: S, values: Record<string, number>): S {
  const known = Object.keys(scenario.parameters ?? {});
  const unknown = Object.keys(values).find((name) => !known.includes(name));
  if (unknown === undefined)
    return known.length === 0 ? scenario : { ...scenario, parameters: { ...scenario.parameters, ...values } };
  const hint =
    didYouMean(unknown, known) ||
    (known.length > 0
      ? ` Its parameters are ${known.join(', ')}.`
      : ' It has none; add one under "parameters" and use it in a formula.');
  throw InputError.at(['parameters'], `The scenario has no parameter ${quoted(unknown)}.${hint}`);
}

/** Adds to each problem the name of the list item that it is in, which a reader finds faster than an index. */
export function named(scenario: unknown, problems: Problem[]): Problem[] {
  return problems.map((problem) => {
    const [list, index, key] = problem.path;
    const items = isRecord(scenario) ? scenario[list] : undefined;
    const item: unknown = Array.isArray(items) && typeof index === 'number' ? items[index] : undefined;
    return isRecord(item) && typeof item.name === 'string' && key !== 'name'
      ? { ...problem, subject: item.name }
      : problem;
  });
}
