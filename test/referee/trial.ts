import { InputError, solve } from '../../src-core';
import { judgeErrorBars, ROUGH_SOLVERS } from './judge/error-bars';
import { judgeOf } from './judge/judge';
import { hasUncertainChoices } from './judge/uncertain/judge';
import { verdictOf } from './judge/verdict';

const processorSeconds = () => process.cpuUsage().user / 1e6;

function attempt(scenario) {
  try {
    // As the command line prints it, with null for a figure that is not finite.
    return JSON.parse(JSON.stringify(solve(scenario)));
  } catch (error) {
    return { status: error instanceof InputError ? 'bad input' : 'threw', message: String(error) };
  }
}

export const roughResultsOf = (scenario) => ROUGH_SOLVERS.map((solver) => attempt({ ...scenario, solver }));

/** An answer that passes is the truth by which the error bars of rougher ones are judged. */
function verdictOn(scenario, result) {
  if (result.status === 'threw') return { faults: [{ kind: 'threw', message: result.message }], unjudged: [] };
  const verdict = judgeOf(scenario)(result);
  const isContinuous = scenario.shocks?.some(({ values }) => !values);
  if (!result.market || verdict.faults.length > 0 || !isContinuous || !hasUncertainChoices(scenario)) return verdict;
  const { faults, unjudged } = verdictOf(judgeErrorBars(result, roughResultsOf(scenario)));
  return { faults, unjudged: [...verdict.unjudged, ...unjudged] };
}

/** Solves a market with the product and judges the result. An exception is a fault too, unless it reports bad input. */
export function tryMarket(scenario) {
  const started = processorSeconds();
  const result = attempt(scenario);
  const solved = processorSeconds();
  const verdict = verdictOn(scenario, result);
  const seconds = { solver: solved - started, referee: processorSeconds() - solved };
  return { result, ...verdict, seconds };
}
