import { greatest, least, sort } from 'd3-array';
import type { NetworkChanges } from '../../../analysis/compare/network-change';
import type { OutcomeChanges } from '../../../analysis/compare/outcome-changes';
import { PLACE_KEYS } from '../../../outcome/places';
import { listed } from '../../../support/suggest';
import { LINES_KEPT } from '../../abridged';
import { amount, table, type ColumnSpec } from '../../blocks';
import { withUnit } from '../../model';
import { placesNote } from '../../routes/tables';
import { ownerLabels } from './change-by-owner';
import { changeChart } from './change-lists';
import { isClearChange, movement, type Line, type Part, type Writing } from './change-table';

/** Up to this many places, the finding gives the welfare of each market, and of each place that levies. */
const MOST_NAMED = 3;

/** Everyone who has a share in welfare, so that the changes add up to its own. */
export function gainsPart(changes: OutcomeChanges, { profits, routes }: NetworkChanges, writing: Writing): Part {
  const { id, units, lineOf } = writing;
  const labelOf = ownerLabels(changes);
  const { carbonRevenue, carbonDamage } = changes.totals;
  const damage = carbonDamage && lineOf(carbonDamage, 'Those harmed by emissions');
  const gains = [
    ...changes.markets.flatMap(({ name, figures }) => [
      lineOf(figures.consumerSurplus, `Consumers in ${name}`),
      lineOf(figures.taxRevenue, `Tax in ${name}`),
    ]),
    ...profits.map(({ name, figures }) => lineOf(figures.totalProfit, labelOf(name))),
    ...routes.flatMap(({ name, figures }) => [
      lineOf(
        figures.tariffRevenue,
        `${(figures.tariffRevenue.after || figures.tariffRevenue.before || 0) < 0 ? 'Subsidy' : 'Tariff'}, ${name}`,
      ),
      lineOf(figures.rentRevenue, `Rents, ${name}`),
    ]),
    ...(carbonRevenue ? [lineOf(carbonRevenue)] : []),
    ...(damage ? [{ ...damage, change: damage.change && -damage.change }] : []),
  ];
  const clear = gains.filter(isClearChange);
  const size = ({ change }: Line): number => change ?? 0;
  const finite = gains.some(({ change }) => change === null) ? 'finite ' : '';
  const largest = (kind: string, sign: number, line: Line | undefined): string[] =>
    line && sign * size(line) > 0
      ? [
          `The largest ${finite}${kind} is ${amount(Math.abs(size(line)), units.money, line.errors?.change)}: ${line.label}.`,
        ]
      : [];
  return {
    sentences: [...largest('gain', 1, greatest(clear, size)), ...largest('loss', -1, least(clear, size))],
    blocks: changeChart(`${id}-gains-chart`, 'Who gains and who loses', withUnit('Gain', units.money), gains, true),
  };
}

/** Each place's own welfare, which is what a tariff is judged by. Nothing where that only repeats consumer surplus. */
export function placesPart(
  { markets, before, after }: OutcomeChanges,
  { places }: NetworkChanges,
  { id, units, lineOf }: Writing,
): Part {
  const isMarket = new Set(markets.map(({ name }) => name));
  const levying = new Set([...before.routes, ...after.routes].map(({ leviedBy }) => leviedBy));
  const sold = places.filter(({ name }) => isMarket.has(name) || levying.has(name));
  const hasOthers = sold.some(
    ({ figures }) => figures.producerSurplus.change !== 0 || figures.publicRevenue.change !== 0,
  );
  if (places.length < 2 || !hasOthers) return { sentences: [], blocks: [] };
  const columns = PLACE_KEYS.map((key): ColumnSpec<(typeof places)[number]> => ({
    key,
    label: places[0].figures[key].figure.label,
    unit: units.money,
    value: ({ figures }) => lineOf(figures[key]).change,
    error: ({ figures }) => lineOf(figures[key]).errors?.change,
  }));
  const rows =
    places.length > LINES_KEPT
      ? sort(places, ({ figures }) => -Math.abs(figures.welfare.change ?? Number.MAX_VALUE))
      : places;
  const words = sold.map(({ name, figures }, k) =>
    movement(k === 0 ? `Welfare in ${name}` : `in ${name} it`, lineOf(figures.welfare), units.money),
  );
  return {
    sentences: sold.length <= MOST_NAMED ? [`${listed(words)}.`] : [],
    blocks: [
      table(
        `${id}-places`,
        'Gains by place',
        rows,
        [{ key: 'place', label: 'Place', value: ({ name }) => name }, ...columns],
        { note: placesNote(after) },
      ),
    ],
  };
}
