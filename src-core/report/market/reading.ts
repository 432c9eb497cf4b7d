import type { Firm } from '../../economics/firm';
import type { RiskMeasure } from '../../economics/risk-attitude';
import { readMarket } from '../../market/adapter';
import { riskAverseFirms, observes, type Market } from '../../market/model';
import { isOut } from '../../outcome/entry';
import { resolveMarket } from '../../scenario/resolve-market';
import { Resolver } from '../../scenario/resolver';
import type { MarketScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { lazily } from '../../support/memo';
import { sum } from '../../support/numbers';
import { readingOf, type OwnerLine, type Reading } from '../reading';
import { MOVES, type Move } from './moves';

export type MarketResult = NonNullable<Answer['market']>;

/** With what only a single market's answer has: entry, benchmarks, curves and the effects of the shocks. */
export interface MarketReading
  extends Omit<Reading, 'entry' | 'deterred'>, Omit<MarketResult, 'owners' | 'risk' | 'states'> {
  move: Move;
  method: Answer['method'];
  /** By firm: the attitudes to risk that bear on a choice. */
  attitudes: Map<string, RiskMeasure>;
  /** The firms with an attitude that has nothing to bear on. */
  unexposed: string[];
  /** The rows whose capacities name shocks. */
  uncertainCapacities: Set<number>;
  /** Only few sentences need the formulas, and a large market's take a while to read. */
  market: () => Market;
}

/** A difference of two profits below this share of what consumers spend is rounding. */
const ROUNDING = 1e-11;

export function marketReadingOf(scenario: MarketScenario, answer: Answer, result: MarketResult): MarketReading {
  const reading = readingOf(scenario, answer, readMarket(result));
  const [{ firms }, { isUncertain, timing }] = [scenario, reading];
  const market = lazily(() => resolveMarket(new Resolver(scenario), scenario));
  const cautious = firms.some(({ risk }) => risk) ? riskAverseFirms(market()) : [];
  const isExposed = (firm: Firm): boolean => isUncertain && choosesBeforeShocks(market(), firm);
  const mayVary = isUncertain && firms.some(({ capacity }) => typeof capacity === 'string');
  const { firstMoverValue } = result;
  return {
    ...reading,
    ...result,
    entry: result.entry,
    totals: { ...reading.totals, firstMoverValue: firstMoverValue && withoutRounding(firstMoverValue, result) },
    owners: reading.owners,
    risk: reading.risk,
    states: reading.states,
    move: MOVES[timing],
    method: answer.method,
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

export function withoutRounding(difference: number, { price, quantity }: Record<'price' | 'quantity', number>): number {
  return Math.abs(difference) <= ROUNDING * Math.abs(price * quantity) ? 0 : difference;
}

/** Its output, capacity or forward sale, or whether to enter. */
export function choosesBeforeShocks({ timing, leaders }: Market, firm: Firm): boolean {
  return firm.mayStayOut || (leaders.includes(firm) ? timing !== 'all-observe' : !observes(timing, 'follower'));
}

export function leadersIn({ leaders }: Reading): OwnerLine[] {
  return leaders.filter((leader) => !isOut(leader));
}

export function leaderColour({ leaders }: Reading): number {
  return leaders.at(0)?.colour ?? 0;
}

/** What some firms maximise, in words. */
export function objectiveName(names: readonly string[], { attitudes }: MarketReading): string {
  return names.some((name) => attitudes.has(name)) ? 'risk-adjusted profit' : 'profit';
}

/** What the leaders maximise, added up. Their profit curves and their plans against entry are in these terms. */
export function leadersObjective(reading: MarketReading): {
  name: string;
  key: string;
  isAdjusted: boolean;
  value: number;
  error: number | undefined;
} {
  const { leaders, attitudes, totals } = reading;
  const names = leaders.map(({ name }) => name);
  const isAdjusted = names.some((name) => attitudes.has(name));
  return {
    name: objectiveName(names, reading),
    key: isAdjusted ? 'leaderRiskAdjustedProfit' : 'leaderProfit',
    isAdjusted,
    value: sum(leaders.map(({ profit, riskAdjustedProfit = profit }) => riskAdjustedProfit)),
    error: isAdjusted
      ? sum(leaders.map(({ errors }) => errors.riskAdjustedProfit ?? errors.profit ?? 0))
      : totals.errors.leaderProfit,
  };
}
