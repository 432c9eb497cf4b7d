import type { MarketOutcome } from '../../market/result';
import { producing } from '../../outcome/outcome';
import type { MarketScenario } from '../../scenario/schema';
import { isAnswer, solve } from '../../solve';
import { NoAnswer } from '../../support/errors';
import { best, brief, indices, sum } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { ObservedFirm } from '../../tables/observed';
import { ownersOf, totalOutput, type ImpliedCosts, type ObservedMarket } from './implied-costs';

/** The calibrated market must give each output back to this share of the total. */
const AGREEMENT = 1e-6;

/** Marginal costs are read off the outputs, and may leave a firm that may stay out too little for its fixed cost. */
export function requireFixedCostsCovered({ price, firms }: ObservedMarket, { costs, slopes }: ImpliedCosts): void {
  for (const { name, rows, output, mayStayOut } of new Set(ownersOf(firms))) {
    if (!mayStayOut || output === 0) continue;
    const fixed = sum(rows.map((row) => firms[row].fixed ?? 0));
    const earned = sum(
      rows.map((row) => (price - costs[row] + (slopes[row] * firms[row].quantity) / 2) * firms[row].quantity),
    );
    if (earned <= fixed)
      throw refusal(
        `${quoted(name)} may stay out, and would: it earns ${brief(earned)} above its variable costs, which does not exceed its fixed cost of ${brief(fixed)}. Try a lower elasticity or fixed cost, or do not let it stay out.`,
      );
  }
}

/** First-order conditions do not make an equilibrium, so the market is solved and held against the observations. */
export function solveAfresh(scenario: MarketScenario, firms: ObservedFirm[], likelyCauses: string[]): MarketOutcome {
  const result = solve(scenario, { details: false });
  if (!isAnswer(result)) {
    const reason = `With the costs that it implies: ${result.message}`;
    throw result.status === 'limit'
      ? new NoAnswer('limit', ['The calibrated market could not be checked.', reason, ...likelyCauses].join(' '))
      : refusal(reason, ...likelyCauses);
  }
  const { market } = result;
  if (!market) throw refusal(...likelyCauses);
  const mismatch = mismatchIn(market, firms);
  if (mismatch === undefined) return market;
  if (isAmongOthers(market, firms))
    throw new NoAnswer(
      'limit',
      `With the costs that it implies, the observed market is an equilibrium, but one of several, and solving it gives another, in which ${mismatch}. Try the other form of demand, another elasticity, or fewer leaders.`,
    );
  throw refusal(`With the costs that it implies, ${mismatch}${causeIn(market, firms)}`, ...likelyCauses);
}

function refusal(...reasons: string[]): NoAnswer {
  const opening = 'No costs of this form make the observed market an equilibrium.';
  return new NoAnswer('no-equilibrium', [opening, ...reasons].join(' '));
}

/** The worst difference from the observations, in words; nothing if they are met. */
function mismatchIn(market: MarketOutcome, firms: ObservedFirm[]): string | undefined {
  const changed = changeOfEntry(market, firms);
  if (changed !== undefined) {
    const { name, quantity, count = 1 } = firms[changed];
    const entered = producing(market.firms[changed]);
    return count > 1
      ? `${entered} of the firms of ${quoted(name)} would be in the market, and not ${quantity > 0 ? count : 0}`
      : `${quoted(name)} would ${entered > 0 ? 'enter' : 'stay out'}`;
  }
  const miss = (row: number): number => Math.abs(market.firms[row].quantity - firms[row].quantity);
  const worst = best(indices(firms.length), miss) ?? 0;
  if (miss(worst) <= AGREEMENT * totalOutput(firms)) return undefined;
  return `${quoted(firms[worst].name)} would make ${brief(market.firms[worst].quantity)} and not ${brief(firms[worst].quantity)}`;
}

/** A row of which another number of firms is in than was observed. */
function changeOfEntry(market: MarketOutcome, firms: ObservedFirm[]): number | undefined {
  const owners = ownersOf(firms);
  return indices(firms.length).find((row) => {
    const { entered, count } = market.firms[row];
    return entered !== undefined && entered !== (owners[row].output > 0 ? count : 0);
  });
}

function isAmongOthers({ otherEquilibria = [] }: MarketOutcome, firms: ObservedFirm[]): boolean {
  const leaders = [...new Set(ownersOf(firms))].filter(({ leads }) => leads);
  const tolerance = AGREEMENT * totalOutput(firms);
  return otherEquilibria.some(({ outputs }) =>
    leaders.every(({ output }, k) => Math.abs(outputs[k] - output) <= tolerance),
  );
}

function causeIn(market: MarketOutcome, firms: ObservedFirm[]): string {
  const leaders = market.owners.filter(({ role }) => role === 'leader').length;
  if (changeOfEntry(market, firms) !== undefined || market.entry?.regime === 'deterred')
    return `${market.entry?.regime === 'deterred' ? ', as deterring entry pays' : ''}. Try other fixed costs or another elasticity, or do not let firms stay out.`;
  if (leaders === 0) return '. Try the other form of demand, or another elasticity.';
  return `, as ${leaders > 1 ? 'a' : 'the'} leader earns more at another peak of its profit. Try the other form of demand, another elasticity, or no leader.`;
}
