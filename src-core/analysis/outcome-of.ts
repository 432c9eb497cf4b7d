import { readMarket } from '../market/adapter';
import { readNetwork } from '../network/adapter';
import type { Outcome } from '../outcome/outcome';
import type { Answer } from '../solve';

// A study asks once for each of its figures.
const known = new WeakMap<object, Outcome>();

function remembered<Released extends object>(released: Released, read: (released: Released) => Outcome): Outcome {
  const outcome = known.get(released) ?? read(released);
  known.set(released, outcome);
  return outcome;
}

/** It reads only the released JSON, so an answer may have been saved or sent between threads. A program has none. */
export function outcomeOf({ market, network }: Pick<Answer, 'market' | 'network'>): Outcome | undefined {
  return market ? remembered(market, readMarket) : network && remembered(network, readNetwork);
}
