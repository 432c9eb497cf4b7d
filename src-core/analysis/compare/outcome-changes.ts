import { group, max, sum } from 'd3-array';
import { addedErrors } from '../../outcome/assemble';
import { FIGURES, idOf, totalOf, type FigureKey } from '../../outcome/figures';
import type { MarketRow, Outcome, PlantRow } from '../../outcome/outcome';
import { finiteOrNull } from '../../support/numbers';
import { comparing, matchedByName, moved, netChange, ROUNDING } from './change';
import type { FigureChange, Matched, RowChanges, Sides } from './change';
import { damagesIn, type Amounts, type Damages } from './damages';
import { formerOutcomes, hhiAtOldShares, mergedPlants, plantsChangingHands } from './merger';
import { moveChanges, type MoveChanges } from './move-changes';
import { networkChanges, type NetworkChanges } from './network-change';

const SHARES_OF_WELFARE = [
  'consumerSurplus',
  'producerSurplus',
  'taxRevenue',
  'tariffRevenue',
  'rentRevenue',
  'carbonRevenue',
] as const;
const TOTALS = [
  'price',
  'quantity',
  'hhi',
  'emissions',
  'carbonPrice',
  ...SHARES_OF_WELFARE,
  'carbonDamage',
  'welfare',
  'transportCost',
] as const;
const OF_MARKETS = ['price', 'quantity', 'consumerSurplus', 'taxRevenue', 'hhi'] as const;
const OF_SELLERS = ['quantity', 'profit'] as const;

const AS_OWNED = { quantityAsOwned: FIGURES.owners.quantity, profitAsOwned: FIGURES.owners.profit };

export type SellerChanges = RowChanges<(typeof OF_SELLERS)[number]>;
/** For a merger, a market also has the rise in its HHI with every share held as it was. */
export type MarketChanges = RowChanges<(typeof OF_MARKETS)[number]> & { figures: { hhiAtOldShares?: FigureChange } };

/** Every figure of two outcomes of one kind, side by side. */
export interface OutcomeChanges extends Sides {
  /** Those that the kind has, in the order of a table. */
  totals: Partial<Record<FigureKey<'totals'>, FigureChange>> &
    Record<'price' | 'consumerSurplus' | 'welfare', FigureChange>;
  /** For a merger: the largest rise in any market's HHI at the old shares. */
  hhiAtOldShares?: FigureChange;
  /** For a break-up. */
  damages?: Damages;
  markets: MarketChanges[];
  /** A plant's owner is the one that it has after the change, and on both sides an owner has those plants. */
  plants: (SellerChanges & { owner: string })[];
  owners: SellerChanges[];
  /** The owners that gain or lose a plant, each with the plants that it has on that side. */
  asOwned: RowChanges<keyof typeof AS_OWNED>[];
  moves: MoveChanges;
  network?: NetworkChanges;
}

/** The changes that took further solves, so that the answers alone do not have them: damages, and that of an infinite surplus. */
export interface Known extends Amounts {
  consumerSurplus: number | null;
  network?: { markets: { name: string; consumerSurplus: number | null }[] };
}

export function outcomeChanges(sides: Sides, known?: Known): OutcomeChanges {
  const markets = marketChanges(sides, known);
  const screens = markets.flatMap(({ figures }) => figures.hhiAtOldShares ?? []);
  return {
    ...sides,
    totals: totalChanges(sides, markets),
    hhiAtOldShares:
      screens.length > 0
        ? screen(
            '',
            max(screens, ({ change }) => change ?? undefined),
          )
        : undefined,
    damages: damagesIn(sides, markets, known),
    markets,
    ...sellerChanges(sides),
    asOwned: changesAsOwned(sides),
    moves: moveChanges(sides),
    network: sides.before.kind === 'network' ? networkChanges(sides, markets) : undefined,
  };
}

export function figuresIn(changes: OutcomeChanges): FigureChange[] {
  const { totals, hhiAtOldShares: screened, markets, plants, owners, asOwned, moves, network } = changes;
  const ofNetwork = network ? [...network.places, ...network.profits, ...network.routes] : [];
  // A single market's figures are the totals.
  const rows = [
    ...(network ? markets : []),
    ...plants,
    ...owners,
    ...asOwned,
    ...moves.built,
    ...moves.forward,
    ...moves.riskAdjusted,
    ...ofNetwork,
  ];
  return [
    ...Object.values(totals),
    ...(screened ? [screened] : []),
    ...Object.values(changes.damages?.figures ?? {}),
    ...moves.totals,
    ...rows.flatMap(({ figures }): FigureChange[] => Object.values(figures)),
  ];
}

function totalChanges(sides: Sides, markets: MarketChanges[]): OutcomeChanges['totals'] {
  const { kind, totals } = sides.before;
  const keys = TOTALS.filter((key) => totals[key] !== undefined || sides.after.totals[key] !== undefined);
  const table = { ...FIGURES.totals, price: totalOf(kind, 'price') };
  const { figures } = comparing(sides, 'totals', table, keys)('', { before: totals, after: sides.after.totals });
  // An infinite surplus may still have a finite change.
  const surpluses = markets.map((market) => market.figures.consumerSurplus);
  figures.consumerSurplus.change ??= netChange(surpluses, ROUNDING[kind]);
  const shares = SHARES_OF_WELFARE.filter((key) => keys.includes(key)).map((key) => figures[key]);
  if (keys.includes('carbonDamage'))
    shares.push({ ...figures.carbonDamage, change: -(figures.carbonDamage.change ?? NaN) });
  figures.welfare.change ??= netChange(shares, ROUNDING[kind]);
  return figures;
}

function screen(market: string, change: number | undefined): FigureChange {
  const figure = { label: 'Change in HHI at the old shares', style: 'whole' } as const;
  return { id: idOf('markets', market, 'hhiAtOldShares'), figure, change: finiteOrNull(change) };
}

function marketChanges(sides: Sides, known: Known | undefined): MarketChanges[] {
  const { before, after } = sides;
  const changesOf = comparing(sides, 'markets', FIGURES.markets, OF_MARKETS);
  const isMerger = mergedPlants(before.plants, after.plants).length > 0;
  const riseIn = ({ name, quantity, hhi }: MarketRow): number => {
    const sellers = before.plants.map((plant) =>
      plant.sales ? { ...plant, share: plant.sales[name] / quantity } : plant,
    );
    return hhi === null ? NaN : hhiAtOldShares(sellers, after.plants);
  };
  return Array.from(matchedByName(before.markets, after.markets), ([name, pair]) => {
    const row: MarketChanges = changesOf(name, pair);
    row.figures.consumerSurplus.change ??=
      (known?.network ? known.network.markets.find((market) => market.name === name) : known)?.consumerSurplus ??
      moved(pair.before?.surplusFromReference, pair.after?.surplusFromReference, ROUNDING[before.kind]);
    if (isMerger) row.figures.hhiAtOldShares = screen(name, pair.before && riseIn(pair.before));
    return row;
  });
}

function sellerChanges(sides: Sides): Pick<OutcomeChanges, 'plants' | 'owners'> {
  const former = formerOutcomes(sides.before.plants, sides.after.plants);
  const plants = Array.from(matchedByName(sides.before.plants, sides.after.plants), ([name, { before, after }]) => ({
    name,
    owner: (after ?? before)?.owner ?? name,
    before: former(name),
    after,
  }));
  const ofPlant = comparing(sides, 'plants', FIGURES.plants, OF_SELLERS);
  const ofOwner = comparing(sides, 'owners', FIGURES.owners, OF_SELLERS);
  return {
    plants: plants.map((pair) => ({ ...ofPlant(pair.name, pair), owner: pair.owner })),
    owners: Array.from(
      group(plants, ({ owner }) => owner),
      ([name, own]) => ofOwner(name, { before: together(own, 'before'), after: together(own, 'after') }),
    ),
  };
}

function changesAsOwned(sides: Sides): OutcomeChanges['asOwned'] {
  const passed = plantsChangingHands(sides.before.plants, sides.after.plants);
  // In a plain merger each former owner is one plant, whose own row shows it as it was.
  const former = new Set(sides.before.owners.map(({ name }) => name));
  if (passed.every(({ name, owner, formerOwner }) => name === formerOwner && !former.has(owner))) return [];
  const parties = new Set(passed.flatMap(({ owner, formerOwner }) => [owner, formerOwner]));
  const rowsOf = ({ owners }: Outcome) =>
    owners
      .filter(({ name }) => parties.has(name))
      .map(({ name, quantity, profit, errors }) => ({
        name,
        quantityAsOwned: quantity,
        profitAsOwned: profit,
        errors: { quantityAsOwned: errors.quantity, profitAsOwned: errors.profit },
      }));
  const changesOf = comparing(sides, 'owners', AS_OWNED, ['quantityAsOwned', 'profitAsOwned']);
  return Array.from(matchedByName(rowsOf(sides.before), rowsOf(sides.after)), (pair) => changesOf(...pair));
}

/** Nothing if the side has none of the plants. */
function together(pairs: Matched<PlantRow>[], side: 'before' | 'after') {
  const plants = pairs.flatMap((pair) => pair[side] ?? []);
  if (plants.length === 0) return undefined;
  const [quantity, profit] = OF_SELLERS.map((key) => sum(plants, (plant) => plant[key]));
  const errors = OF_SELLERS.map((key) => addedErrors(plants.map((plant) => plant.errors[key])));
  return { quantity, profit, errors: { quantity: errors[0], profit: errors[1] } };
}
