import { routeNames } from '../../outcome/route-names';
import { priceText } from '../../scenario/formulas';
import type { DestinationSpec, NetworkScenario, PointDemandSpec } from '../../scenario/schema';
import { figure, figureList, table, unitsOf, type Units } from '../blocks';
import { nameColumn } from '../columns';
import type { Block, Table } from '../model';
import { firmInputs, statedColumn, TIMINGS } from '../sections/assumptions';
import { carbonInputs } from '../sections/emissions';

export function networkInputs(scenario: NetworkScenario): Block[] {
  const { markets, firms, routes = [], timing = 'commit' } = scenario;
  const units = unitsOf(scenario);
  const figures = [
    figure('timing', 'Timing', TIMINGS[timing]),
    figure('resale', 'Resale', 'None: firms sell in each market apart, so prices can differ by more than transport'),
    ...(routes.some(({ capacity }) => capacity !== undefined)
      ? [figure('congestion', 'Full routes', 'Every shipper pays a rent for each unit, which followers take as given')]
      : []),
    ...carbonInputs(scenario, units),
  ];
  return [
    figureList('model', 'Network', figures),
    marketInputs(markets, units),
    firmInputs(firms, units),
    routeInputs(scenario, units),
  ];
}

function marketInputs(markets: DestinationSpec[], units: Units): Table {
  const point = ({ demand }: DestinationSpec): PointDemandSpec | undefined =>
    'quantity' in demand ? demand : undefined;
  return table('market-inputs', 'Markets and demand', markets, [
    nameColumn('Market'),
    statedColumn('demand', 'Price at total sales Q', ({ demand }) => priceText(demand)),
    statedColumn('demandPrice', 'Through the price', (market) => point(market)?.price, units.price),
    statedColumn('demandQuantity', 'and quantity', (market) => point(market)?.quantity, units.quantity),
    statedColumn('demandElasticity', 'Elasticity there', (market) => point(market)?.elasticity),
    statedColumn('taxPerUnit', 'Tax per unit', ({ tax }) => tax?.perUnit, units.price),
    statedColumn('taxAdValorem', 'Tax as a fraction of the price', ({ tax }) => tax?.adValorem),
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
      statedColumn('cost', 'Transport cost', ({ cost = 0 }) => cost, units.price),
      statedColumn('tariff', 'Tariff', ({ tariff }) => tariff, units.price),
      { key: 'leviedBy', label: 'Levied by', value: ({ leviedBy }) => leviedBy, isOptional: true },
      statedColumn('capacity', 'Capacity', ({ capacity }) => capacity, units.quantity),
    ],
    {
      note: 'A route runs one way. A firm sells at its own place without one, and elsewhere along any chain of routes.',
    },
  );
}
