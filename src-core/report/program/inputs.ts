import type { ProgramSpec } from '../../scenario/schema';
import { figureList, formulaFigure, table } from '../blocks';
import type { Block } from '../model';
import { formula } from '../sections/assumptions';

export function programInputs({ objective, variables, constraints = [], equilibrium = [] }: ProgramSpec): Block[] {
  const verb = objective?.sense === 'minimize' ? 'Minimise' : 'Maximise';
  return [
    ...(objective ? [figureList('model', 'Objective', [formulaFigure('objective', verb, objective.formula)])] : []),
    table(
      'bounds',
      'Bounds',
      variables.filter(({ min, max }) => min !== undefined || max !== undefined),
      [
        { key: 'variable', label: 'Variable', value: ({ name }) => name },
        { key: 'min', label: 'Minimum', hasFormulas: true, value: ({ min }) => min },
        { key: 'max', label: 'Maximum', hasFormulas: true, value: ({ max }) => max },
      ],
    ),
    table('constraints', 'Constraints', constraints, [
      { key: 'constraint', label: 'No.', value: (_, i) => `${i + 1}` },
      { key: 'formula', label: 'Constraint', hasFormulas: true, value: formula },
    ]),
    table('conditions', 'Equilibrium conditions', equilibrium, [
      { key: 'variable', label: 'Variable', value: ({ variable }) => variable },
      {
        key: 'formula',
        label: 'Complementary to the expectation of',
        hasFormulas: true,
        value: (row) => formula(row.formula),
      },
    ]),
  ];
}
