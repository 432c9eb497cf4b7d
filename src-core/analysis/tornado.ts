import { NoAnswer } from '../support/errors';
import { ignoreProgress, type OnProgress } from '../support/progress';
import { isCount } from '../scenario/kinds';
import { Resolver } from '../scenario/resolver';
import type { Scenario, TornadoSpec } from '../scenario/schema';
import { isAnswer, solve } from '../solve';
import { fractionOf, inputsOf, type Input } from './inputs';
import { findOutcome } from './outcomes';
import { commonDraws } from './paired';
import { standardErrorsOf } from './standard-errors';
import { solveVaried } from './sweep';

export interface TornadoBar {
  input: string;
  label: string;
  value: number;
  /** The input lowered and raised, with the outcome there; null where there is no answer. */
  lower: { input: number; outcome: number | null };
  higher: { input: number; outcome: number | null };
  swing: number;
}

export interface Tornado {
  outcome: string;
  change: number;
  base: number;
  /** Of the base, where it was sampled. */
  standardError?: number;
  /** By falling swing. */
  bars: TornadoBar[];
  /** Inputs at zero, which no percentage moves. */
  skipped: string[];
}

/** Ranks every number in the model by how far an outcome moves when it alone is lowered and raised. */
export function tornado(scenario: Scenario, spec: TornadoSpec = {}, onProgress: OnProgress = ignoreProgress): Tornado {
  const resolver = new Resolver(scenario);
  const change = resolver.numberOr(0.1, spec.change, ['change'], {
    words: 'a fraction between 0 and 1 (0.1 is 10%)',
    holds: (value) => value > 0 && value <= 1,
  });
  resolver.finish();
  const outcome = findOutcome(scenario, spec.outcome, ['outcome']);
  const common = commonDraws([scenario]);
  const result = solve(scenario, { details: false, common });
  if (!isAnswer(result)) throw new NoAnswer(result.status, result.message);
  const base = outcome.of(result);
  if (typeof base !== 'number')
    throw new NoAnswer('limit', `${outcome.label} has no finite value in this scenario. Choose another outcome.`);

  const isWhole = ({ id, path }: Input): boolean =>
    path.at(-1) === 'count' || (path[0] === 'parameters' && isCount(scenario, id));
  const inputs = inputsOf(scenario);
  const moving = inputs.filter(({ value }) => value !== 0);
  const bars = moving.map((input, k): TornadoBar => {
    onProgress({ stage: 'Varying each input', fraction: k / moving.length });
    const step = isWhole(input) ? Math.max(1, Math.round(change * input.value)) : change * Math.abs(input.value);
    const [lower, higher] = [input.value - step, input.value + step].map((moved) => {
      const value = Number((fractionOf(scenario, input) ? Math.min(moved, 1) : moved).toPrecision(15));
      const varied = solveVaried(scenario, [{ input, value }], common);
      return {
        input: value,
        outcome: varied.status !== 'invalid' && isAnswer(varied) ? (outcome.of(varied) ?? null) : null,
      };
    });
    const reached = [base, lower.outcome ?? base, higher.outcome ?? base];
    const swing = Math.max(...reached) - Math.min(...reached);
    return {
      input: input.id,
      label: input.label,
      value: input.value,
      lower,
      higher,
      swing: swing > 1e-11 * Math.abs(base) ? swing : 0,
    };
  });
  return {
    outcome: outcome.id,
    change,
    base,
    standardError: standardErrorsOf(result).get(outcome.id),
    bars: bars.sort((a, b) => b.swing - a.swing),
    skipped: inputs.filter(({ value }) => value === 0).map(({ label }) => label),
  };
}
