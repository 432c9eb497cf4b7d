import { argumentSeparator } from '../../formula/readable';
import type { ProgramSpec } from '../../scenario/schema';
import type { Solution } from '../../smpec/solution';
import type { Answer } from '../../solve';
import { inSentence } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { figure, table } from '../blocks';
import { barChart } from '../charts/bars';
import type { Body, Figure, Section } from '../model';
import { solverSection } from '../sections/solver';

const MOST_BARS = 24;
const MOST_NAMED = 5;

/** Whether a variable is zero but for rounding. The bound is far below the last digit, as units may differ. */
function isNoise(value: number, { objective }: Solution): boolean {
  return Math.abs(value) <= 1e-20 * Math.abs(objective ?? 0);
}

export function programQuestion({ objective, variables, equilibrium = [] }: ProgramSpec): string {
  const names = listed(
    variables.map(({ name }) => name),
    MOST_NAMED,
  );
  if (!objective) return `Which values of ${names} meet all the conditions?`;
  const proviso = equilibrium.length > 0 ? ' while the equilibrium conditions hold' : '';
  return `Which choice of ${names} ${objective.sense === 'minimize' ? 'minimises' : 'maximises'} the objective${proviso}?`;
}

export function plainBody(headline: string, answer: Answer): Body {
  const claims = answer.objective === null ? { reach: 'There is no objective, so nothing is optimised.' } : {};
  return {
    headline,
    keyFigures: keyFigures(answer),
    sections: [solutionSection(answer), solverSection(answer, claims)],
  };
}

export function programHeadline({ objective }: ProgramSpec, solution: Solution): string {
  const value = inSentence(solution.objective ?? 0, solution.objectiveStandardError);
  const entries = Object.entries(solution.variables);
  const place =
    entries.length <= 4
      ? `, at ${entries.map(([name, at]) => `${name} = ${inSentence(isNoise(at, solution) ? 0 : at, solution.standardErrors?.[name])}`).join(argumentSeparator())}`
      : '';
  if (!objective) {
    const claim = solution.status === 'solved' ? 'An equilibrium was found' : 'An equilibrium was found only roughly';
    return `${solution.method === 'penalty' ? 'The penalty method has ended' : claim}${place}.`;
  }
  const extreme = objective.sense === 'minimize' ? 'minimum' : 'maximum';
  if (solution.method === 'penalty') return `The penalty method ends with an objective of ${value}${place}.`;
  if (solution.status === 'approximate') return `The best value found for the ${extreme} is about ${value}${place}.`;
  return `${solution.optimum === 'global' ? 'The global' : 'A local'} ${extreme} is ${value}${place}.`;
}

function keyFigures(solution: Solution): Figure[] {
  const { objective, objectiveStandardError, optimum, status, certificate } = solution;
  return [
    ...(objective === null ? [] : [figure('objective', 'Objective', objective, { error: objectiveStandardError })]),
    figure('status', 'Status', status),
    figure('optimum', 'Optimum', optimum),
    figure('residual', 'Residual', certificate.residual, { style: 'error' }),
  ];
}

function solutionSection(solution: Solution): Section {
  const { variables, standardErrors, intervals } = solution;
  const entries = Object.entries(variables);
  const error = ([name]: [string, number]): number | undefined => standardErrors?.[name];
  const values = table('variables', 'Variables', entries, [
    { key: 'variable', label: 'Variable', value: ([name]) => name },
    {
      key: 'value',
      label: 'Value',
      value: ([, value]) => value,
      error,
      text: ([, value]) => (value !== 0 && isNoise(value, solution) ? '0' : undefined),
    },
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
  const bars = entries.map(([label, value]) => ({ label, value }));
  const charts =
    bars.length > 1 && bars.length <= MOST_BARS ? [barChart('values', 'Values of the variables', 'Value', bars)] : [];
  return { id: 'equilibrium', title: 'Solution', blocks: [values, ...charts] };
}
