import { diceOf } from './generator';
import { generateNetwork, reachedFrom } from './network-generator';
import { generateUncertainty } from './uncertainty-generator';

/** Keeps these choices apart from those that make the market of the same seed. */
const FAMILY = 0x165667b1;

function withEmissions({ chance, pick, number }, scenario) {
  const firms = scenario.firms.map((firm, k) =>
    k === 0 || chance(0.7) ? { ...firm, emissions: pick(1, 0.4, number(0.1, 1.2, 0.1)) } : firm,
  );
  const policy = pick({ price: number(2, 30, 2) }, { price: number(2, 30, 2) }, { cap: number(5, 40, 5) }, {});
  return { ...scenario, firms, carbon: { ...policy, ...(chance(0.6) && { damage: number(5, 40, 5) }) } };
}

/** Some hold more than they will make. Now and then the holder may stay out, which the manual refuses. */
function withContracts({ chance, pick, number }, scenario) {
  const mayStayOut = ({ owner, name }) =>
    scenario.firms.some((other) => other.mayStayOut && (other.owner ?? other.name) === (owner ?? name));
  const firms = scenario.firms.map((firm) =>
    chance(mayStayOut(firm) ? 0.03 : 0.6)
      ? { ...firm, contracted: pick(5, number(2, 20, 2), number(10, 40, 5)) }
      : firm,
  );
  return { ...scenario, firms };
}

/** Only where no way leads back, so that no circle earns money. */
function withSubsidies({ chance, number }, scenario) {
  const routes = scenario.routes.map((route) =>
    chance(0.6) && !reachedFrom([route.to], scenario.routes).has(route.from)
      ? { ...route, tariff: -number(4, 16, 2), ...(chance(0.7) && { leviedBy: route.from }) }
      : route,
  );
  return { ...scenario, routes };
}

/** The market or the network of a seed in another family, with emissions, contracts or subsidies on top. */
export function generatePolicy(seed) {
  const dice = diceOf(seed ^ FAMILY);
  const [base, withOwn] = dice.chance(0.25)
    ? [generateNetwork(seed), withSubsidies]
    : [generateUncertainty(seed), withContracts];
  const steps = dice.pick([withEmissions], [withOwn], [withOwn], [withEmissions, withOwn]);
  return steps.reduce((scenario, step) => step(dice, scenario), base);
}
