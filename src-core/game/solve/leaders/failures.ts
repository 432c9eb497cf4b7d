import { NoAnswer } from '../../../support/errors';
import { quoted } from '../../../support/suggest';
import type { Problem } from './problem';

const ADVICE = 'Check the bounds and the constraints, and that each follower has a best choice';

export function infeasible({ leader }: Problem): NoAnswer {
  return new NoAnswer(
    'infeasible',
    `No choice of ${quoted(leader.name)} has a response that meets all the constraints. ${ADVICE}.`,
  );
}

export function noneFound({ leader }: Problem): NoAnswer {
  return new NoAnswer(
    'limit',
    `No choice of ${quoted(leader.name)} was found with a response that meets all the constraints. There may be none, but that was not proved. ${ADVICE}, give a start, or raise solver.effort.`,
  );
}

export function perhapsUnbounded({ leader }: Problem): NoAnswer {
  return new NoAnswer(
    'limit',
    `The objective of ${quoted(leader.name)} improves without limit on the followers' first-order conditions, but their responses there were not confirmed. Bound the variables.`,
  );
}

export function stillImproving({ leader }: Problem, name: string): NoAnswer {
  return new NoAnswer(
    'limit',
    `The objective of ${quoted(leader.name)} was still improving as far as ${name} was followed, so there may be no best choice. Give ${name} a bound.`,
  );
}
