import { greatest, least } from 'd3-array';
import { ownerName } from '../../scenario/resolve-owners';
import type { NetworkScenario } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { counted, inSentence } from '../../support/numerals';
import { amount, figure } from '../blocks';
import type { Figure } from '../model';
import { formatNumber, readAlike } from '../number-format';
import { addedErrors, expected, isFull, type MarketLine, type Reading } from './reading';

type Priced = MarketLine & { price: number };

export function networkQuestion({ firms, markets }: NetworkScenario): string {
  const leader = firms.find(({ role }) => role === 'leader');
  if (!leader) return 'What is sold where when no firm moves first, and at what prices?';
  return markets.length > 1
    ? `How much should ${ownerName(leader)} ship to each market when moving first, and what prices follow?`
    : `How much should ${ownerName(leader)} sell when moving first, and what price follows?`;
}

/** The markets in which something is sold. */
export function served({ markets }: Reading): Priced[] {
  return markets.filter((market): market is Priced => market.quantity > 0 && market.price !== null);
}

/** The cheapest and the dearest of them, unless their prices cannot be told apart. */
export function extremes(reading: Reading): [cheapest: Priced, dearest: Priced] | undefined {
  const markets = served(reading);
  const [low, high] = [least(markets, ({ price }) => price), greatest(markets, ({ price }) => price)];
  if (!low || !high) return undefined;
  const error = addedErrors([low.errors.price, high.errors.price]);
  return readAlike(low.price, high.price, error) || high.price - low.price <= 2 * (error ?? 0)
    ? undefined
    : [low, high];
}

export function networkHeadline(reading: Reading): string {
  if (reading.result.quantity === 0) return 'Nothing is sold in any market.';
  return `${whoSells(reading)}. ${prices(reading)}${fullRoutes(reading)}.`;
}

function whoSells({ result, errors, leader, owners, units, isUncertain, flowsVary }: Reading): string {
  const total = `${amount(result.quantity, units.quantity, errors.quantity)}${flowsVary ? ' on average' : ''}`;
  if (!leader) {
    const active = sum(owners.map(({ quantity, count }) => (quantity > 0 ? count : 0)));
    return `With no leader, ${active === 1 ? 'one firm sells' : `${counted(active)} firms sell`} ${total}`;
  }
  const { name, quantity, profit } = leader;
  if (quantity === 0) return `${name} does best to sell nothing; the followers sell ${total}`;
  const share =
    quantity < result.quantity * (1 - 1e-12)
      ? `${formatNumber(quantity / result.quantity, 'percent', leader.errors.share)} of all sales`
      : 'all that is sold';
  const earns = `${isUncertain ? 'expects' : 'makes'} a ${profit < 0 ? 'loss' : 'profit'}`;
  return `${name} sells ${amount(quantity, units.quantity, leader.errors.quantity)}, ${share}, and ${earns} of ${amount(Math.abs(profit), units.money, leader.errors.profit)}`;
}

function prices(reading: Reading): string {
  const { result, errors, units, markets } = reading;
  const ends = extremes(reading);
  if (ends) {
    const [low, high] = ends;
    return `${expected('Prices', reading)} run from ${inSentence(low.price, low.errors.price, [high.price])} in ${low.name} to ${amount(high.price, units.price, high.errors.price, [low.price])} in ${high.name}`;
  }
  const open = served(reading);
  const where =
    open.length === 1 ? open[0].name : `every market${open.length < markets.length ? ' that is served' : ''}`;
  const about = open.length > 1 && errors.price ? 'about ' : '';
  return `The ${expected('price', reading).toLowerCase()} is ${about}${amount(result.price ?? 0, units.price, errors.price)} in ${where}`;
}

function fullRoutes({ routes }: Reading): string {
  const full = routes.filter(isFull);
  if (full.length === 0) return '';
  const always = full.filter(({ state }) => state === 'full').length;
  const when = always === full.length ? '' : always > 0 ? ' in some or all states' : ' in some states';
  return `, and ${full.length === 1 ? `the route from ${full[0].name} is` : `${counted(full.length)} routes are`} full${when}`;
}

export function networkKeyFigures(reading: Reading): Figure[] {
  const { result, errors, leader, units } = reading;
  const total = (key: 'price' | 'quantity' | 'welfare', label: string, unit: string | undefined): Figure[] =>
    result[key] === null ? [] : [figure(key, label, result[key], { unit, error: errors[key] })];
  return [
    ...(leader
      ? [
          figure('leaderQuantity', "Leader's output", leader.quantity, {
            unit: units.quantity,
            error: leader.errors.quantity,
          }),
          figure('leaderProfit', "Leader's profit", leader.profit, { unit: units.money, error: leader.errors.profit }),
        ]
      : []),
    ...total('price', 'Average price', units.price),
    ...total('quantity', 'Total output', units.quantity),
    ...total('welfare', 'Welfare', units.money),
  ];
}
