import type { Convergence } from '../../analysis/convergence';
import type { Certificate } from '../../smpec/certificate';
import type { PathStep } from '../../smpec/solution';
import type { Answer } from '../../solve';
import { figure, table, type ColumnSpec } from '../blocks';
import { formatNumber } from '../number-format';
import { describeMethod, describeSampling, RULE_NAMES } from './method';
import type { Block, Figure, Section, Series } from '../model';

const STATIONARITY: Record<Certificate['stationarity'], string> = {
  strong:
    'No small move, whichever conditions it switches on or off, improves the objective. The paper calls this B-stationary.',
  M: 'Multipliers exist, but at some degenerate pair only of the weaker Mordukhovich kind.',
  C: 'Multipliers exist only of the Clarke kind, which by itself does not rule out a better branch.',
  weak: 'The point is stationary while every active condition is held fixed.',
  none: 'The optimality conditions do not hold here to the tolerance.',
};
const MOST_PATH_COLUMNS = 6;

export function solverSection(answer: Answer): Section {
  const { certificate, path } = answer;
  return {
    id: 'solver',
    title: 'Solver',
    blocks: [
      { kind: 'figures', id: 'method', title: 'How it was solved', figures: methodFigures(answer) },
      {
        kind: 'figures',
        id: 'certificate',
        title: 'Certificate',
        figures: certificateFigures(answer),
        note: 'Worked out from the answer itself. Residuals are relative to the size of their terms.',
      },
      ...(path ? pathBlocks(path) : []),
      ...multiplierBlocks(certificate),
    ],
  };
}

function methodFigures(answer: Answer): Figure[] {
  const { status, optimum, sampling, market, objectiveStandardError, objectiveInterval } = answer;
  const reach = {
    global: market
      ? "The leader's whole range of outputs was searched."
      : 'Every branch is convex, and was solved or ruled out by its bound.',
    local: 'No better point lies nearby. One further away is not ruled out.',
    equilibrium: 'With no leader, nothing is optimised beyond what each firm does for itself.',
  };
  return [
    figure('status', 'Status', status),
    figure('method', 'Method', describeMethod(answer)),
    figure('optimum', 'Optimum', optimum, { hint: status === 'solved' ? reach[optimum] : undefined }),
    figure('sampling', 'Expectations', describeSampling(sampling)),
    ...(objectiveInterval
      ? [
          figure('objectiveStandardError', 'Standard error of the objective', objectiveStandardError, {
            style: 'error',
            hint: `95% interval: ${objectiveInterval.map((end) => formatNumber(end)).join(' to ')}.`,
          }),
        ]
      : []),
  ];
}

function certificateFigures({ certificate, market }: Answer): Figure[] {
  const { stationarity, residuals, licq, strictComplementarity, noDescentBranch, secondOrder, tolerance } = certificate;
  const verdict = (key: string, label: string, holds: boolean | null, yes: string, no: string): Figure =>
    figure(key, label, holds === null ? 'not checked' : holds ? 'holds' : 'does not hold', {
      hint: holds === null ? undefined : holds ? yes : no,
    });
  const residual = (key: keyof typeof residuals, label: string, hint: string): Figure =>
    figure(`${key}Residual`, label, residuals[key], { style: 'error', hint });
  return [
    figure('stationarity', 'Stationarity', stationarity, { hint: STATIONARITY[stationarity] }),
    ...(market
      ? [
          figure('largestFollowerGain', "Followers' best gain", market.largestFollowerGain, {
            style: 'error',
            hint: 'The most that any follower could add to its profit by any other output.',
          }),
        ]
      : []),
    residual('complementarity', 'Equilibrium residual', 'How far the equilibrium conditions are from holding.'),
    residual('constraints', 'Constraint residual', 'How far any constraint or bound is broken.'),
    residual(
      'stationarity',
      'Optimality residual',
      `How far the objective's slope is from being balanced. The verdicts here hold to ${formatNumber(tolerance, 'error')}.`,
    ),
    verdict(
      'noDescentBranch',
      'No better branch nearby',
      noDescentBranch,
      'Switching an equilibrium condition on or off gains nothing.',
      'The objective can still improve from here.',
    ),
    verdict(
      'licq',
      'MPEC-LICQ',
      licq,
      'The active conditions are independent of one another, so the multipliers are unique.',
      'Some active conditions overlap, so the multipliers are not unique. The answer itself is not in doubt for that.',
    ),
    verdict(
      'strictComplementarity',
      'Strict complementarity',
      strictComplementarity,
      'No variable is on the verge of leaving its bound.',
      'Some variable is on its bound with its condition at zero too: the answer sits on a kink.',
    ),
    verdict(
      'secondOrder',
      'Second-order condition',
      secondOrder,
      'The objective does not curve the wrong way along the active conditions (Theorem 4.3).',
      'With these multipliers the objective curves the wrong way in some direction.',
    ),
  ];
}

function multiplierBlocks({ multipliers, active }: Certificate): Block[] {
  if (!multipliers || !active) return [];
  const { alpha, beta, gamma, delta, bounds } = multipliers;
  const yesNo = (holds: boolean): string => (holds ? 'yes' : 'no');
  const limits = [
    ...Object.entries({ ...alpha, ...beta }).map(
      ([index, value]) =>
        [
          `Constraint ${Number(index) + 1} (${index in alpha ? 'α' : 'β'})`,
          active.constraints.includes(Number(index)),
          value,
        ] as const,
    ),
    ...Object.entries(bounds).map(([name, value]) => [`Bound on ${name}`, true, value] as const),
  ];
  return [
    table('pair-multipliers', 'Multipliers of the equilibrium conditions', Object.keys(gamma), [
      { key: 'variable', label: 'Variable', value: (name) => name },
      { key: 'atBound', label: 'On its bound', value: (name) => yesNo(active.variablesAtBound.includes(name)) },
      { key: 'atZero', label: 'Condition at zero', value: (name) => yesNo(active.conditionsAtZero.includes(name)) },
      { key: 'gamma', label: 'γ', value: (name) => gamma[name] },
      { key: 'delta', label: 'δ', value: (name) => delta[name] },
    ]),
    table('constraint-multipliers', 'Multipliers of the constraints', limits, [
      { key: 'constraint', label: 'Constraint', value: ([label]) => label },
      { key: 'active', label: 'Active', value: ([, isActive]) => yesNo(isActive) },
      { key: 'multiplier', label: 'Multiplier', value: ([, , value]) => value },
    ]),
  ].filter(({ rows }) => rows.length > 0);
}

function pathBlocks(path: PathStep[]): Block[] {
  const names = Object.keys(path[0].variables).slice(0, MOST_PATH_COLUMNS);
  const columns: ColumnSpec<PathStep>[] = [
    { key: 'samples', label: 'Samples k', style: 'whole', value: ({ samples }) => samples },
    { key: 'penalty', label: 'Penalty ρ', style: 'rough', value: ({ penalty }) => penalty },
    { key: 'smoothing', label: 'Smoothing ε', style: 'error', value: ({ smoothing }) => smoothing },
    ...names.map((name) => ({ key: name, label: name, value: ({ variables }: PathStep) => variables[name] })),
    { key: 'residual', label: 'Residual', style: 'error', value: ({ residual }) => residual },
  ];
  const steps = table('path', 'The penalty path', path, columns);
  if (path.length < 2) return [steps];
  const series = names.map((name, k): Series => ({
    type: 'line',
    label: name,
    colour: k,
    points: path.map(({ samples, variables }) => ({ x: samples, y: variables[name] })),
  }));
  return [
    steps,
    {
      kind: 'plot',
      id: 'path-chart',
      title: 'Variables along the path',
      x: { label: 'Samples', isLog: true },
      y: { label: 'Value' },
      series,
    },
  ];
}

export function convergenceBlocks({ curves, measure, runs, reference }: Convergence): Block[] {
  const series = curves.flatMap(({ sampler, points, fit }, k): Series[] => {
    const ends = [points[0], points[points.length - 1]];
    const label = `${sampler === 'sobol' ? 'Quasi-Monte Carlo' : RULE_NAMES[sampler]}${fit ? `, rate ${fit.rate.toFixed(2)}` : ''}`;
    const marks: Series = {
      type: 'marks',
      shape: k === 0 ? 'dot' : 'diamond',
      label,
      colour: k,
      points: points.map(({ samples, error }) => ({ x: samples, y: error })),
    };
    return fit
      ? [
          {
            type: 'line',
            colour: k,
            isDashed: true,
            points: ends.map(({ samples }) => ({ x: samples, y: fit.constant * samples ** -fit.rate })),
          },
          marks,
        ]
      : [marks];
  });
  const rates = table(
    'convergence-rates',
    'Fitted rates',
    curves,
    [
      { key: 'sampler', label: 'Sampler', value: ({ sampler }) => RULE_NAMES[sampler] },
      { key: 'rate', label: 'Rate', style: 'rough', value: ({ fit }) => fit?.rate },
      {
        key: 'error',
        label: 'Error at the largest sample',
        style: 'error',
        value: ({ points }) => points.at(-1)?.error ?? 0,
      },
    ],
    {
      note: 'The error falls as samples to the power of minus the rate. Theory gives 0.5 for Monte Carlo, and about 1 or more for quasi-Monte Carlo.',
    },
  );
  if (curves.every(({ points }) => points.length === 0)) return [rates];
  const note = `Root mean square over ${runs} independent samples of each size. Reference: ${describeSampling(reference)}.`;
  return [
    {
      kind: 'plot',
      id: 'convergence',
      title: 'Error against sample size',
      note,
      x: { label: 'Samples', isLog: true },
      y: { label: `Relative error in the ${measure}`, isLog: true },
      series,
    },
    rates,
  ];
}
