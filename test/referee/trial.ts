import { InputError, solve } from '../../src-core';
import { judgeOf } from './judge/judge';

function attempt(scenario) {
  try {
    // As the command line prints it, with null for a figure that is not finite.
    return JSON.parse(JSON.stringify(solve(scenario)));
  } catch (error) {
    return { status: error instanceof InputError ? 'bad input' : 'threw', message: String(error) };
  }
}

/** Solves a market with the product and judges the result. An exception is a fault too, unless it reports bad input. */
export function tryMarket(scenario) {
  const started = performance.now();
  const result = attempt(scenario);
  const solved = performance.now();
  const verdict =
    result.status === 'threw'
      ? { faults: [{ kind: 'threw', message: result.message }], unjudged: [] }
      : judgeOf(scenario)(result);
  const seconds = { solver: (solved - started) / 1000, referee: (performance.now() - solved) / 1000 };
  return { result, ...verdict, seconds };
}
