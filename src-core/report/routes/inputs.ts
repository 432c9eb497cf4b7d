import { routeNames } from '../../outcome/route-names';
import { priceText } from '../../scenario/formulas';
import type { DestinationSpec, Entry, NetworkScenario, PointDemandSpec } from '../../scenario/schema';
import { figure, table, unitsOf, type ColumnSpec, type Units } from '../blocks';
import type { Block, Table } from '../model';
import { firmInputs, formula, TIMINGS } from '../sections/assumptions';

export function networkInputs(scenario: NetworkScenario): Block[] {
  const { markets, firms, routes = [], timing = 'commit' } = scenario;
  const units = unitsOf(scenario);
  const figures = [
    figure('timing', 'Timing', TIMINGS[timing]),
    figure('resale', 'Resale', 'None: firms sell in each market apart, so prices can differ by more than transport'),
    ...(routes.some(({ capacity }) => capacity !== undefined)
      ? [figure('congestion', 'Full routes', 'Every shipper pays a rent for each unit, which followers take as given')]
      : []),
  ];
  return [
    { kind: 'figures', id: 'model', title: 'Network', figures },
    marketInputs(markets, units),
    firmInputs(firms, units),
    routeInputs(scenario, units),
  ];
}

function stated<Row>(
  key: string,
  label: string,
  read: (row: Row) => Entry | undefined,
  unit?: string,
): ColumnSpec<Row> {
  const value = (row: Row): Entry | undefined => {
    const entry = read(row);
    return typeof entry === 'string' ? formula(entry) : entry;
  };
  return { key, label, unit, value, hasFormulas: true, isOptional: true };
}

function marketInputs(markets: DestinationSpec[], units: Units): Table {
  const point = ({ demand }: DestinationSpec): PointDemandSpec | undefined =>
    'quantity' in demand ? demand : undefined;
  return table('market-inputs', 'Markets and demand', markets, [
    { key: 'market', label: 'Market', value: ({ name }) => name },
    stated('demand', 'Price at total sales Q', ({ demand }) => priceText(demand)),
    stated('demandPrice', 'Through the price', (market) => point(market)?.price, units.price),
    stated('demandQuantity', 'and quantity', (market) => point(market)?.quantity, units.quantity),
    stated('demandElasticity', 'Elasticity there', (market) => point(market)?.elasticity),
    stated('taxPerUnit', 'Tax per unit', ({ tax }) => tax?.perUnit, units.price),
    stated('taxAdValorem', 'Tax as a fraction of the price', ({ tax }) => tax?.adValorem),
  ]);
}

function routeInputs({ routes = [] }: NetworkScenario, units: Units): Table {
  const names = routeNames(routes);
  return table(
    'route-inputs',
    'Routes and their terms',
    routes,
    [
      { key: 'route', label: 'Route', value: (_, k) => names[k].label },
      stated('cost', 'Transport cost', ({ cost = 0 }) => cost, units.price),
      stated('tariff', 'Tariff', ({ tariff }) => tariff, units.price),
      stated('capacity', 'Capacity', ({ capacity }) => capacity, units.quantity),
    ],
    {
      note: 'A route runs one way. A firm sells at its own place without one, and elsewhere along any chain of routes.',
    },
  );
}
