import type { Convergence } from '../../analysis/convergence/convergence';
import type { PathStep } from '../../smpec/solution';
import type { Answer } from '../../solve';
import { marked } from '../../support/notation';
import { fixed } from '../../support/numerals';
import { figure, figureList, noteOf, table, type ColumnSpec } from '../blocks';
import { hasConduct } from '../firms';
import { formatAll } from '../number-format';
import { certificateFigures, multiplierBlocks } from './certificate';
import { describeMethod, describeErrorBars, describeSampling, RULE_NAMES } from './method';
import type { Block, Figure, Section, Series } from '../model';

const EVIDENCE = {
  bounds: {
    words: 'proved by bounds',
    leader: 'Bounds rule out a higher profit anywhere in the range, and a gain for any follower.',
    everyFirm: 'Bounds rule out a gain for any firm at any other output.',
  },
  grid: {
    words: 'only read from a grid',
    leader: 'No bound covers every profit in this market, so a very narrow peak could have been missed.',
    everyFirm:
      "No bound covers every firm's profit, so a gain from a very narrow range of outputs could have been missed.",
  },
};
const MOST_PATH_COLUMNS = 6;

/** What a kind of scenario says of its answer, beyond what is said of any program. */
export interface Claims {
  /** What the `optimum` means, where the answer has a leader. */
  reach?: string;
  /** The most that firms could gain by deviating. */
  gains?: Figure[];
  /** How to read the certificate, whose words are those of a problem with one objective. */
  objective?: string;
  /** They follow the method. */
  blocks?: Block[];
}

export function solverSection(answer: Answer, { reach, gains = [], objective, blocks = [] }: Claims = {}): Section {
  const { certificate, path } = answer;
  const note = noteOf([
    'Worked out from the answer itself. Residuals are relative to the size of their terms.',
    objective,
  ]);
  return {
    id: 'solver',
    title: 'Solver',
    blocks: [
      figureList('method', 'How it was solved', methodFigures(answer, reach)),
      ...blocks,
      figureList('certificate', 'Certificate', certificateFigures(certificate, gains), note),
      ...(path ? pathBlocks(path) : []),
      ...multiplierBlocks(certificate, answer.standardErrors ? 'rough' : 'number'),
    ],
  };
}

function methodFigures(answer: Answer, reach: string | undefined): Figure[] {
  const { status, optimum, sampling, market, standardErrors, objectiveStandardError, objectiveInterval } = answer;
  const figures = [
    figure('status', 'Status', status),
    figure('method', 'Method', describeMethod(answer)),
    figure('optimum', 'Optimum', optimum, { hint: status === 'solved' ? (reach ?? reachOf(answer)) : undefined }),
  ];
  const outcome = market ?? answer.network;
  if (outcome?.evidence) {
    const { words, leader, everyFirm } = EVIDENCE[outcome.evidence];
    const belief = hasConduct(outcome.firms) ? ' A follower judges its gain by its conduct.' : '';
    figures.push(
      figure('evidence', 'Evidence', words, { hint: (optimum === 'equilibrium' ? everyFirm : leader) + belief }),
    );
  }
  figures.push(figure('sampling', 'Expectations', describeSampling(sampling)));
  const source = standardErrors && describeErrorBars(sampling);
  if (source) {
    const isOverstated = sampling.replicationPoints !== undefined && sampling.rule !== 'monte-carlo';
    const hint = isOverstated
      ? 'Evenly spread points converge faster than that law, so these bars are too wide.'
      : undefined;
    figures.push(figure('errorBars', 'Error bars', `from ${source}`, { hint }));
  }
  if (objectiveInterval) {
    const ends = formatAll(objectiveInterval, 'number', [objectiveStandardError, objectiveStandardError]);
    figures.push(
      figure('objectiveStandardError', 'Standard error of the objective', objectiveStandardError, {
        style: 'error',
        hint: `95% interval: ${ends.join(' to ')}.`,
      }),
    );
  }
  return figures;
}

function reachOf({ optimum }: Answer): string {
  if (optimum === 'equilibrium') return 'With no leader, nothing is optimised beyond what each firm does for itself.';
  return optimum === 'local'
    ? 'No better point lies nearby. One further away is not ruled out.'
    : 'Every branch is convex, and was solved or ruled out by its bound.';
}

/** What the search of a single leader's range claims. `terms` end the sentence. */
export function reachOfSearch({ optimum }: Answer, move = 'output', terms = ''): string {
  return optimum === 'local'
    ? "The best that a search of the leader's whole range found."
    : `No other ${move} would earn the leader more${terms}.`;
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

export function convergenceBlocks(study: Convergence): Block[] {
  const { curves, measure, runs, reference } = study;
  const studied = figureList('convergence-method', 'What was studied', [
    figure('method', 'Method', describeMethod(study), {
      hint: "Whichever the scenario names. The penalty method's bias is no part of these errors.",
    }),
  ]);
  const series = curves.flatMap(({ sampler, points, fit }, k): Series[] => {
    const ends = [points[0], points[points.length - 1]];
    const label = `${sampler === 'sobol' ? 'Quasi-Monte Carlo' : RULE_NAMES[sampler]}${fit ? `, rate ${fixed(fit.rate, 2)}` : ''}`;
    const errors = points.map(({ samples, error }) => ({ x: samples, y: error }));
    const marks: Series = { type: 'marks', shape: k === 0 ? 'dot' : 'diamond', label, colour: k, points: errors };
    if (!fit) return [marks];
    const trend = ends.map(({ samples }) => ({ x: samples, y: fit.constant * samples ** -fit.rate }));
    return [{ type: 'line', colour: k, isDashed: true, points: trend }, marks];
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
      note: `The error falls as samples to the power of minus the rate. Theory gives ${marked('0.5')} for Monte Carlo, and about 1 or more for quasi-Monte Carlo.`,
    },
  );
  if (curves.every(({ points }) => points.length === 0)) return [studied, rates];
  const note = `Root mean square over ${runs} independent samples of each size. Reference: ${describeSampling(reference)}.`;
  return [
    studied,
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
