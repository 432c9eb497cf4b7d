import type { NetworkResult } from '../../network/result';
import type { NetworkScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { notes, unitsOf } from '../blocks';
import { outputChart } from '../charts/outputs';
import { withUnit, type Body, type Section } from '../model';
import { caveatsOf } from '../sections/method';
import { solverSection } from '../sections/solver';
import { networkFindings } from './findings';
import { flowCharts } from './flows';
import { networkHeadline, networkKeyFigures } from './headline';
import { marketBars } from './market-bars';
import { boundBlocks, gapSentence } from './proof';
import { expected, readingOf, type Reading } from './reading';
import { riskSections } from './risk';
import { samplingErrorBlocks } from './sampling-error';
import { shipmentsBlocks } from './shipments';
import { firmsBlocks, marketsTable, routesBlocks } from './tables';
import { welfareSection } from './welfare';

export function networkBody(scenario: NetworkScenario, answer: Answer, result: NetworkResult): Body {
  const reading = readingOf(scenario, answer, result);
  const solver = solverSection(answer);
  const [method, ...checks] = solver.blocks;
  return {
    headline: (answer.status === 'approximate' ? 'Approximately: ' : '') + networkHeadline(reading),
    keyFigures: networkKeyFigures(reading),
    sections: [
      equilibriumSection(reading, unproved(scenario, answer)),
      welfareSection(reading),
      ...riskSections(reading, scenario),
      { ...solver, blocks: [method, ...boundBlocks(answer, result, reading.units), ...checks] },
    ],
  };
}

export function networkCaveats(scenario: NetworkScenario, answer: Answer): string[] {
  const doubts = unproved(scenario, answer);
  return doubts.length > 0 ? doubts : caveatsOf(answer);
}

function unproved(scenario: NetworkScenario, answer: Answer): string[] {
  const { network, optimum } = answer;
  return network && !network.evidence && optimum === 'local' ? [gapSentence(answer, network, unitsOf(scenario))] : [];
}

function equilibriumSection(reading: Reading, caveats: string[]): Section {
  const { result, units } = reading;
  const price = expected('Price', reading);
  return {
    id: 'equilibrium',
    title: 'Equilibrium',
    blocks: [
      ...notes('findings', 'Findings', [...caveats, ...networkFindings(reading)]).map((block) => ({
        ...block,
        caveats,
      })),
      ...flowCharts(reading),
      marketsTable(reading),
      ...marketBars(reading, 'price', {
        id: 'prices',
        title: `${price} by market`,
        axis: withUnit(price, units.price),
      }),
      outputChart(result, units),
      ...firmsBlocks(reading),
      ...shipmentsBlocks(reading),
      ...routesBlocks(reading),
      ...samplingErrorBlocks(reading),
    ],
  };
}
