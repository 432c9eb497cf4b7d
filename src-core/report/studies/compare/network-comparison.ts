import { greatest, least } from 'd3-array';
import type { RowChanges } from '../../../analysis/compare/change';
import type { NetworkChanges } from '../../../analysis/compare/network-change';
import type { OutcomeChanges } from '../../../analysis/compare/outcome-changes';
import { routeChanges, salesChanges } from '../../../analysis/regimes';
import { counted } from '../../../support/numerals';
import { listed } from '../../../support/suggest';
import { amount } from '../../blocks';
import { withUnit, type Block } from '../../model';
import { changeChart, changeList } from './change-lists';
import { isClearChange, isUsed, type Line, type Part, type Writing } from './change-table';
import { gainsPart, placesPart } from './network-gains';

/** Up to this many markets, the finding names each. */
const MOST_NAMED = 3;

const FLOWS_NOTE =
  'Routes that carry nothing on either side are left out. Where two ways cost the same, a flow can move between them and change nothing else.';

/** What changes by market, place and route. `prices` opens the finding, and `charts` come before a merger's figures. */
export function networkPart(
  changes: OutcomeChanges,
  network: NetworkChanges,
  writing: Writing,
): Part & { prices: string; charts: Block[] } {
  const { before, after, markets } = changes;
  const { id, units, lineOf } = writing;
  const linesOf = <Key extends string>(rows: RowChanges<NoInfer<Key>>[], key: Key): Line[] =>
    rows.map(({ name, figures }) => lineOf(figures[key], name));
  const prices = linesOf(markets, 'price');
  const [flows, rents] = (['flow', 'rent'] as const).map((key) => linesOf(network.routes, key).filter(isUsed));
  const [gains, places] = [gainsPart(changes, network, writing), placesPart(changes, network, writing)];
  const regimes = [...routeChanges(before, after), ...salesChanges(before, after)];
  return {
    prices: priceWords(prices, units.price),
    sentences: [
      ...gains.sentences,
      ...places.sentences,
      ...(regimes.length > 0 ? [`With the change, ${listed(regimes, 5)}.`] : []),
      ...oneSided({ 'the market': markets, 'the firm': network.profits, 'the route from': network.routes }),
    ],
    charts: [
      ...gains.blocks,
      ...changeChart(`${id}-price-chart`, 'Change in price', withUnit('Change in price', units.price), prices),
      ...changeChart(`${id}-flow-chart`, 'Change in flow', withUnit('Change in flow', units.quantity), flows),
    ],
    blocks: [
      ...places.blocks,
      ...changeList(`${id}-prices`, 'Prices', 'Market', prices, units.price),
      ...changeList(`${id}-sales`, 'Sales', 'Market', linesOf(markets, 'quantity'), units.quantity),
      ...changeList(`${id}-surplus`, 'Consumer surplus', 'Market', linesOf(markets, 'consumerSurplus'), units.money),
      ...changeList(`${id}-flows`, 'Flows', 'Route', flows, units.quantity, FLOWS_NOTE),
      ...changeList(`${id}-rents`, 'Rents for each unit', 'Route', rents, units.price),
    ],
  };
}

function priceWords(prices: Line[], unit: string | undefined): string {
  const changed = prices.filter(isClearChange);
  const size = (line: Line): number => line.change ?? 0;
  const by = (line: Line): string => amount(Math.abs(size(line)), unit, line.errors?.change);
  const parts = (['rises', 'falls'] as const).flatMap((verb) => {
    const own = changed.filter((line) => size(line) > 0 === (verb === 'rises'));
    const top = (verb === 'rises' ? greatest : least)(own, size);
    if (!top) return [];
    return changed.length > MOST_NAMED && own.length > 1
      ? `${verb} in ${counted(own.length)} markets, most in ${top.label} (by ${by(top)})`
      : `${verb} ${listed(own.map((line) => `by ${by(line)} in ${line.label}`))}`;
  });
  if (parts.length > 0) return `The price ${parts.join(', and ')}`;
  if (prices.some((line) => size(line) !== 0)) return 'No price changes by more than its sampling error';
  return prices.some((line) => line.change === null)
    ? 'No price changes in a market that has one on both sides'
    : 'No price changes';
}

/** The rows go by what a sentence calls one of them. */
function oneSided(lists: Record<string, RowChanges<never>[]>): string[] {
  return (['before', 'after'] as const).flatMap((side) => {
    const things = Object.entries(lists).flatMap(([called, rows]) =>
      rows.flatMap(({ name, only }) => (only === side ? `${called} ${name}` : [])),
    );
    return things.length > 0 ? `Only ${side} the change: ${listed(things)}.` : [];
  });
}
