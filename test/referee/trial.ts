import { InputError, solve } from '../../src-core';
import { judgeOf } from './judge/judge';

const processorSeconds = () => process.cpuUsage().user / 1e6;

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
  const started = processorSeconds();
  const result = attempt(scenario);
  const solved = processorSeconds();
  const verdict =
    result.status === 'threw'
      ? { faults: [{ kind: 'threw', message: result.message }], unjudged: [] }
      : judgeOf(scenario)(result);
  const seconds = { solver: solved - started, referee: processorSeconds() - solved };
  return { result, ...verdict, seconds };
}
