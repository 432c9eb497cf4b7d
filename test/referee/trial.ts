import { InputError, solve } from '../../src-core';
import { judgeErrorBars, ROUGH_SOLVERS } from './judge/error-bars';
import { judgeOf } from './judge/judge';
import { hasUncertainChoices } from './judge/uncertain/judge';
import { verdictOf } from './judge/verdict';
import { hasListedShocks, judgeAgainstFewStates, splitStates, withoutCopyNumbers } from './many-states';

const processorSeconds = () => process.cpuUsage().user / 1e6;

function attempt(scenario, options = {}) {
  try {
    // As the command line prints it, with null for a figure that is not finite.
    return JSON.parse(JSON.stringify(solve(scenario, options)));
  } catch (error) {
    return { status: error instanceof InputError ? 'bad input' : 'threw', message: String(error) };
  }
}

export const roughResultsOf = (scenario) => ROUGH_SOLVERS.map((solver) => attempt({ ...scenario, solver }));

function withFindings(verdict, findings) {
  const { faults, unjudged } = verdictOf(findings);
  return { faults: [...verdict.faults, ...faults], unjudged: [...verdict.unjudged, ...unjudged] };
}

/** An answer that passes is the truth by which the error bars of rougher ones are judged. */
function verdictOn(scenario, result) {
  if (result.status === 'threw') return { faults: [{ kind: 'threw', message: result.message }], unjudged: [] };
  const verdict = judgeOf(scenario)(result);
  if (!result.market || verdict.faults.length > 0 || hasListedShocks(scenario) || !hasUncertainChoices(scenario))
    return verdict;
  return withFindings(verdict, judgeErrorBars(result, roughResultsOf(scenario)));
}

function timedTrial(solveIt, judge) {
  const started = processorSeconds();
  const result = solveIt();
  const solved = processorSeconds();
  const verdict = judge(result);
  const seconds = { solver: solved - started, referee: processorSeconds() - solved };
  return { result, ...verdict, seconds };
}

/** Solves a market with the product and judges the result. An exception is a fault too, unless it reports bad input. */
export const tryMarket = (scenario) =>
  timedTrial(
    () => attempt(scenario),
    (result) => verdictOn(scenario, result),
  );

/** The product solves the market split into many states, and the reference works on the few. */
export const tryOnManyStates = (scenario) =>
  timedTrial(
    () => withoutCopyNumbers(attempt(splitStates(scenario))),
    (result) =>
      withFindings(
        verdictOn(scenario, result),
        judgeAgainstFewStates(result, attempt(splitStates(scenario, 0), { details: false })),
      ),
  );
