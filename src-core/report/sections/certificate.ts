import { FEASIBILITY_TOLERANCE, type Certificate } from '../../smpec/certificate';
import { maxAbs } from '../../support/numbers';
import { figure, table, type ColumnSpec } from '../blocks';
import type { Block, Figure } from '../model';
import { formatNumber, type Style } from '../number-format';

/** A multiplier below either of these is the solver's rounding, and is shown as zero. */
const NOISE = { relative: 1e-10, absolute: 1e-20 };

const STATIONARITY: Record<Certificate['stationarity'], string> = {
  strong:
    'No small move, whichever conditions it switches on or off, improves the objective. Lin, Xu and Fukushima (2008) call this B-stationary.',
  M: 'Multipliers exist, but at some degenerate pair only of the weaker Mordukhovich kind.',
  C: 'Multipliers exist only of the Clarke kind, which by itself does not rule out a better branch.',
  weak: 'The point is stationary while every active condition is held fixed.',
  none: 'The optimality conditions do not hold here to the tolerance.',
};
const CERTIFIERS: Record<NonNullable<Certificate['certifier']>, { words: string; hint: string }> = {
  program: {
    words: 'the general solver',
    hint: 'It sees only the point and problem (1.1) of Lin, Xu and Fukushima (2008), and finds the multipliers itself.',
  },
  complementarity: {
    words: 'the equilibrium solver',
    hint: 'It tests each condition against the size of its own terms. Nobody leads, so no objective is left to judge.',
  },
  implicit: {
    words: "the leader's search",
    hint: "It tests the followers' conditions in every state, and that the slopes of the leader's objective on all sides of its choice balance.",
  },
  market: {
    words: "the market's own check",
    hint: "It tests each firm's first-order conditions and the slope of each leader's profit, with the code that solved them.",
  },
  network: {
    words: "the network's own check",
    hint: "It tests every follower's conditions on the flows shown, against the cheapest of all ways to each market. A leader's plan, if there is one, is judged by its own search.",
  },
};

export function certificateFigures(certificate: Certificate, gains: Figure[]): Figure[] {
  const { stationarity, residuals, licq, strictComplementarity, noDescentBranch, secondOrder, tolerance } = certificate;
  const verdict = (key: string, label: string, holds: boolean | null, yes: string, no: string): Figure =>
    figure(key, label, holds === null ? 'not checked' : holds ? 'holds' : 'does not hold', {
      hint: holds === null ? undefined : holds ? yes : no,
    });
  const residual = (key: keyof typeof residuals, label: string, hint: string): Figure =>
    figure(`${key}Residual`, label, residuals[key], { style: 'error', hint });
  const certifier = certificate.certifier && CERTIFIERS[certificate.certifier];
  const checker = certifier ? [figure('certifier', 'Checked by', certifier.words, { hint: certifier.hint })] : [];
  const equilibrium = residual(
    'complementarity',
    'Equilibrium residual',
    'How far the equilibrium conditions are from holding.',
  );
  const strictness = verdict(
    'strictComplementarity',
    'Strict complementarity',
    strictComplementarity,
    'No variable is on the verge of leaving its bound.',
    'Some variable is on its bound with its condition at zero too: the answer sits on a kink.',
  );
  // The other verdicts are about an objective.
  if (certificate.certifier === 'complementarity')
    return [
      ...checker,
      ...gains,
      equilibrium,
      verdict(
        'licq',
        'Regularity',
        licq,
        'The active conditions are independent of one another, so they fix every unknown.',
        'Some active conditions overlap, so a variable or a shadow price may have other values nearby.',
      ),
      strictness,
    ];
  return [
    ...checker,
    ...(certificate.certifier === 'network' ? [followersFigure(certificate)] : []),
    figure('stationarity', 'Stationarity', stationarity, { hint: STATIONARITY[stationarity] }),
    ...gains,
    equilibrium,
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
    strictness,
    verdict(
      'secondOrder',
      'Second-order condition',
      secondOrder,
      'The objective does not curve the wrong way along the active conditions (Theorem 4.3).',
      'With these multipliers the objective curves the wrong way in some direction.',
    ),
  ];
}

function followersFigure({ residuals }: Certificate): Figure {
  const holds = Math.max(residuals.constraints, residuals.complementarity) <= FEASIBILITY_TOLERANCE;
  return figure('followers', "Followers' conditions", holds ? 'hold' : 'hold only roughly', {
    hint: 'Where a follower sells, the marginal revenue that its conduct supposes equals its cost of delivery; elsewhere it is no higher. No capacity is passed, and only full routes have rents. The first two residuals measure this.',
  });
}

export function multiplierBlocks({ multipliers, active }: Certificate, style: Style): Block[] {
  if (!multipliers || !active) return [];
  const { alpha, beta, gamma, delta, bounds } = multipliers;
  const yesNo = (holds: boolean): string => (holds ? 'yes' : 'no');
  const [binding, atBound, atZero] = [
    new Set(active.constraints),
    new Set(active.variablesAtBound),
    new Set(active.conditionsAtZero),
  ];
  const limits = [
    ...Object.entries({ ...alpha, ...beta }).map(
      ([index, value]) =>
        [`Constraint ${Number(index) + 1} (${index in alpha ? 'α' : 'β'})`, binding.has(Number(index)), value] as const,
    ),
    ...Object.entries(bounds).map(([name, value]) => [`Bound on ${name}`, true, value] as const),
  ];
  const largest = maxAbs([alpha, beta, gamma, delta, bounds].flatMap((part) => Object.values(part)));
  const column = <Row>(key: string, label: string, value: (row: Row) => number): ColumnSpec<Row> => ({
    key,
    label,
    style,
    value,
    text: (row) => (Math.abs(value(row)) <= Math.max(NOISE.relative * largest, NOISE.absolute) ? '0' : undefined),
  });
  return [
    table('pair-multipliers', 'Multipliers of the equilibrium conditions', Object.keys(gamma), [
      { key: 'variable', label: 'Variable', value: (name) => name },
      { key: 'atBound', label: 'On its bound', value: (name) => yesNo(atBound.has(name)) },
      { key: 'atZero', label: 'Condition at zero', value: (name) => yesNo(atZero.has(name)) },
      column('gamma', 'γ', (name) => gamma[name]),
      column('delta', 'δ', (name) => delta[name]),
    ]),
    table('constraint-multipliers', 'Multipliers of the constraints', limits, [
      { key: 'constraint', label: 'Constraint', value: ([label]) => label },
      { key: 'active', label: 'Active', value: ([, isActive]) => yesNo(isActive) },
      column('multiplier', 'Multiplier', ([, , value]) => value),
    ]),
  ].filter(({ rows }) => rows.length > 0);
}
