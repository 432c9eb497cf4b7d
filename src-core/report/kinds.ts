import { byKind, type ByKind } from '../scenario/kinds';
import type { MarketScenario, Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { unitsOf } from './blocks';
import { withUnit, type Block, type Report, type Section } from './model';
import { assumptionsWith, marketBlocks, programBlocks } from './sections/assumptions';
import { marketHeadline } from './sections/headline';
import { equilibriumSection, marketKeyFigures } from './sections/market';
import { programHeadline, programKeyFigures, solutionSection } from './sections/program';
import { riskSection } from './sections/risk';
import { welfareSection } from './sections/welfare';

type Body = Pick<Report, 'headline' | 'keyFigures' | 'sections'>;

/** How a kind of scenario is reported. */
interface Presentation {
  /** The model's own part of the assumptions. */
  model: () => Block[];
  /** All that stands between the assumptions and the solver's section. */
  body: (answer: Answer) => Body;
  /** For a chart of an answer's `variables`. */
  decisions: { title: string; valueLabel: string };
}

const PRESENTATIONS: ByKind<Presentation> = {
  market: (scenario) => ({
    model: () => marketBlocks(scenario),
    body: (answer) => marketBody(scenario, answer),
    decisions: { title: 'Outputs', valueLabel: withUnit('Output', unitsOf(scenario).quantity) },
  }),
  program: (scenario) => ({
    model: () => programBlocks(scenario),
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
  return { headline, keyFigures: programKeyFigures(answer), sections: [solutionSection(answer)] };
}

function marketBody(scenario: MarketScenario, answer: Answer): Body {
  const { market } = answer;
  if (!market) return plainBody('', answer);
  const units = unitsOf(scenario);
  const isUncertain = answer.sampling.rule !== 'none';
  return {
    headline: (answer.status === 'approximate' ? 'Approximately: ' : '') + marketHeadline(market, units, isUncertain),
    keyFigures: marketKeyFigures(market, units, isUncertain),
    sections: [
      equilibriumSection({ ...answer, market }, units),
      welfareSection(market, units),
      ...(market.curves ? [riskSection(market, market.risk, units)] : []),
    ],
  };
}
