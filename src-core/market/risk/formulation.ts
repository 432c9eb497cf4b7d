import { AFTER } from '../../economics/curve';
import { priceOf } from '../../economics/demand';
import type { Firm } from '../../economics/firm';
import type { FirmCost } from '../../economics/firm-cost';
import type { RiskAttitude } from '../../economics/risk-attitude';
import { WithRiskPremium } from '../../economics/risk-premium';
import { Differentiator } from '../../formula/differentiate';
import { nodesOf, type Expr } from '../../formula/graph';
import { NoAnswer } from '../../support/errors';
import { dot } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Market } from '../model';
import type { OutputObjective, Producer, StateWeighting } from '../producer';
import { typicalTotal, type SearchBounds } from '../search-bounds';
import type { SampledMarket } from '../states';
import { exposureOf } from './exposure';
import { RiskAdjustedPrice } from './risk-adjusted-price';
import { RiskAverseObjective } from './risk-averse-objective';
import { AdjustedPriceObjective, QuadraticPremiumObjective } from './unit-objectives';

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

/** Whether a firm's risk premium is homogeneous, and its profit is its output times a random margin, less a certain cost. */
function hasUnitRisk({ plants }: Market, firm: Firm): boolean {
  const isAlone = firm.plants.length === 1;
  return (
    firm.attitude.homogeneity !== undefined &&
    firm.contracted === 0 &&
    firm.plants.every((plant) => {
      const { cost } = plants[plant];
      return cost.form === 'formula'
        ? !cost.total.random || (isAlone && hasShocksPerUnit(cost.total) && isPiecewisePolynomial(cost.total))
        : !cost.fixed.random && !cost.slope.random && (isAlone || !cost.marginal.random);
    })
  );
}

/** That premium is a cost if the shocks add the same to the margin, whatever is made. */
export function isRiskACost(market: Market, firm: Firm): boolean {
  const { graph, demand } = market;
  return hasUnitRisk(market, firm) && !new Differentiator(graph).derivative(priceOf(graph, demand), 0).random;
}

/** What a formulation needs to know of the economy. */
interface Context {
  sampled: SampledMarket;
  market: Market;
  probabilities: Float64Array;
  bounds: SearchBounds;
  reach: number;
}

/**
 * How a firm's attitude to risk enters its choices. Where the economy has states, it weighs them. Where all firms commit,
 * it is a further cost if the shocks only add to its margin, and otherwise an objective of its own.
 */
export function riskFormulationOf(
  context: Context,
  firm: Firm,
  cost: FirmCost,
  hasOneReply: () => boolean,
): Pick<Producer, 'cost' | 'objective' | 'weighting'> {
  const { sampled, market } = context;
  const { attitude, name, conduct } = firm;
  if (sampled.sample.size === 1) return { cost };
  if (sampled.states.length > 1) return { cost, weighting: weightingOf(context, firm, cost) };

  const isFollower = market.followers.includes(firm);
  const isCost = isRiskACost(market, firm);
  if (isFollower && !(isCost ? hasOneReply() : cost.isConvex))
    throw new NoAnswer(
      'limit',
      `${quoted(name)} has both an attitude to risk and falling marginal cost, which cannot be solved together for a follower. Remove one of them.`,
    );
  if (isCost) {
    const premium = premiumOfOneUnit(context, attitude, cost);
    return {
      cost:
        attitude.homogeneity === 2 ? new WithRiskPremium(cost, 0, 2 * premium) : new WithRiskPremium(cost, premium, 0),
    };
  }
  // Its reply is then a range at totals that depend on its own output, which no list of breaks can hold.
  if (
    isFollower &&
    conduct === 0 &&
    attitude.isPolyhedral &&
    cost.flatLevels().length > 0 &&
    !hasUnitRisk(market, firm)
  )
    throw new NoAnswer(
      'limit',
      `${quoted(name)} is a price taker with a flat cost and ${attitude.name}, which can be solved together only ${firm.contracted > 0 ? 'without contracts (contracted). Remove them' : 'where a shock to its cost adds the same to each unit. Make its fixed cost certain'}, let its marginal cost rise, or give it a conduct above zero.`,
    );
  return { cost, objective: objectiveFor(context, firm, cost) };
}

function objectiveFor({ sampled, market, reach }: Context, firm: Firm, cost: FirmCost): OutputObjective {
  const { attitude, conduct } = firm;
  const exposure = exposureOf(sampled);
  const margins = hasUnitRisk(market, firm) ? exposure.marginsOf(cost) : undefined;
  if (margins && attitude.homogeneity === 2)
    return new QuadraticPremiumObjective(margins, attitude, cost, conduct, reach);
  if (!margins || !attitude.isPolyhedral) return new RiskAverseObjective(exposure, firm, cost, reach);
  const top = Math.min(reach, sampled.states[0].demand.end?.at ?? Infinity);
  return new AdjustedPriceObjective(new RiskAdjustedPrice(margins, attitude, top), cost, conduct);
}

function weightingOf(
  { sampled, market, probabilities }: Context,
  { attitude, plants }: Firm,
  cost: FirmCost,
): StateWeighting {
  return {
    isMonotone: attitude.isMonotone,
    hasBounds: plants
      .map((plant) => market.plants[plant].cost)
      .every((own) => own.form !== 'formula' || !own.total.random),
    appraise: (profits) => attitude.appraise(profits, probabilities),
    costShocks: (output) => exposureOf(sampled).costShocks(cost, output, AFTER),
  };
}

/** The risk premium of the shocks to the margin on one unit. They are the same at every total, so any will do. */
function premiumOfOneUnit({ sampled, bounds }: Context, attitude: RiskAttitude, cost: FirmCost): number {
  const exposure = exposureOf(sampled);
  const { probabilities } = exposure;
  const costShocks = exposure.costShocks(cost, 0, AFTER)?.slopes;
  const total = Math.min(typicalTotal(bounds), (sampled.states[0].demand.end?.at ?? Infinity) / 2);
  const prices = exposure.pricesAt(total, AFTER).values;
  const mean = dot(prices, probabilities);
  const margins = prices.map((price, k) => price - mean - (costShocks?.[k] ?? 0));
  return Math.max(0, dot(margins, probabilities) - attitude.appraise(margins, probabilities).value);
}
