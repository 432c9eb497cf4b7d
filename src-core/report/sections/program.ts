import { argumentSeparator } from '../../formula/readable';
import type { ProgramScenario } from '../../scenario/schema';
import type { Solution } from '../../smpec/solution';
import { inSentence } from '../../support/numerals';
import { figure, table } from '../blocks';
import type { Figure, Section } from '../model';

const MOST_BARS = 24;

export function programHeadline({ objective }: ProgramScenario, solution: Solution): string {
  const extreme = objective.sense === 'minimize' ? 'minimum' : 'maximum';
  const value = inSentence(solution.objective ?? 0, solution.objectiveStandardError);
  const entries = Object.entries(solution.variables);
  const place =
    entries.length <= 4
      ? `, at ${entries.map(([name, at]) => `${name} = ${inSentence(at, solution.standardErrors?.[name])}`).join(argumentSeparator())}`
      : '';
  if (solution.method === 'penalty') return `The penalty method ends with an objective of ${value}${place}.`;
  if (solution.status === 'approximate') return `The best value found for the ${extreme} is about ${value}${place}.`;
  return `${solution.optimum === 'global' ? 'The global' : 'A local'} ${extreme} is ${value}${place}.`;
}

export function programKeyFigures(solution: Solution): Figure[] {
  const { objective, objectiveStandardError, optimum, status, certificate } = solution;
  return [
    figure('objective', 'Objective', objective, { error: objectiveStandardError }),
    figure('status', 'Status', status),
    figure('optimum', 'Optimum', optimum),
    figure('residual', 'Residual', certificate.residual, { style: 'error' }),
  ];
}

export function solutionSection({ variables, standardErrors, intervals }: Solution): Section {
  const entries = Object.entries(variables);
  const error = ([name]: [string, number]): number | undefined => standardErrors?.[name];
  const values = table('variables', 'Variables', entries, [
    { key: 'variable', label: 'Variable', value: ([name]) => name },
    { key: 'value', label: 'Value', value: ([, value]) => value, error },
    {
      key: 'standardError',
      label: 'Standard error',
      style: 'error',
      value: error,
      isOptional: true,
    },
    { key: 'low', label: '95% interval from', value: ([name]) => intervals?.[name][0], error, isOptional: true },
    { key: 'high', label: 'to', value: ([name]) => intervals?.[name][1], error, isOptional: true },
  ]);
  const section: Section = { id: 'equilibrium', title: 'Solution', blocks: [values] };
  if (entries.length > 1 && entries.length <= MOST_BARS) {
    section.blocks.push({
      kind: 'bars',
      id: 'values',
      title: 'Values of the variables',
      x: { label: 'Value' },
      labels: entries.map(([name]) => name),
      series: [{ colours: entries.map(() => 'accent'), ranges: entries.map(([, value]) => [0, value]) }],
    });
  }
  return section;
}
