import { errorsByPlace, leadersTotal, type Parts } from '../../outcome/assemble';
import { CARBON_KEYS } from '../../outcome/emissions';
import { candidatesIn, firmsIn } from '../../outcome/entry';
import { FIGURES, idOf, titleOf, totalOf, type FigureKey, type Level } from '../../outcome/figures';
import { producing, type Errors } from '../../outcome/outcome';
import { welfareOfPlace } from '../../outcome/places';
import { routeNames } from '../../outcome/route-names';
import { placeNamesIn } from '../../scenario/network-map';
import { hasEmissions } from '../../scenario/resolve-carbon';
import { ownerName, rowsByOwner } from '../../scenario/resolve-owners';
import { finiteOrNull } from '../../support/numbers';
import { behavioursOf } from '../edits/behaviour';
import { buildersIn } from '../edits/building';
import { marketsOf, routesOf, type Oligopoly } from '../markets';
import { outcomeOf, partsOf } from '../outcome-of';
import type { Measure } from './measure';

/** Owners times markets up to which each one's sales in each are listed. */
const MOST_LISTED_SALES = 2000;

const TOTALS: Record<Oligopoly['kind'], FigureKey<'totals'>[]> = {
  market: ['hhi', 'consumerSurplus', 'producerSurplus', 'taxRevenue', 'welfare'],
  network: [
    'welfare',
    'consumerSurplus',
    'producerSurplus',
    'taxRevenue',
    'tariffRevenue',
    'rentRevenue',
    'transportCost',
  ],
};

/** An owner, its place among the owners and the rows of its plants. */
interface Holding {
  name: string;
  index: number;
  rows: number[];
}

/** In the order in which the window offers them, and a sweep's table has them. */
export function outcomeMeasures(oligopoly: Oligopoly): Measure[] {
  const { kind, firms } = oligopoly;
  const owners = holdingsOf(oligopoly);
  const behaviours = behavioursOf(firms);
  const behaviourOf = ({ name }: Holding) => behaviours.get(name);
  const isCandidate = firms.map((firm) => behaviours.get(ownerName(firm))?.mayStayOut === true);
  const places = placesOf(oligopoly);
  const emits = hasEmissions(oligopoly);
  return [
    total(kind, 'price'),
    total(kind, 'quantity'),
    ...(emits ? [total(kind, 'emissions')] : []),
    ...leadersProfit(owners.filter((owner) => behaviourOf(owner)?.role === 'leader')),
    ...moves(oligopoly, owners),
    ...(isCandidate.includes(true) ? [ENTRANTS] : []),
    ...TOTALS[kind].map((key) => total(kind, key)),
    ...CARBON_KEYS.flatMap((key) => (emits && key !== 'emissions' ? total(kind, key) : [])),
    ...places.flatMap(ofMarket),
    ...otherPlaces(oligopoly).map(welfareIn),
    ...owners.flatMap((owner) => (behaviourOf(owner)?.risk ? ofOwner(owner, 'riskAdjustedProfit') : [])),
    ...owners.flatMap((owner) => (owner.rows.length > 1 ? ofAllPlants(owner) : [])),
    ...firms.flatMap(({ name }, row) => ofPlant(name, row, isCandidate[row])),
    ...firms.flatMap(({ name, emissions }, index) =>
      emissions === undefined ? [] : ofRow('plants', 'emissions', { name, index }, { about: { rows: [index] } }),
    ),
    ...(owners.length * places.length <= MOST_LISTED_SALES ? owners.flatMap((owner) => salesOf(owner, places)) : []),
    ...ofRoutes(oligopoly),
  ];
}

/** Those that would repeat another outcome, or are too many to list: any owner's, any place's welfare, a plant's average price. */
export function unlistedMeasure(oligopoly: Oligopoly, id: string): Measure | undefined {
  const owners = holdingsOf(oligopoly).filter(({ name }) => id.startsWith(`owners.${name}.`));
  return [
    ...owners.flatMap((owner) => [
      ofOwner(owner, 'quantity'),
      ofOwner(owner, 'profit'),
      ...salesOf(owner, placesOf(oligopoly)),
    ]),
    ...(oligopoly.kind === 'network' && id.startsWith('places.') ? placeNamesIn(oligopoly).map(welfareIn) : []),
    ...oligopoly.firms.flatMap(({ name }, index) =>
      id.startsWith(`firms.${name}.`) ? averagePriceOf(name, index) : [],
    ),
  ].find((own) => own.id === id);
}

/** In rows of a market's firms. */
export function outcomeSize(oligopoly: Oligopoly): number {
  const [firms, markets] = [oligopoly.firms.length, placesOf(oligopoly).length];
  if (oligopoly.kind === 'market') return firms;
  const sales = firms * markets;
  return Math.ceil(
    2 * firms + 3 * markets + routesOf(oligopoly).length + (sales + Math.min(sales, MOST_LISTED_SALES)) / 4,
  );
}

function holdingsOf({ firms }: Oligopoly): Holding[] {
  return Array.from(rowsByOwner(firms), ([name, rows], index) => ({ name, index, rows }));
}

/** The markets with figures of their own. A single market's are the totals. */
function placesOf(oligopoly: Oligopoly): string[] {
  return oligopoly.kind === 'market' ? [] : marketsOf(oligopoly).map(({ name }) => name);
}

/** Those that are no market, but have a plant or levy a tariff. */
function otherPlaces(oligopoly: Oligopoly): string[] {
  if (oligopoly.kind === 'market') return [];
  const levying = routesOf(oligopoly).flatMap(({ to, leviedBy, tariff }) => leviedBy || (tariff ? to : []));
  const gaining = new Set([...oligopoly.firms.map(({ location }) => location), ...levying]);
  for (const name of placesOf(oligopoly)) gaining.delete(name);
  return [...gaining];
}

function welfareIn(place: string): Measure {
  const figure = FIGURES.markets.welfare;
  return {
    id: idOf('places', place, 'welfare'),
    label: titleOf(figure, 'markets', place),
    unit: figure.unit,
    of: reading((parts) => welfareOfPlace(parts, place)),
    errorOf(answer) {
      const outcome = outcomeOf(answer);
      const market = outcome?.markets.find(({ name }) => name === place);
      return market ? market.errors.welfare : outcome && errorsByPlace(outcome, outcome.totals.errors)(place);
    },
  };
}

/** An answer states it only where output follows the shocks, but it always follows from revenue. */
function averagePriceOf(name: string, index: number): Measure {
  const of = reading(({ plants }) => finiteOrNull(plants[index].revenue / plants[index].quantity));
  return ofRow('plants', 'averagePrice', { name, index }, { about: { rows: [index] }, of });
}

function reading(read: (parts: Parts) => number | null | undefined): Measure['of'] {
  return (answer) => {
    const parts = partsOf(answer);
    return parts && read(parts);
  };
}

function total(kind: Oligopoly['kind'], key: FigureKey<'totals'>): Measure {
  return {
    ...totalOf(kind, key),
    id: key,
    of: reading(({ totals }) => (totals as Errors<typeof key>)[key]),
    errorOf: (answer) => outcomeOf(answer)?.totals.errors[key],
  };
}

/** A figure of one row, as the table declares it. */
function ofRow<L extends Exclude<Level, 'totals'>>(
  level: L,
  key: FigureKey<L>,
  { name, index }: { name: string; index: number },
  extra: Partial<Measure> = {},
): Measure {
  const figure = FIGURES[level][key];
  const valueIn = (row: object | undefined): number | undefined => (row as Errors<typeof key> | undefined)?.[key];
  return {
    id: idOf(level, name, key),
    label: titleOf(figure, level, name),
    unit: figure.unit,
    style: figure.style,
    of: reading((parts) => valueIn(parts[level][index])),
    errorOf: (answer) => valueIn(outcomeOf(answer)?.[level][index].errors),
    ...extra,
  };
}

/** Of several leaders under the same id, so that a saved study outlives the arrival of a second. */
function leadersProfit(leaders: Holding[]): Measure[] {
  const figure = FIGURES.totals.leaderProfit;
  const measure: Measure = {
    id: 'objective',
    label: leaders.length > 1 ? "Leaders' profit" : figure.label,
    unit: figure.unit,
    about: { rows: leaders.flatMap(({ rows }) => rows) },
    of: (answer) => answer.objective ?? leadersTotal(partsOf(answer)?.owners ?? [], 'profit'),
    errorOf: (answer) => answer.objectiveStandardError ?? outcomeOf(answer)?.totals.errors.leaderProfit,
  };
  return leaders.length > 0 ? [measure] : [];
}

const ENTRANTS: Measure = {
  id: 'entered',
  label: 'Number of entrants',
  of: reading(({ plants }) => firmsIn(candidatesIn(plants))),
  errorOf: () => undefined,
};

/** What leaders choose first where that is no output. */
function moves({ firms, timing }: Oligopoly, owners: Holding[]): Measure[] {
  return buildersIn(firms).flatMap(({ owner: name, rows, built }) => {
    if (timing === 'forward-first') {
      const index = owners.findIndex((owner) => owner.name === name);
      return ofRow('owners', 'forward', { name, index }, { move: { title: 'Forward sales', name, row: rows[0] } });
    }
    if (timing !== 'capacity-first' || built === undefined) return [];
    const plant = { name: firms[built].name, index: built };
    return [
      ofRow('plants', 'capacity', plant, {
        label: `Capacity built at ${plant.name}`,
        move: { title: 'Capacity built', name: plant.name, row: built },
      }),
      ofRow('plants', 'chanceFull', plant, { of: reading(({ plants }) => plants[built].built?.chanceFull) }),
    ];
  });
}

function ofMarket(name: string, index: number): Measure[] {
  const own = (key: FigureKey<'markets'>, extra?: Partial<Measure>): Measure =>
    ofRow('markets', key, { name, index }, { about: { market: index }, ...extra });
  return [
    own('price', { family: { id: 'prices', title: 'Prices by market', valueLabel: 'Price', name } }),
    own('quantity'),
    own('consumerSurplus'),
    own('welfare', { of: reading((parts) => welfareOfPlace(parts, name)) }),
    own('hhi'),
    own('taxRevenue'),
  ];
}

function ofOwner(owner: Holding, key: FigureKey<'owners'>): Measure {
  return ofRow('owners', key, owner, { about: { rows: owner.rows } });
}

/** An owner may have the name of one of its plants. */
function ofAllPlants(owner: Holding): Measure[] {
  return [ofOwner(owner, 'quantity'), ofOwner(owner, 'profit')].map((own) => ({
    ...own,
    label: `${own.label}, all plants`,
  }));
}

function ofPlant(name: string, index: number, isCandidate: boolean): Measure[] {
  const own = (key: FigureKey<'plants'>, extra?: Partial<Measure>): Measure =>
    ofRow('plants', key, { name, index }, { about: { rows: [index] }, ...extra });
  const entered = reading(({ plants }) => producing(plants[index]));
  return [own('quantity'), own('profit'), ...(isCandidate ? [own('entered', { of: entered })] : [])];
}

function salesOf({ name, index, rows }: Holding, places: string[]): Measure[] {
  return places.map((place, market) => ({
    id: idOf('owners', name, `sales.${place}`),
    label: `Sales of ${name} in ${place}`,
    unit: 'quantity',
    about: { rows, market },
    of: reading(({ owners }) => owners[index].sales?.[place]),
    errorOf: (answer) => outcomeOf(answer)?.owners[index].errors.sales?.[place],
  }));
}

function ofRoutes(oligopoly: Oligopoly): Measure[] {
  const routes = routesOf(oligopoly);
  return routeNames(routes).flatMap(({ key: route, label: name }, index) => {
    const own = (key: FigureKey<'routes'>, extra?: Partial<Measure>): Measure =>
      ofRow('routes', key, { name, index }, { id: idOf('routes', route, key), about: { route: index }, ...extra });
    const mayFill = oligopoly.timing === 'followers-observe' && routes[index].capacity !== undefined;
    return [
      own('flow', { family: { id: 'flows', title: 'Flows by route', valueLabel: 'Flow', name } }),
      own('rent'),
      ...(mayFill ? [own('chanceFull')] : []),
    ];
  });
}
