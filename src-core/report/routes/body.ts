import type { NetworkResult } from '../../network/result';
import type { NetworkScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { figureList, notes } from '../blocks';
import { outputChart } from '../charts/outputs';
import { priceCharts } from '../charts/spread';
import { nameColumn, totalFigure } from '../columns';
import type { Block, Body } from '../model';
import { hasPlants } from '../owners';
import { bodyOf } from '../sections/body';
import { emissionBlocks, emissionFigures } from '../sections/emissions';
import { ownersTable } from '../sections/firm-tables';
import { noRisk, priceTable, profitBlocks } from '../sections/risk';
import {
  errorColumns,
  errorTables,
  ownerErrorTables,
  plantErrorTables,
  totalErrorTables,
} from '../sections/sampling-error';
import { statesBlocks } from '../sections/states';
import { welfareCharts, welfareFigures } from '../sections/welfare';
import { networkFindings } from './findings';
import { flowCharts } from './flows';
import { networkHeadline } from './headline';
import { marketBars } from './market-bars';
import { gapSentence, networkClaims } from './proof';
import { networkReadingOf, type NetworkReading } from './reading';
import { shipmentsBlocks } from './shipments';
import { marketsTable, placesTable, routesBlocks, shippersTable } from './tables';

export function networkBody(scenario: NetworkScenario, answer: Answer, result: NetworkResult): Body {
  const reading = networkReadingOf(scenario, answer, result);
  const caveats = !result.evidence && answer.optimum === 'local' ? [gapSentence(answer, result, reading.units)] : [];
  const body = bodyOf(reading, answer, {
    headline: networkHeadline(reading),
    equilibrium: [...equilibriumBlocks(reading, caveats), ...samplingErrorBlocks(reading)],
    welfare: welfareBlocks(reading),
    risk: riskBlocks(reading),
    claims: networkClaims(answer, result, reading.units),
  });
  return caveats.length > 0 ? { ...body, caveats } : body;
}

function equilibriumBlocks(reading: NetworkReading, caveats: string[]): Block[] {
  return [
    ...notes('findings', 'Findings', [...caveats, ...networkFindings(reading)]).map((block) => ({ ...block, caveats })),
    ...flowCharts(reading),
    marketsTable(reading),
    ...marketBars(reading, 'price', 'prices'),
    outputChart(reading),
    shippersTable(reading),
    ownersTable(reading),
    ...shipmentsBlocks(reading),
    ...routesBlocks(reading),
    ...emissionBlocks(reading),
  ];
}

function samplingErrorBlocks(reading: NetworkReading): Block[] {
  const { markets, plants, units } = reading;
  const routes = reading.routes.filter(({ flow }) => flow > 0);
  const ofPlants = errorColumns('plants', ['quantity', 'revenue', 'routeCharges', 'profit'], plants, units);
  return [
    ...totalErrorTables(reading),
    ...errorTables('markets-error', markets, [
      nameColumn('Market'),
      ...errorColumns('markets', ['price', 'quantity', 'hhi', 'consumerSurplus', 'taxRevenue'], markets, units),
    ]),
    ...ownerErrorTables(reading),
    ...plantErrorTables(reading, ofPlants).map((own) => (hasPlants(plants) ? { ...own, isFileOnly: true } : own)),
    ...errorTables('routes-error', routes, [
      nameColumn('Route'),
      ...errorColumns('routes', ['flow', 'chanceFull', 'rent'], routes, units),
    ]),
  ];
}

function welfareBlocks(reading: NetworkReading): Block[] {
  const figures = [
    ...welfareFigures(reading, {
      consumerSurplus: 'In all markets together.',
      producerSurplus: "All firms' profits, after fixed costs and route charges.",
      taxRevenue: 'From taxes on sales, less subsidies.',
      tariffRevenue: 'From tariffs on routes, less subsidies.',
      rentRevenue: 'What shippers pay to whoever holds those routes.',
    }),
    totalFigure(reading, 'transportCost', 'Used up in shipping, so it is a cost and no part of welfare.'),
    ...emissionFigures(reading),
  ];
  const note = reading.isUncertain ? 'All are expectations.' : undefined;
  return [
    figureList('welfare', 'Who gets what', figures, note),
    ...placesTable(reading),
    ...welfareCharts(reading),
    ...marketBars(reading, 'consumerSurplus', 'surplus-by-market'),
  ];
}

function riskBlocks(reading: NetworkReading): Block[] {
  const { risk, units, isUncertain } = reading;
  if (!isUncertain) return noRisk('No shock enters demand, costs or routes, so every price and profit is certain.');
  if (!risk) return [];
  return [
    ...statesBlocks(reading),
    ...priceCharts(risk.prices, units),
    priceTable(risk, reading),
    ...profitBlocks(risk, reading),
  ];
}
