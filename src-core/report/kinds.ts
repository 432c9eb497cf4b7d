import { byKind, type ByKind } from '../scenario/kinds';
import type { MarketScenario, Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { unitsOf } from './blocks';
import { withUnit, type Block, type Body, type Section } from './model';
import { networkBody, networkCaveats } from './routes/body';
import { networkQuestion } from './routes/headline';
import { networkInputs } from './routes/inputs';
import { assumptionsWith, marketBlocks, programBlocks } from './sections/assumptions';
import { withOwnersBrief } from './sections/by-owner';
import { marketHeadline } from './market/headline';
import { equilibriumSection, marketKeyFigures } from './market/body';
import { programHeadline, programKeyFigures, solutionSection } from './sections/program';
import { marketQuestion, programQuestion } from './sections/question';
import { riskSection } from './sections/risk';
import { solverSection } from './sections/solver';
import { welfareSection } from './market/welfare';
import { settingOf } from './market/setting';

/** How a kind of scenario is reported. */
interface Presentation {
  /** The model's own part of the assumptions. */
  model: () => Block[];
  /** What such a scenario asks, where its notes do not say. */
  question: () => string;
  /** The ids of the blocks that the first page draws on, the most important first. */
  summary: string[];
  /** Gives a block that would fill pages a short form of its own. Without one, its first rows are printed. */
  withBrief?: (block: Block, answer: Answer) => Block;
  /** All that follows the assumptions. */
  body: (answer: Answer) => Body;
  /** What the solver did not show, if the kind has words of its own for that. */
  caveats?: (answer: Answer) => string[];
  /** For a chart of an answer's `variables`. */
  decisions: { title: string; valueLabel: string };
}

const PRESENTATIONS: ByKind<Presentation> = {
  market: (scenario) => ({
    model: () => marketBlocks(scenario),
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
    withBrief: (block, { market }) =>
      market ? withOwnersBrief(block, scenario.firms, market, unitsOf(scenario)) : block,
    body: (answer) => marketBody(scenario, answer),
    decisions: { title: 'Outputs', valueLabel: withUnit('Output', unitsOf(scenario).quantity) },
  }),
  network: (scenario) => ({
    model: () => networkInputs(scenario),
    question: () => networkQuestion(scenario),
    summary: ['findings', 'flows', 'prices', 'outputs', 'markets'],
    body: (answer) => (answer.network ? networkBody(scenario, answer, answer.network) : plainBody('', answer)),
    caveats: (answer) => networkCaveats(scenario, answer),
    decisions: { title: 'Outputs', valueLabel: withUnit('Output', unitsOf(scenario).quantity) },
  }),
  program: (scenario) => ({
    model: () => programBlocks(scenario),
    question: () => programQuestion(scenario),
    summary: ['values', 'path-chart', 'variables'],
    body: (answer) => plainBody(programHeadline(scenario, answer), answer),
    decisions: { title: 'Variables', valueLabel: 'Value' },
  }),
};

export function presentationOf(scenario: Scenario): Presentation {
  return byKind(PRESENTATIONS, scenario);
}

export function assumptionsSection(scenario: Scenario): Section {
  return assumptionsWith(scenario, presentationOf(scenario).model());
}

function plainBody(headline: string, answer: Answer): Body {
  return {
    headline,
    keyFigures: programKeyFigures(answer),
    sections: [solutionSection(answer), solverSection(answer)],
  };
}

function marketBody(scenario: MarketScenario, answer: Answer): Body {
  const { market } = answer;
  if (!market) return plainBody('', answer);
  const setting = settingOf(scenario, answer);
  return {
    headline: (answer.status === 'approximate' ? 'Approximately: ' : '') + marketHeadline(market, setting),
    keyFigures: marketKeyFigures(market, setting),
    sections: [
      equilibriumSection({ ...answer, market }, setting),
      welfareSection(market, setting),
      ...(market.curves ? [riskSection(market, scenario, setting)] : []),
      solverSection(answer, setting),
    ],
  };
}
