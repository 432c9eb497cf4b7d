import { NoAnswer } from '../support/errors';
import type { Expr } from '../formula/graph';
import type { OnProgress } from '../support/progress';
import { estimate, type Estimate } from '../sampling/estimate';
import { certify, examine, type Certificate } from './certificate';
import { domainFaults, type DomainFault } from './domain';
import { doubtsAbout, refusalOf } from './doubts';
import { flatRoot } from './flat-roots';
import type { Program } from './program';
import { ProgramTask, type ProgramAnswer } from './program-task';
import type { Settings } from './settings';
import { simpleRootNotes } from './simple-roots';
import { byName, errorBars, type Solution } from './solution';

/** Each round keeps the decisions out of the worst states of the last answer. Few formulas have more than one. */
const MOST_RESTRICTIONS = 4;
const RESTRICTION_NOTE =
  'The answer is the best among the decisions for which every formula is defined at all values of the shocks. That limit binds here.';

interface DefinedAnswer {
  estimated: Estimate<ProgramAnswer>;
  task: ProgramTask;
  /** Those that no restriction removed. */
  faults: DomainFault[];
  isRestricted: boolean;
}

export interface Judgement {
  certificate: Certificate;
  /** Why the point is not worth offering at all. */
  refusal: string | undefined;
  /** What keeps it from being called solved. */
  doubts: string[];
}

export function solveByExactMethod(program: Program, settings: Settings, onProgress: OnProgress): Solution {
  const { estimated, task, faults, isRestricted } = solveWhereDefined(program, settings, onProgress);
  const { answer } = estimated;
  const judgement = judge(program, answer);
  if (judgement.refusal) throw new NoAnswer('limit', [judgement.refusal, ...faults.map(({ note }) => note)].join(' '));

  const names = program.variables.map(({ name }) => name);
  const figures = task.figures(answer);
  const doubts = [...new Set(faults.map(({ note }) => note)), ...judgement.doubts];
  return {
    status: doubts.length > 0 || estimated.isRough ? 'approximate' : 'solved',
    method: 'exact',
    optimum: answer.isGlobal && doubts.length === 0 ? 'global' : 'local',
    objective: answer.objective,
    variables: byName(
      names,
      figures.slice(1).map(({ value }) => value),
    ),
    ...errorBars(names, figures, estimated),
    certificate: judgement.certificate,
    sampling: estimated.sampling,
    warnings: [...doubts, ...(isRestricted ? [RESTRICTION_NOTE] : []), ...simpleRootNotes(program), ...estimated.notes],
  };
}

export function judge(program: Program, answer: ProgramAnswer): Judgement {
  const { mpec, point, sizes, smooth } = answer;
  const allNames = smooth.program.variables.map(({ name }) => name);
  const examination = examine(mpec, sizes, point.x);
  const certificate = certify(mpec, allNames, point.x, examination);
  const findings = { program, answer, certificate, flat: flatRoot(program, answer, examination) };
  return {
    certificate: findings.flat ? withoutMultipliers(certificate) : forOwnConstraints(certificate, program),
    refusal: refusalOf(findings),
    doubts: doubtsAbout(findings),
  };
}

/** A sample misses the extremes of the shocks, so its answer may lie where an expectation does not exist. */
function solveWhereDefined(program: Program, settings: Settings, onProgress: OnProgress): DefinedAnswer {
  const restrictions = new Set<Expr>();
  for (let round = 0; ; round++) {
    const constraints = [...program.constraints, ...[...restrictions].map((expr) => ({ expr, isEquality: false }))];
    const task = new ProgramTask({ ...program, constraints }, settings.effort, onProgress);
    const estimated = estimate(task, settings, onProgress);
    const faults = domainFaults(program, estimated.answer.point.x);
    const added = faults.flatMap(({ restriction }) =>
      restriction && !restrictions.has(restriction) ? [restriction] : [],
    );
    if (added.length === 0 || round === MOST_RESTRICTIONS) return { estimated, task, faults, isRestricted: round > 0 };
    for (const restriction of added) restrictions.add(restriction);
  }
}

/** Leaves out the restrictions and the definitions of long sums, which the user's list of constraints does not have. */
function forOwnConstraints(certificate: Certificate, { constraints }: Program): Certificate {
  const { multipliers, active } = certificate;
  if (!multipliers || !active) return certificate;
  const isOwn = (index: number): boolean => index < constraints.length;
  const own = (all: Record<number, number>): Record<number, number> =>
    Object.fromEntries(Object.entries(all).filter(([index]) => isOwn(Number(index))));
  return {
    ...certificate,
    multipliers: { ...multipliers, alpha: own(multipliers.alpha), beta: own(multipliers.beta) },
    active: { ...active, constraints: active.constraints.filter(isOwn) },
  };
}

/** Beside a flat root they exist, but grow without limit as the point nears it, and mean nothing. */
function withoutMultipliers(certificate: Certificate): Certificate {
  return {
    ...certificate,
    stationarity: 'none',
    licq: false,
    noDescentBranch: null,
    secondOrder: null,
    multipliers: undefined,
  };
}
