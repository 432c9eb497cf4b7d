import type { Firm } from '../../economics/firm';
import type { RiskMeasure } from '../../economics/risk-attitude';
import { riskAverseFirms, observes, type Market, type TimingName } from '../../market/model';
import type { MarketOutcome } from '../../market/result';
import { resolveMarket } from '../../scenario/resolve-market';
import { Resolver } from '../../scenario/resolver';
import type { MarketScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { lazily } from '../../support/memo';
import { sum } from '../../support/numbers';
import { unitsOf, type Units } from '../blocks';
import { leadersOf, ownerErrors } from '../firms';
import { MOVES, type Move } from './moves';

/** What the words of a market's report depend on, besides its figures. */
export interface Setting {
  units: Units;
  timing: TimingName;
  move: Move;
  method: Answer['method'];
  isUncertain: boolean;
  /** By firm: the attitudes to risk that bear on a choice. */
  attitudes: Map<string, RiskMeasure>;
  /** The firms with an attitude that has nothing to bear on. */
  unexposed: string[];
  /** The rows whose capacities name shocks. */
  uncertainCapacities: Set<number>;
  /** Only few sentences need the formulas, and a large market's take a while to read. */
  market: () => Market;
}

export function settingOf(scenario: MarketScenario, { method, sampling }: Answer): Setting {
  const { timing = 'commit', firms } = scenario;
  const isUncertain = sampling.rule !== 'none';
  const market = lazily(() => resolveMarket(new Resolver(scenario), scenario));
  const cautious = firms.some(({ risk }) => risk) ? riskAverseFirms(market()) : [];
  const isExposed = (firm: Firm): boolean => isUncertain && choosesBeforeShocks(market(), firm);
  const mayVary = isUncertain && firms.some(({ capacity }) => typeof capacity === 'string');
  return {
    units: unitsOf(scenario),
    timing,
    move: MOVES[timing],
    method,
    isUncertain,
    attitudes: new Map(
      cautious.filter(isExposed).flatMap(({ name, attitude: { stated } }) => (stated ? [[name, stated] as const] : [])),
    ),
    unexposed: cautious.filter((firm) => !isExposed(firm)).map(({ name }) => name),
    uncertainCapacities: new Set(
      mayVary ? market().plants.flatMap(({ availability }, row) => (availability ? [row] : [])) : [],
    ),
    market,
  };
}

/** Its output, capacity or forward sale, or whether to enter. */
export function choosesBeforeShocks({ timing, leaders }: Market, firm: Firm): boolean {
  return firm.mayStayOut || (leaders.includes(firm) ? timing !== 'all-observe' : !observes(timing, 'follower'));
}

/** What some firms maximise, in words. */
export function objectiveName(names: readonly string[], { attitudes }: Setting): string {
  return names.some((name) => attitudes.has(name)) ? 'risk-adjusted profit' : 'profit';
}

/** What the leaders maximise, added up. Their profit curves and their plans against entry are in these terms. */
export function leadersObjective(
  outcome: MarketOutcome,
  setting: Setting,
): { name: string; key: string; isAdjusted: boolean; value: number; error: number | undefined } {
  const leaders = leadersOf(outcome);
  const names = leaders.map(({ name }) => name);
  const isAdjusted = names.some((name) => setting.attitudes.has(name));
  const errorOf = (name: string): number => {
    const { riskAdjustedProfit, profit = 0 } = ownerErrors(outcome, name);
    return riskAdjustedProfit ?? profit;
  };
  return {
    name: objectiveName(names, setting),
    key: isAdjusted ? 'leaderRiskAdjustedProfit' : 'leaderProfit',
    isAdjusted,
    value: sum(leaders.map(({ profit, riskAdjustedProfit = profit }) => riskAdjustedProfit)),
    error: isAdjusted ? sum(names.map(errorOf)) : outcome.standardErrors?.leaderProfit,
  };
}
