import type { FigureChange } from '../../../analysis/compare/change';
import type { OutcomeChanges } from '../../../analysis/compare/outcome-changes';
import type { MarketChange } from '../../../analysis/compare/result';
import { candidatesIn, firmsIn } from '../../../outcome/entry';
import { withUnit, type Table } from '../../model';
import { formatNumber } from '../../number-format';
import { ownerChangeBlocks } from './change-by-owner';
import { movesPart } from './change-moves';
import { changeTable, isClearChange, isUsed, movement, type Line, type Part, type Writing } from './change-table';
import { mergerPart } from './merger';
import { networkPart } from './network-comparison';
import { damagesPart } from './ownership';
import { rivalSentences } from './rivals';

const WELFARE_NOTES = {
  market: 'Welfare is consumer surplus, producer surplus and tax revenue together.',
  network:
    'Welfare is the two surpluses, tax and tariff revenue, and rents. The average price weighs each market by its sales.',
};
const CARBON_NOTE = 'Carbon revenue counts towards welfare too, and the damage from emissions against it.';
/** The totals that are left out where both sides have none. */
const OCCASIONAL = [
  'taxRevenue',
  'tariffRevenue',
  'rentRevenue',
  'transportCost',
  'carbonPrice',
  'carbonRevenue',
  'carbonDamage',
];

/** The comparison of two markets, or of two networks. */
export function outcomePart(changes: OutcomeChanges, released: MarketChange, writing: Writing): Part {
  const { before, after, totals } = changes;
  const { units, lineOf } = writing;
  const network = changes.network && networkPart(changes, changes.network, writing);
  const moves = movesPart(changes.moves, writing);
  const merger = mergerPart(changes, released, writing);
  const damages = damagesPart(changes.damages, writing);
  const opening = network ? `${network.prices}. In all` : priceWords(lineOf(totals.price), units.price);
  const consumers = movement('consumer surplus', lineOf(totals.consumerSurplus), units.money);
  return {
    sentences: [
      `${opening}, ${consumers} and ${movement('welfare', lineOf(totals.welfare), units.money)}.`,
      ...emissionSentences(changes, writing),
      ...damages.sentences,
      ...moves.sentences,
      ...(network?.sentences ?? []),
      ...merger.sentences,
      ...rivalSentences(before, after),
    ],
    screening: merger.screening,
    blocks: [
      totalsTable(changes, writing),
      ...damages.blocks,
      ...(network?.charts ?? []),
      ...merger.blocks,
      ...moves.blocks,
      ...(network?.blocks ?? []),
      ...ownerChangeBlocks(changes, writing),
    ],
  };
}

function emissionSentences(
  { totals: { emissions, carbonPrice } }: OutcomeChanges,
  { units, lineOf }: Writing,
): string[] {
  if (!emissions || !carbonPrice) return [];
  const price =
    carbonPrice.change === 0 ? '' : `, and ${movement('the carbon price', lineOf(carbonPrice), units.carbonPrice)}`;
  return [`${movement('The total emitted', lineOf(emissions), units.emissions)}${price}.`];
}

function priceWords(price: Line, unit: string | undefined): string {
  const words = movement('The price', price, unit);
  const level = Number(price.before);
  if (!isClearChange(price) || level <= 0) return words;
  return `${words} (${formatNumber(Math.abs(price.change ?? 0) / level, 'percent', (price.errors?.change ?? 0) / level)})`;
}

function totalsTable({ before, after, totals }: OutcomeChanges, { id, units, lineOf }: Writing): Table {
  const [was, is] = [before, after].map(({ plants }) => firmsIn(plants));
  const hasEntry = [before, after].some(({ plants }) => candidatesIn(plants).length > 0);
  const firms: Line = { label: 'Firms in the market', before: was, after: is, change: is - was, style: 'whole' };
  const lines = Object.values<FigureChange>(totals).flatMap((total) => {
    const { label, unit } = total.figure;
    const line = lineOf(total, withUnit(label, unit && units[unit]));
    if (OCCASIONAL.includes(total.id) && !isUsed(line)) return [];
    return total.id === 'quantity' && hasEntry ? [line, firms] : [line];
  });
  const { kind } = before;
  return {
    ...changeTable(`${id}-${kind}`, `The ${kind}`, 'Figure', lines, undefined, true),
    note: totals.emissions ? `${WELFARE_NOTES[kind]} ${CARBON_NOTE}` : WELFARE_NOTES[kind],
  };
}
