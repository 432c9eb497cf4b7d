import { greatest, least } from 'd3-array';
import type { MarketChange, SampledChanges } from '../../../analysis/compare/compare';
import {
  matchedMarkets,
  matchedRoutes,
  moved,
  type Matched,
  type NetworkChange,
} from '../../../analysis/compare/network-change';
import { routeChanges, salesChanges } from '../../../analysis/network-regimes';
import type { NetworkResult } from '../../../network/result';
import { counted } from '../../../support/numerals';
import { listed } from '../../../support/suggest';
import { amount, type Units } from '../../blocks';
import { withUnit, type Block } from '../../model';
import { TOTALS } from '../../routes/totals';
import { INFINITE, type Value } from '../../number-format';
import { ownerChangeBlocks } from './change-by-owner';
import { changeChart, changeList } from './change-lists';
import { changeTable, difference, isClearChange, movement, type Line, type LineOf } from './change-table';
import { gainLines, gainSentences, placeBlocks } from './network-gains';
import { networkMergerPart } from './network-merger';

export interface Networks {
  before: NetworkResult;
  after: NetworkResult;
  change: MarketChange;
  moves: NetworkChange;
  sampled: SampledChanges;
  lineOf: LineOf;
}

/** Up to this many markets, the finding names each. */
const MOST_NAMED = 3;

export function networkPart(networks: Networks, units: Units, id: string): { findings: string[]; tables: Block[] } {
  const { before, after, moves, lineOf } = networks;
  const totals = new Map(
    TOTALS.map(([key, label, measure]) => {
      const [was, is] = [before, after].map((side) => side[key] ?? (measure === 'money' ? INFINITE : null));
      return [key, lineOf(key, { label: withUnit(label, units[measure]), before: was, after: is, change: moves[key] })];
    }),
  );
  const moving = (subject: string, key: 'consumerSurplus' | 'welfare'): string[] => {
    const line = totals.get(key);
    return line ? [movement(subject, line, units.money)] : [];
  };
  const [prices, sales, surpluses, hhis] = (['price', 'quantity', 'consumerSurplus', 'hhi'] as const).map((key) =>
    marketLines(networks, key),
  );
  const [flows, rents] = (['flow', 'rent'] as const).map((key) => routeLines(networks, key));
  const gains = gainLines(networks);
  const places = placeBlocks(networks, units, id);
  const merger = networkMergerPart(networks, hhis, id);
  const regimes = [...routeChanges(before, after), ...salesChanges(before, after)];
  return {
    findings: [
      `${priceWords(prices, units)}. In all, ${listed([...moving('consumer surplus', 'consumerSurplus'), ...moving('welfare', 'welfare')])}.`,
      ...gainSentences(gains, units),
      ...places.sentences,
      ...(regimes.length > 0 ? [`With the change, ${listed(regimes, 5)}.`] : []),
      ...oneSided(moves),
      ...merger.sentences,
    ],
    tables: [
      {
        ...changeTable(`${id}-network`, 'The network', 'Figure', [...totals.values()].filter(isUsed), undefined, true),
        note: 'Welfare is the two surpluses, tax and tariff revenue, and rents. The average price weighs each market by its sales.',
      },
      ...changeChart(`${id}-gains-chart`, 'Who gains and who loses', 'Gain', gains, units.money, true),
      ...changeChart(`${id}-price-chart`, 'Change in price', 'Change in price', prices, units.price),
      ...changeChart(`${id}-flow-chart`, 'Change in flow', 'Change in flow', flows, units.quantity),
      ...merger.blocks,
      ...places.blocks,
      ...changeList(`${id}-prices`, 'Prices', 'Market', prices, units.price),
      ...changeList(`${id}-sales`, 'Sales', 'Market', sales, units.quantity),
      ...changeList(`${id}-surplus`, 'Consumer surplus', 'Market', surpluses, units.money),
      ...changeList(`${id}-flows`, 'Flows', 'Route', flows, units.quantity, FLOWS_NOTE),
      ...changeList(`${id}-rents`, 'Rents for each unit', 'Route', rents, units.price),
      ...ownerChangeBlocks({ before, after, lineOf: (key, line) => lineOf(key, withoutRounding(line)) }, units, id),
    ],
  };
}

const FLOWS_NOTE =
  'Routes that carry nothing on either side are left out. Where two ways cost the same, a flow can move between them and change nothing else.';

function withoutRounding(line: Line): Line {
  return moved(Number(line.before), Number(line.after)) === 0 ? { ...line, change: 0 } : line;
}

function isUsed({ before, after }: Line): boolean {
  return (before ?? 0) !== 0 || (after ?? 0) !== 0;
}

function sidesOf<Row>({ before, after }: Matched<Row>, of: (row: Row) => Value): Pick<Line, 'before' | 'after'> {
  return { before: before && of(before), after: after && of(after) };
}

function marketLines(
  { before, after, moves, lineOf }: Networks,
  key: 'price' | 'quantity' | 'consumerSurplus' | 'hhi',
): Line[] {
  return [...matchedMarkets(before, after)].map(([name, pair], k) =>
    lineOf(`markets.${name}.${key}`, {
      label: name,
      ...sidesOf(pair, (market) => market[key] ?? (key === 'consumerSurplus' ? INFINITE : null)),
      change: moves.markets[k][key],
    }),
  );
}

function routeLines({ before, after, moves, lineOf }: Networks, key: 'flow' | 'rent'): Line[] {
  return matchedRoutes(before, after)
    .map((route, k) =>
      lineOf(`routes.${route.key}.${key}`, {
        label: route.label,
        ...sidesOf(route, (own) => own[key]),
        change: moves.routes[k][key],
      }),
    )
    .filter(isUsed);
}

function priceWords(prices: Line[], { price: unit }: Units): string {
  const changed = prices.filter(isClearChange);
  const size = (line: Line): number => difference(line) ?? 0;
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
  return prices.some((line) => difference(line) === null)
    ? 'No price changes in a market that has one on both sides'
    : 'No price changes';
}

function oneSided({ markets, owners, routes }: NetworkChange): string[] {
  return (['before', 'after'] as const).flatMap((side) => {
    const things = [
      ...markets.flatMap(({ name, only }) => (only === side ? `the market ${name}` : [])),
      ...owners.flatMap(({ name, only }) => (only === side ? `the firm ${name}` : [])),
      ...routes.flatMap(({ label, only }) => (only === side ? `the route from ${label}` : [])),
    ];
    return things.length > 0 ? `Only ${side} the change: ${listed(things)}.` : [];
  });
}
