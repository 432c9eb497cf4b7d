import { byKind, type ByKind } from '../scenario/kinds';
import type { Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { unitsOf } from './blocks';
import { gameBody, gameSummary } from './game/body';
import { gameInputs } from './game/inputs';
import { marketBody } from './market/body';
import { marketQuestion } from './market/headline';
import { marketInputs } from './market/inputs';
import { withUnit, type Block, type Body, type Section } from './model';
import { plainBody, programHeadline, programQuestion } from './program/body';
import { programInputs } from './program/inputs';
import { networkBody } from './routes/body';
import { networkQuestion } from './routes/headline';
import { networkInputs } from './routes/inputs';
import { assumptionsWith } from './sections/assumptions';

/** How a kind of scenario is reported. */
interface Presentation {
  /** The model's own part of the assumptions. */
  model: () => Block[];
  /** What such a scenario asks, where its notes do not say. */
  question: () => string;
  /** The ids of the blocks that the first page draws on, the most important first. */
  summary: string[];
  /** All that follows the assumptions. */
  body: (answer: Answer) => Body;
  /** For a chart of an answer's `variables`, where one axis suits them all. */
  decisions?: { title: string; valueLabel: string };
}

const PRESENTATIONS: ByKind<Presentation> = {
  market: (scenario) => ({
    model: () => marketInputs(scenario),
    question: () => marketQuestion(scenario),
    summary: [
      'findings',
      'benchmark-notes',
      'uncertainty',
      'outputs',
      'frontier',
      'price-duration',
      'reaction-curves',
      'leader-profit',
      'demand',
      'firms',
    ],
    body: (answer) => (answer.market ? marketBody(scenario, answer, answer.market) : plainBody('', answer)),
    decisions: { title: 'Outputs', valueLabel: withUnit('Output', unitsOf(scenario).quantity) },
  }),
  network: (scenario) => ({
    model: () => networkInputs(scenario),
    question: () => networkQuestion(scenario),
    summary: ['findings', 'flows', 'prices', 'outputs', 'markets'],
    body: (answer) => (answer.network ? networkBody(scenario, answer, answer.network) : plainBody('', answer)),
    decisions: { title: 'Outputs', valueLabel: withUnit('Output', unitsOf(scenario).quantity) },
  }),
  program: (scenario) => ({
    model: () => programInputs(scenario),
    question: () => programQuestion(scenario),
    summary: ['values', 'path-chart', 'variables'],
    body: (answer) => plainBody(programHeadline(scenario, answer), answer),
    decisions: { title: 'Variables', valueLabel: 'Value' },
  }),
  game: (scenario) => ({
    model: () => gameInputs(scenario),
    question: () => 'What is the equilibrium of this game?',
    summary: gameSummary(scenario),
    body: (answer) => (answer.game ? gameBody(scenario, answer, answer.game) : plainBody('', answer)),
  }),
};

export function presentationOf(scenario: Scenario): Presentation {
  return byKind(PRESENTATIONS, scenario);
}

export function assumptionsSection(scenario: Scenario): Section {
  return assumptionsWith(scenario, presentationOf(scenario).model());
}
