import { FEASIBILITY_TOLERANCE, STATIONARITY_TOLERANCE, type Certificate } from '../../smpec/certificate';
import { totalOf, type Equilibrium } from '../equilibrium';

/** One-sided slopes are read this far to each side, so that a kink shows both of its own. */
const ASIDE = 1e-9;

/**
 * The certificate from the market's own structure, in time linear in the firms. It serves where
 * problem (1.1) would be too large, or does not describe the market.
 */
export function certifyMarket({ economy, play, point }: Equilibrium): Certificate {
  const { market, states, leader } = economy;
  let [complementarity, corners, hasTies] = [0, 0, false];
  states.forEach(({ industry }, s) => {
    const outputs = play[s];
    const total = totalOf(market, outputs);
    const [below, above] = [industry.terms(total * (1 - ASIDE)), industry.terms(total * (1 + ASIDE))];
    for (const firm of industry.followers) {
      const own = firm.outputIn(outputs);
      let flatAndPartlyUsed = 0;
      for (const plant of firm.plants) {
        if (plant.capacity === 0) continue;
        const output = outputs[plant.row];
        const size = Math.abs(above.price) + above.steepness * own + Math.abs(plant.marginalCost(output)) || 1;
        const fromMore = (above.price - above.steepness * own - plant.marginalCost(output * (1 + ASIDE))) / size;
        const fromLess = (plant.marginalCost(output * (1 - ASIDE)) - below.price + below.steepness * own) / size;
        complementarity = Math.max(
          complementarity,
          (output < plant.capacity && fromMore) || 0,
          (output > 0 && fromLess) || 0,
        );
        if ((output === 0 || output === plant.capacity) && Math.abs(fromMore) <= FEASIBILITY_TOLERANCE) corners++;
        if (plant.isFlat && output > 0 && output < plant.capacity) flatAndPartlyUsed++;
      }
      hasTies ||= flatAndPartlyUsed > 1;
    }
  });

  const capacity = leader?.capacity ?? 0;
  const gains = [-1, 1].map((side) => {
    const near = point.course.at(point.position * (1 + side * ASIDE));
    const isOpen =
      near.isEquilibrium &&
      near.output >= 0 &&
      near.output <= capacity &&
      near.output !== point.output &&
      !Number.isNaN(near.slope);
    const size = Math.abs(states[0].industry.price(totalOf(market, play[0]))) + Math.abs(near.slope);
    return isOpen ? (near.position === point.position ? near.slope : side * near.slope) / size || 0 : 0;
  });
  const residuals = { constraints: 0, complementarity, stationarity: Math.max(0, ...gains) };
  const holds = complementarity <= FEASIBILITY_TOLERANCE && residuals.stationarity <= STATIONARITY_TOLERANCE;
  // The leader has one degree of freedom, which one corner or one bound of its own uses up.
  const licq = !hasTies && corners + (point.output === 0 || point.output === capacity ? 1 : 0) <= 1;
  return {
    stationarity: !holds ? 'none' : licq || corners === 0 ? 'strong' : 'M',
    residual: Math.max(...Object.values(residuals)),
    residuals,
    tolerance: FEASIBILITY_TOLERANCE,
    licq,
    strictComplementarity: corners === 0,
    noDescentBranch: holds,
    secondOrder: null,
  };
}
