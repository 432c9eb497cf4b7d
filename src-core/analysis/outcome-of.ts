import { marketParts, readMarket } from '../market/adapter';
import { networkParts, readNetwork } from '../network/adapter';
import type { Parts } from '../outcome/assemble';
import type { Outcome } from '../outcome/outcome';
import type { Answer } from '../solve';
import { weaklyMemoised } from '../support/memo';

type Released = Required<Pick<Answer, 'market' | 'network'>>;

/** Reads each answer once, since a study asks for each of its figures in turn. */
function reader<Found>(read: { [Kind in keyof Released]: (released: Released[Kind]) => Found }) {
  const [ofMarket, ofNetwork] = [weaklyMemoised(read.market), weaklyMemoised(read.network)];
  return ({ market, network }: Partial<Released>): Found | undefined =>
    market ? ofMarket(market) : network && ofNetwork(network);
}

/** It reads only the released JSON, so an answer may have been saved or sent between threads. A program has none. */
export const outcomeOf = reader<Outcome>({ market: readMarket, network: readNetwork });

/** The same without errors and sums, for studies that hold many answers. */
export const partsOf = reader<Parts>({ market: marketParts, network: networkParts });

/** Whether the leader of a network or a game may have a better plan than the one that was found. */
export function isUnproved({ network, game, optimum }: Answer): boolean {
  return (network ?? game) !== undefined && optimum === 'local';
}
