import { sort } from 'd3-array';
import type { NetworkRisk } from '../../network/result';
import type { NetworkScenario } from '../../scenario/schema';
import { counted } from '../../support/numerals';
import { withLargest } from '../abridged';
import { histogramChart, MOST_RANGES, rangeSeries } from '../charts/spread';
import { withUnit, type Block, type Chart, type Section } from '../model';
import { priceTable, profitBlocks, withoutRisk } from '../sections/risk';
import { statesBlocks } from '../sections/states';
import type { Reading } from './reading';
import { withLargestOwners } from './tables';

/** None while the risk of an uncertain network is not worked out. */
export function riskSections(reading: Reading, scenario: NetworkScenario): Section[] {
  const { result, errors, owners, plants, units, isUncertain } = reading;
  if (!isUncertain)
    return [withoutRisk('No shock enters demand, costs or routes, so every price and profit is certain.')];
  if (!result.risk) return [];
  const standardErrors = { ...errors, owners: owners.map(({ name, errors: { profit } }) => ({ name, profit })) };
  const blocks = [
    ...statesBlocks(result, scenario),
    ...priceBlocks(result.risk, reading),
    ...profitBlocks({ firms: plants, standardErrors }, result.risk, units).map((block) =>
      block.kind === 'table' ? withLargestOwners(block, reading) : block,
    ),
  ];
  return [{ id: 'risk', title: 'Risk', blocks }];
}

function priceBlocks({ prices }: NetworkRisk, reading: Reading): Block[] {
  const { markets, errors, units } = reading;
  const meanErrors = new Map(markets.map((market) => [market.name, market.errors.price]));
  const rows = prices.map((spread, k) => ({
    spread,
    errors: errors.risk?.prices[k],
    meanError: meanErrors.get(spread.name),
  }));
  const sizes = prices.map(({ sd }) => sd);
  return [
    ...priceCharts(prices, withUnit('Price', units.price)),
    withLargest(priceTable('Prices', 'Market', rows, units), sizes, 'markets', 'those whose prices vary most'),
  ];
}

function priceCharts(prices: NetworkRisk['prices'], label: string): Chart[] {
  if (prices.every(({ sd }) => sd === 0)) return [];
  if (prices.length === 1)
    return histogramChart('price-distribution', 'Distribution of the price', label, prices[0], 'accent');
  const isCut = prices.length > MOST_RANGES;
  const shown = isCut ? sort(prices, ({ sd }) => -sd).slice(0, MOST_RANGES) : prices;
  return [
    {
      kind: 'bars',
      id: 'price-ranges',
      title: 'The range of each price',
      isWide: true,
      note: isCut ? `Of ${counted(prices.length)} markets, these have the prices that vary most.` : undefined,
      x: { label },
      labels: shown.map(({ name }) => name),
      series: rangeSeries(shown.map((spread) => ({ spread, colour: 'accent', times: 1 }))),
    },
  ];
}
