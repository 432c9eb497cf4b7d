import type { MarketScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { notes } from '../blocks';
import { outputChart } from '../charts/outputs';
import { priceCharts } from '../charts/spread';
import type { Block, Body } from '../model';
import { bodyOf } from '../sections/body';
import { emissionBlocks } from '../sections/emissions';
import { firmsTable, ownersTable } from '../sections/firm-tables';
import { noRisk, priceTable, profitBlocks } from '../sections/risk';
import { statesBlocks } from '../sections/states';
import { cautionBlocks } from './caution';
import { curveCharts } from './charts/curves';
import { durationCharts } from './charts/duration';
import { marketClaims } from './claims';
import { commitmentBlocks } from './commitments';
import { entryBlocks } from './entry';
import { marketFindings } from './findings';
import { frontierOf } from './frontier';
import { marketHeadline, moveFigures } from './headline';
import { marginsTable } from './margins';
import { onMeansBlocks, uncertaintyFinding } from './on-means';
import { otherEquilibriaBlocks } from './other-equilibria';
import { marketReadingOf, type MarketReading, type MarketResult } from './reading';
import { samplingErrorBlocks } from './sampling-error';
import { welfareBlocks } from './welfare';

const MANY_ROWS = 12;

export function marketBody(scenario: MarketScenario, answer: Answer, result: MarketResult): Body {
  const reading = marketReadingOf(scenario, answer, result);
  return bodyOf(reading, answer, {
    headline: marketHeadline(reading),
    firstFigures: moveFigures(reading),
    equilibrium: [...equilibriumBlocks(reading), ...samplingErrorBlocks(reading, answer)],
    welfare: welfareBlocks(reading),
    risk: reading.curves ? riskBlocks(reading) : [],
    claims: marketClaims(reading, answer),
  });
}

function equilibriumBlocks(reading: MarketReading): Block[] {
  const charts = [outputChart(reading), ...curveCharts(reading)];
  const [firms, owners] = [firmsTable(reading), ownersTable(reading)];
  const [others, entry] = [otherEquilibriaBlocks(reading), entryBlocks(reading)];
  const commitments = commitmentBlocks(reading);
  // The order of the tables is that of the CSV's rows, which scripts may rely on.
  const [before, after] =
    reading.plants.length > MANY_ROWS
      ? [[...commitments, ...entry, owners, firms, ...others], []]
      : [[firms, owners, ...commitments, ...others], entry];
  return [
    ...notes('findings', 'Findings', marketFindings(reading)),
    ...uncertaintyFinding(reading),
    // Pages of firms must not bury the charts that sum them up.
    ...(firms.rows.length > MANY_ROWS ? [...charts, ...before] : [...before, ...charts]),
    ...after,
    ...emissionBlocks(reading),
    marginsTable(reading),
  ];
}

function riskBlocks(reading: MarketReading): Block[] {
  const { risk, units } = reading;
  if (!risk) return noRisk('No shock enters demand or costs, so the price and every profit are certain.');
  const frontier = frontierOf(reading);
  return [
    ...cautionBlocks(reading),
    ...(frontier ? [frontier.chart] : []),
    ...statesBlocks(reading),
    ...profitBlocks(risk, reading),
    priceTable(risk, reading),
    ...priceCharts(risk.prices, units),
    ...durationCharts(reading),
    ...onMeansBlocks(reading),
    ...(frontier ? [frontier.listing] : []),
  ];
}
