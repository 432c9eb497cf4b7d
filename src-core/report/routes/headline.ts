import { greatest, least } from 'd3-array';
import { addedErrors } from '../../outcome/assemble';
import type { MarketRow } from '../../outcome/outcome';
import { ownerName } from '../../scenario/resolve-owners';
import type { NetworkScenario } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { counted, inSentence } from '../../support/numerals';
import { amount } from '../blocks';
import { readAlike } from '../number-format';
import { expected } from '../reading';
import { leadersClause, totalOutputText } from '../sections/headline';
import { isFull, type NetworkReading } from './reading';

const WORDING = { verb: 'sell', part: 'of all sales', whole: 'all that is sold' };

type Priced = MarketRow & { price: number };

export function networkQuestion({ firms, markets }: NetworkScenario): string {
  const leader = firms.find(({ role }) => role === 'leader');
  if (!leader) return 'What is sold where when no firm moves first, and at what prices?';
  return markets.length > 1
    ? `How much should ${ownerName(leader)} ship to each market when moving first, and what prices follow?`
    : `How much should ${ownerName(leader)} sell when moving first, and what price follows?`;
}

/** The markets in which something is sold. */
function served({ markets }: NetworkReading): Priced[] {
  return markets.filter((market): market is Priced => market.quantity > 0 && market.price !== null);
}

/** The cheapest and the dearest of them, unless their prices cannot be told apart. */
export function extremes(reading: NetworkReading): [cheapest: Priced, dearest: Priced] | undefined {
  const markets = served(reading);
  const [low, high] = [least(markets, ({ price }) => price), greatest(markets, ({ price }) => price)];
  if (!low || !high) return undefined;
  const error = addedErrors([low.errors.price, high.errors.price]);
  return readAlike(low.price, high.price, error) || high.price - low.price <= 2 * (error ?? 0)
    ? undefined
    : [low, high];
}

export function networkHeadline(reading: NetworkReading): string {
  if (reading.totals.quantity === 0) return 'Nothing is sold in any market.';
  return `${whoSells(reading)}. ${prices(reading)}${fullRoutes(reading)}.`;
}

function whoSells(reading: NetworkReading): string {
  const { leader, owners, totals } = reading;
  if (totals.leaderQuantity) return leadersClause(reading, WORDING);
  if (leader !== null) return `${leader} does best to sell nothing; the followers sell ${totalOutputText(reading)}`;
  const active = sum(owners.map(({ quantity, count }) => (quantity > 0 ? count : 0)));
  return `With no leader, ${active === 1 ? 'one firm sells' : `${counted(active)} firms sell`} ${totalOutputText(reading)}`;
}

function prices(reading: NetworkReading): string {
  const { totals, units, markets } = reading;
  const ends = extremes(reading);
  if (ends) {
    const [low, high] = ends;
    return `${expected('Prices', reading)} run from ${inSentence(low.price, low.errors.price, [high.price])} in ${low.name} to ${amount(high.price, units.price, high.errors.price, [low.price])} in ${high.name}`;
  }
  const open = served(reading);
  const where =
    open.length === 1 ? open[0].name : `every market${open.length < markets.length ? ' that is served' : ''}`;
  const about = open.length > 1 && totals.errors.price ? 'about ' : '';
  return `The ${expected('price', reading).toLowerCase()} is ${about}${amount(totals.price ?? 0, units.price, totals.errors.price)} in ${where}`;
}

function fullRoutes({ routes }: NetworkReading): string {
  const full = routes.filter(isFull);
  if (full.length === 0) return '';
  const always = full.filter(({ state }) => state === 'full').length;
  const when = always === full.length ? '' : always > 0 ? ' in some or all states' : ' in some states';
  return `, and ${full.length === 1 ? `the route from ${full[0].name} is` : `${counted(full.length)} routes are`} full${when}`;
}
