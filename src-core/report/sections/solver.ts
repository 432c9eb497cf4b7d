import type { Convergence } from '../../analysis/convergence/convergence';
import type { PathStep } from '../../smpec/solution';
import type { Answer } from '../../solve';
import { fixed } from '../../support/numerals';
import { figure, table, type ColumnSpec } from '../blocks';
import { hasConduct, leadersOf } from '../firms';
import { OUTPUT } from '../market/moves';
import { reachInNetwork } from '../routes/proof';
import { formatAll } from '../number-format';
import { leadersObjective, type Setting } from '../market/setting';
import { certificateFigures, certificateNote, multiplierBlocks } from './certificate';
import { describeMethod, describeReplications, describeSampling, RULE_NAMES } from './method';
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

export function solverSection(answer: Answer, setting?: Setting): Section {
  const { certificate, path } = answer;
  return {
    id: 'solver',
    title: 'Solver',
    blocks: [
      { kind: 'figures', id: 'method', title: 'How it was solved', figures: methodFigures(answer, setting) },
      {
        kind: 'figures',
        id: 'certificate',
        title: 'Certificate',
        figures: certificateFigures(answer, setting),
        note: certificateNote(answer, setting),
      },
      ...(path ? pathBlocks(path) : []),
      ...multiplierBlocks(certificate, answer.standardErrors ? 'rough' : 'number'),
    ],
  };
}

function methodFigures(answer: Answer, setting: Setting | undefined): Figure[] {
  const { status, optimum, sampling, market, standardErrors, objectiveStandardError, objectiveInterval } = answer;
  const figures = [
    figure('status', 'Status', status),
    figure('method', 'Method', describeMethod(answer)),
    figure('optimum', 'Optimum', optimum, { hint: status === 'solved' ? reachOf(answer, setting) : undefined }),
  ];
  const outcome = market ?? answer.network;
  if (outcome?.evidence) {
    const { words, leader, everyFirm } = EVIDENCE[outcome.evidence];
    const belief = hasConduct(outcome) ? ' A follower judges its gain by its conduct.' : '';
    figures.push(
      figure('evidence', 'Evidence', words, { hint: (optimum === 'equilibrium' ? everyFirm : leader) + belief }),
    );
  }
  figures.push(figure('sampling', 'Expectations', describeSampling(sampling)));
  const source = standardErrors && describeReplications(sampling);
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

function reachOf(answer: Answer, setting: Setting | undefined): string {
  const { optimum, market, network } = answer;
  const { noun, plural } = setting?.move ?? OUTPUT;
  const allowance = market && setting && leadersObjective(market, setting).isAdjusted ? ' after allowing for risk' : '';
  const where = setting?.timing === 'all-observe' && setting.isUncertain ? ' in any state' : '';
  if (market && leadersOf(market).length > 1)
    return market.evidence === 'bounds'
      ? `No other ${noun} would earn any leader more${allowance}${where}, given the other leaders' ${plural}.`
      : `Each leader's ${noun} is the best that a search of its whole range found, given the other leaders' ${plural}.`;
  if (optimum === 'equilibrium') return 'With no leader, nothing is optimised beyond what each firm does for itself.';
  if (network) return reachInNetwork(answer, network);
  if (optimum === 'local')
    return market
      ? "The best that a search of the leader's whole range found."
      : 'No better point lies nearby. One further away is not ruled out.';
  return market
    ? `No other ${noun} would earn the leader more${allowance}${where}.`
    : 'Every branch is convex, and was solved or ruled out by its bound.';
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
    const label = `${sampler === 'sobol' ? 'Quasi-Monte Carlo' : RULE_NAMES[sampler]}${fit ? `, rate ${fixed(fit.rate, 2)}` : ''}`;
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
