import { greatest } from 'd3-array';
import { damagesOf } from '../../../analysis/compare/damages';
import type { LogitMerger, ProductChange } from '../../../analysis/logit/result';
import { findMeasure } from '../../../analysis/measures/measures';
import type { Scenario } from '../../../scenario/schema';
import { listed } from '../../../support/suggest';
import { amount, forFiles, table, unitOf, unitsOf, type ColumnSpec } from '../../blocks';
import type { Table } from '../../model';
import { formatNumber } from '../../number-format';
import type { Part, Writing } from './change-table';
import { damagesPart } from './ownership';

/** A page has room for the diversion to so many products. */
const MOST_DESTINATIONS = 8;

const percent = (share: number): string => `${formatNumber(Number((100 * Math.abs(share)).toPrecision(3)))}%`;
const movement = (share: number): string =>
  share === 0 ? 'not change' : `${share > 0 ? 'rise' : 'fall'} by ${percent(share)}`;

function sentencesOf(merger: LogitMerger, surplusUnit: string | undefined): string[] {
  const { products, averagePriceChange, consumersLoss, compensatingSaving, whyNoSaving, savers } = merger;
  const most = greatest(products, ({ price, priceChange }) => Math.abs(priceChange / price)) ?? products[0];
  const consumers = `consumers would ${consumersLoss < 0 ? 'gain' : 'lose'} ${amount(Math.abs(consumersLoss), surplusUnit)}`;
  const saving =
    compensatingSaving === 0
      ? 'Consumers would lose nothing even without a saving in costs.'
      : compensatingSaving !== null
        ? `Consumers would lose nothing if the marginal costs of ${listed(savers, 6)} were each ${percent(compensatingSaving)} lower than today.`
        : whyNoSaving && `No saving was found at which consumers lose nothing. ${whyNoSaving}`;
  return [
    `Prices would ${movement(averagePriceChange)} on average, weighted by present sales, and ${consumers}. The price of ${most.name} would move most, and ${movement(most.priceChange / most.price)}.`,
    ...(saving ? [saving] : []),
  ];
}

function priceTable({ products }: LogitMerger, id: string): Table {
  const columns: ColumnSpec<ProductChange>[] = [
    { key: 'product', label: 'Product', value: ({ name }) => name },
    { key: 'formerOwner', label: 'Owner', value: ({ formerOwner }) => formerOwner },
    { key: 'before', label: 'Price before', style: 'rough', value: ({ price }) => price },
    { key: 'after', label: 'Price after', style: 'rough', value: ({ price, priceChange }) => price + priceChange },
    {
      key: 'relativeChange',
      label: 'Change',
      style: 'percent',
      value: ({ price, priceChange }) => priceChange / price,
    },
    {
      key: 'diversionToPartners',
      label: 'Diversion to partners',
      style: 'percent',
      value: ({ screen }) => screen?.diversionToPartners,
    },
    {
      key: 'upwardPricingPressure',
      label: 'Upward pricing pressure',
      style: 'rough',
      value: ({ screen }) => screen?.upwardPricingPressure,
    },
    { key: 'guppi', label: 'As a share of price', style: 'percent', value: ({ screen }) => screen?.guppi },
    {
      key: 'compensatingSaving',
      label: 'Compensating saving',
      style: 'percent',
      value: ({ screen }) => screen?.compensatingSaving,
    },
    ...forFiles<ProductChange>([
      { key: 'owner', label: 'Owner afterwards', value: ({ owner }) => owner },
      { key: 'change', label: 'Change in price', value: ({ priceChange }) => priceChange },
    ]),
  ];
  const rows = [...products.filter(({ screen }) => screen), ...products.filter(({ screen }) => !screen)];
  return table(`${id}-products`, 'Prices and pricing pressure', rows, columns, {
    note: "Partners are the products that a product's owner gains. Upward pricing pressure is the diversion to each of them times its markup, before any saving. Together, the compensating savings in marginal cost would keep every price as it is.",
  });
}

function diversionTable({ products }: LogitMerger, id: string): Table {
  const screened = products.filter(({ screen }) => screen);
  const shown = new Set([...screened, ...products.filter(({ screen }) => !screen)].slice(0, MOST_DESTINATIONS));
  const to = products.map((product, k): ColumnSpec<ProductChange> => ({
    key: `to.${product.name}`,
    label: product.name,
    style: 'percent',
    value: (row) => (row === product ? null : row.screen?.diversions[k]),
    isFileOnly: !shown.has(product),
  }));
  const columns: ColumnSpec<ProductChange>[] = [
    { key: 'product', label: 'From', value: ({ name }) => name },
    ...to,
    { key: 'toNothing', label: 'Buy nothing', style: 'percent', value: ({ screen }) => screen?.diversionToNothing },
  ];
  const rest = shown.size < products.length ? ' A CSV export has the other products.' : '';
  return table(`${id}-diversion`, 'Diversion ratios', screened, columns, {
    note: `Where the sales go that a product loses when its price rises, before the change. They follow from the shares and the form of demand, and were not observed.${rest}`,
  });
}

/** In a game of logit demand, the merger's own figures take the lead from those of any game. */
export function withLogitMerger(
  part: Part,
  merger: LogitMerger | undefined,
  scenario: Scenario,
  writing: Writing,
): Part {
  if (!merger) return part;
  const { id } = writing;
  const damages = damagesPart(merger.damages && damagesOf(merger.damages.owners, merger.damages), writing);
  const surplus = findMeasure(scenario, 'figures.consumerSurplus', []);
  const [finding, ...screening] = sentencesOf(merger, unitOf(surplus, unitsOf(scenario)));
  return {
    sentences: [finding, ...damages.sentences, ...screening, ...part.sentences.slice(1)],
    screening,
    blocks: [...damages.blocks, priceTable(merger, id), diversionTable(merger, id), ...part.blocks],
  };
}

export function negativeCostCaveats(merger: LogitMerger | undefined): string[] {
  const negative = merger?.products.flatMap(({ name, marginalCost }) => (marginalCost < 0 ? name : [])) ?? [];
  return negative.length > 0
    ? [`The marginal cost of ${listed(negative)} is negative, which casts doubt on the calibration.`]
    : [];
}
