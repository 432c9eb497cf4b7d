import { parseScenario } from '../../src-core/scenario/file';
import type { Scenario } from '../../src-core/scenario/schema';

const FILES = import.meta.glob<string>('../../examples/*.firstmover', {
  query: '?raw',
  import: 'default',
  eager: true,
});

export interface Card {
  /** In `examples/`, without its extension. */
  file: string;
  /** The id of a chart in its report or its saved studies. Without one it has the report's first chart, or else its key figures. */
  chart?: string;
  /** In place of the chart's title, where that has a parameter's name in it or says too little. */
  caption?: string;
}

/** The examples, by the question that they answer. A row of the gallery holds four cards. */
export const GROUPS: { question: string; cards: Card[] }[] = [
  {
    question: 'What is moving first worth?',
    cards: [
      { file: 'duopoly', chart: 'outputs' },
      { file: 'paper', chart: 'leader-profit' },
      { file: 'two-leaders', chart: 'reaction-curves' },
      { file: 'oil', chart: 'merit-order' },
    ],
  },
  {
    question: 'Can a rival be kept out?',
    cards: [
      { file: 'limit-pricing', chart: 'sweep-1-chart', caption: "Price by the entrant's cost" },
      { file: 'deterrence', chart: 'leader-profit' },
    ],
  },
  {
    question: 'What would a merger or a tax do?',
    cards: [
      { file: 'merger', chart: 'comparison-1-profit-chart' },
      { file: 'tax', chart: 'sweep-1-chart', caption: 'Tax revenue as the tax rises' },
    ],
  },
  {
    question: 'What does uncertainty change?',
    cards: [
      { file: 'power', chart: 'price-duration' },
      { file: 'capacity', chart: 'sweep-1-chart', caption: 'Capacity as demand varies more' },
      { file: 'hedging', chart: 'sweep-1-chart', caption: 'Forward sale as caution grows' },
    ],
  },
  { question: 'How is it solved?', cards: [{ file: 'penalty-path', chart: 'path-chart' }] },
  {
    question: 'What does a pipeline or a tariff change?',
    cards: [
      { file: 'gas', chart: 'sweep-1-chart', caption: 'Price as the pipeline widens' },
      { file: 'tariff', chart: 'sweep-1-chart', caption: 'Revenue as the tariff rises' },
    ],
  },
  {
    question: 'What is a battery or a bid worth?',
    cards: [
      { file: 'battery', chart: 'price-chart', caption: 'Price through the day' },
      { file: 'grid-bid', chart: 'price-chart', caption: 'Price at each node' },
    ],
  },
  {
    question: 'What if firms choose prices or research?',
    cards: [
      { file: 'logit-merger', chart: 'comparison-1-price-chart', caption: "Rise in each brand's price" },
      { file: 'price-leadership', chart: 'sweep-1-chart', caption: 'Price as drivers switch more' },
      { file: 'supply-chain', chart: 'sweep-1-chart', caption: 'Profit as the royalty rises' },
      { file: 'research', chart: 'sweep-1-chart', caption: 'Research as more spills over' },
    ],
  },
  {
    question: 'What should a government charge or pay?',
    cards: [
      { file: 'road-tolls', chart: 'sweep-1-chart', caption: 'Toll as congestion varies more' },
      { file: 'export-subsidies', chart: 'sweep-1-chart', caption: 'Welfare as subsidies may rise' },
    ],
  },
  {
    question: 'What if some must choose before they know?',
    cards: [
      { file: 'newsvendor', chart: 'variables.sold-against', caption: 'Sales against demand' },
      { file: 'reservoir', chart: 'variables.level[Autumn]-by-state', caption: 'Water left after each year' },
    ],
  },
  {
    question: 'What if firms wait and see?',
    cards: [
      { file: 'private-costs', chart: 'variables.q[North]-against', caption: 'Output against its own cost' },
      { file: 'peak-load', chart: 'variables.price-against' },
      { file: 'pipelines', chart: 'figures.flow[Direct]-against', caption: 'Flows as it gets colder' },
    ],
  },
];

export function exampleOf({ file }: Card): Scenario {
  return parseScenario(FILES[`../../examples/${file}.firstmover`]);
}
