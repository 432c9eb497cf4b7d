import { shocksIn } from '../formula/graph';
import { LIMITS } from '../support/limits';
import { brief } from '../support/numbers';
import { functionsOf, NO_BOUND, type Program } from '../smpec/program';
import { didYouMean, quoted } from '../support/suggest';
import { resolveShocks } from './resolve-shocks';
import type { Resolver } from './resolver';
import type { ProgramSpec } from './schema';

const HERE_AND_NOW_NOTE =
  'Every variable of a program is chosen before the shocks are known, and its equilibrium conditions hold on average. For choices that wait and see, write it as a game, with "after shocks".';

export function programNotes(program: Program): string[] {
  return program.uncertainty.distributions.length > 0 && shocksIn(functionsOf(program)).length > 0
    ? [HERE_AND_NOW_NOTE]
    : [];
}

export function resolveProgram(resolver: Resolver, scenario: ProgramSpec): Program {
  const { graph } = resolver;
  const { objective, constraints = [], equilibrium = [] } = scenario;
  const uncertainty = resolveShocks(resolver, scenario);
  if (scenario.variables.length === 0) resolver.report(['variables'], 'Add at least one variable.');
  if (!objective && constraints.length + equilibrium.length === 0)
    resolver.report(
      ['objective', 'sense'],
      'There is nothing to solve. Add an objective, or an equilibrium condition.',
    );
  resolver.requireAtMost(scenario.variables.length, LIMITS.variables, ['variables']);
  resolver.requireAtMost(constraints.length, LIMITS.constraints, ['constraints']);
  const names = scenario.variables.map(({ name }) => name);
  names.forEach((name, j) => {
    resolver.declare(name, 'variable', graph.variable(j), ['variables', j, 'name']);
  });

  const places = new Map(names.map((name, j) => [name, j]));
  const paired = new Set<string>();
  const pairs = equilibrium.map(({ variable, formula }, i) => {
    const path = ['equilibrium', i, 'variable'];
    if (!places.has(variable))
      resolver.report(path, `There is no variable named ${quoted(variable)}.${didYouMean(variable, names)}`);
    else if (paired.has(variable)) resolver.report(path, `${quoted(variable)} already has an equilibrium condition.`);
    paired.add(variable);
    return { variable: places.get(variable) ?? -1, expr: resolver.formula(formula, ['equilibrium', i, 'formula']) };
  });

  const variables = scenario.variables.map(({ name, min, max, start }, j) => {
    const lower = resolver.numberOr(paired.has(name) ? 0 : -Infinity, min, ['variables', j, 'min']);
    const upper = resolver.numberOr(Infinity, max, ['variables', j, 'max']);
    if (lower > upper)
      resolver.report(
        ['variables', j, 'max'],
        `The maximum, ${brief(upper)}, is below the minimum, ${brief(lower)}${min === undefined ? ', which a paired variable has unless given another' : ''}.`,
      );
    return {
      name,
      lower: lower <= -NO_BOUND ? -Infinity : lower,
      upper: upper >= NO_BOUND ? Infinity : upper,
      start: resolver.numberOr(0, start, ['variables', j, 'start']),
    };
  });

  return {
    graph,
    uncertainty,
    variables,
    pairs,
    sense: objective?.sense === 'maximize' ? -1 : 1,
    objective: objective ? resolver.formula(objective.formula, ['objective', 'formula']) : graph.zero,
    isEquilibrium: !objective,
    constraints: constraints.flatMap((text, i) => {
      const parsed = resolver.comparison(text, ['constraints', i]);
      if (!parsed) return [];
      const { left, relation, right } = parsed;
      return [
        {
          expr: relation === '>=' ? graph.subtract(right, left) : graph.subtract(left, right),
          isEquality: relation === '=',
        },
      ];
    }),
  };
}
