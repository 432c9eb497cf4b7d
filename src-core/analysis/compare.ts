import { InputError } from '../support/errors';
import { ignoreProgress, type OnProgress } from '../support/progress';
import { namesUsedBy } from '../scenario/names';
import type { Scenario } from '../scenario/schema';
import { isAnswer, solve, type Result } from '../solve';

/** From the first scenario to another. Null where the change has no finite value. */
export interface WelfareChange {
  consumerSurplus: number | null;
  producerSurplus: number;
  taxRevenue: number;
  welfare: number | null;
}

export interface Comparison {
  results: Result[];
  /** One for each scenario after the first; null unless both are markets with an answer. */
  changes: (WelfareChange | null)[];
}

/** Solves several scenarios and sets each against the first. */
export function compare(scenarios: Scenario[], onProgress: OnProgress = ignoreProgress): Comparison {
  if (scenarios.some(({ kind }) => kind !== scenarios[0].kind))
    throw InputError.at([], 'A market cannot be compared with a program.');
  const results = scenarios.map((scenario, k) => {
    onProgress({ stage: 'Solving each scenario', fraction: k / scenarios.length });
    return solve(scenario, { details: false });
  });
  const [before, ...others] = results.map((result) => (isAnswer(result) ? result.market : undefined));
  const changes = others.map((after, k): WelfareChange | null => {
    if (!before || !after) return null;
    const consumerSurplus =
      before.consumerSurplus !== null && after.consumerSurplus !== null
        ? after.consumerSurplus - before.consumerSurplus
        : changeInInfiniteSurplus(scenarios[0], scenarios[k + 1], before.quantity);
    const [producerSurplus, taxRevenue] = [
      after.producerSurplus - before.producerSurplus,
      after.taxRevenue - before.taxRevenue,
    ];
    return {
      consumerSurplus,
      producerSurplus,
      taxRevenue,
      welfare: consumerSurplus === null ? null : consumerSurplus + producerSurplus + taxRevenue,
    };
  });
  return { results, changes };
}

/** Under one demand curve the infinite area up to any reference output is the same on both sides, and cancels. */
function changeInInfiniteSurplus(before: Scenario, after: Scenario, reference: number): number | null {
  if (demandSignature(before) !== demandSignature(after)) return null;
  const [from, to] = [before, after].map((scenario) => {
    const result = solve(
      { ...scenario, solver: { ...scenario.solver, replications: 1 } },
      { details: false, surplusFrom: reference },
    );
    return (isAnswer(result) ? result.market?.surplusFromReference : undefined) ?? NaN;
  });
  return Number.isFinite(to - from) ? to - from : null;
}

/** All that the demand curve depends on, in a form that ignores the order of keys. */
function demandSignature(scenario: Scenario): string {
  if (scenario.kind !== 'market') return '';
  const { demand, shocks = [], parameters = {}, correlations = [] } = scenario;
  const names = namesUsedBy(demand);
  const ownShocks = shocks.filter(({ name }) => names.has(name));
  const links = correlations.filter(({ between }) => between.every((name) => names.has(name)));
  namesUsedBy([ownShocks, links.map(({ value }) => value)], names);
  const sorted = (part: object): string =>
    JSON.stringify(
      Object.entries(part)
        .filter(([key]) => part !== parameters || names.has(key))
        .sort(),
    );
  return [demand, parameters, ...ownShocks, ...links].map(sorted).sort().join();
}
