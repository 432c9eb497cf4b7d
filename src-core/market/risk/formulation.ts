import { AFTER } from '../../economics/curve';
import { priceOf } from '../../economics/demand';
import type { Firm } from '../../economics/firm';
import type { FirmCost } from '../../economics/firm-cost';
import { WithRiskPremium } from '../../economics/risk-premium';
import { Differentiator } from '../../formula/differentiate';
import { nodesOf, type Expr } from '../../formula/graph';
import { NoAnswer } from '../../support/errors';
import { dot } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Economy } from '../economy';
import type { Producer } from '../clearing/producer';
import type { Market } from '../model';
import { RiskAverseObjective } from './risk-averse-objective';
import { exposureOf } from './exposure';

/** Whether each term that names a shock is the output times something that does not depend on it. */
function hasShocksPerUnit({ random, op, args }: Expr): boolean {
  if (!random) return true;
  if (op === 'sum') return args.every(hasShocksPerUnit);
  return op === 'product' && args.some((arg) => arg.op === 'variable') && args.some((arg) => !arg.hasVariables);
}

/** The shock to a margin is read at no output, where a root or a logarithm would drown it. */
function isPiecewisePolynomial(total: Expr): boolean {
  return nodesOf([total]).every(
    ({ op, hasVariables }) => !hasVariables || ['variable', 'sum', 'product', 'max'].includes(op),
  );
}

/** Whether the shocks only add to the firm's margin on each unit, whatever it and the others make. */
export function hasAdditiveRisk({ graph, demand, plants }: Market, firm: Firm): boolean {
  const isAlone = firm.plants.length === 1;
  return (
    !new Differentiator(graph).derivative(priceOf(graph, demand), 0).random &&
    firm.plants.every((plant) => {
      const { cost } = plants[plant];
      return cost.form === 'formula'
        ? !cost.total.random || (isAlone && hasShocksPerUnit(cost.total) && isPiecewisePolynomial(cost.total))
        : !cost.fixed.random && !cost.slope.random && (isAlone || !cost.marginal.random);
    })
  );
}

/** How a firm's attitude to risk enters its choices in an economy: not at all, as a cost, as weights on one output's states, or state by state. */
export function riskFormulationOf(
  { sampled, market, states, bounds, reach }: Pick<Economy, 'sampled' | 'market' | 'states' | 'bounds' | 'reach'>,
  firm: Firm,
  cost: FirmCost,
  hasOneReply: () => boolean,
): Pick<Producer, 'cost' | 'objective' | 'attitude'> {
  const { attitude, name, conduct } = firm;
  if (sampled.sample.size === 1) return { cost };
  if (states.length > 1) return { cost, attitude };

  const exposure = exposureOf(sampled);
  const isFollower = market.followers.includes(firm);
  const isAdditive = hasAdditiveRisk(market, firm);
  if (isFollower && !(isAdditive ? hasOneReply() : cost.isConvex))
    throw new NoAnswer(
      'limit',
      `${quoted(name)} has both an attitude to risk and falling marginal cost, which cannot be solved together for a follower. Remove one of them.`,
    );
  if (isAdditive) {
    const costShocks = exposure.costShocks(cost, 0, AFTER)?.slopes;
    const total = Math.min(bounds.isOpen ? 1 : bounds.top / 4, (states[0].demand.end?.at ?? Infinity) / 2);
    const prices = exposure.pricesAt(total, AFTER).values;
    const mean = dot(prices, exposure.probabilities);
    const margins = prices.map((price, k) => price - mean - (costShocks?.[k] ?? 0));
    const premium = Math.max(
      0,
      dot(margins, exposure.probabilities) - attitude.appraise(margins, exposure.probabilities).value,
    );
    return {
      cost:
        attitude.stated?.measure === 'variance'
          ? new WithRiskPremium(cost, 0, 2 * premium)
          : new WithRiskPremium(cost, premium, 0),
    };
  }
  if (isFollower && conduct === 0 && attitude.stated?.measure === 'cvar' && cost.flatLevels().length > 0)
    throw new NoAnswer(
      'limit',
      `${quoted(name)} is a price taker with a flat cost and CVaR, which can be solved together only where the shocks shift the price by the same amount at every output. Let its marginal cost rise, or give it a conduct above zero.`,
    );
  return { cost, objective: new RiskAverseObjective(exposure, attitude, cost, conduct, reach) };
}
