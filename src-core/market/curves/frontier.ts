import { attitudeOf, covariance, type RiskAttitude } from '../../economics/risk-attitude';
import { dot, spaced } from '../../support/numbers';
import { checkedFirstStage, contractProceeds, type Equilibrium } from '../equilibrium';
import { WORST_SHARE } from '../../outcome/spread';
import type { Curves, FrontierPoint } from '../result';
import { stateProfitsOf } from '../risk/state-profits';

/** For a single leader with an attitude to risk: what each move up to `reach` would give, and how surely. */
export function frontierOf(equilibrium: Equilibrium, reach: number): Pick<Curves, 'frontier'> {
  const { bestResponses, economy } = equilibrium;
  const [firm] = economy.market.leaders;
  const { stated, tail = WORST_SHARE } = firm.attitude;
  if (!stated || economy.sampled.sample.size === 1 || !(reach > 0)) return {};
  const firstStage = checkedFirstStage(equilibrium);
  const proceeds = contractProceeds(equilibrium);
  const worst = attitudeOf({ measure: 'cvar', weight: 1, tail });
  const [{ point, game: own }] = bestResponses;
  const moves = new Set([...spaced(0, reach, economy.strategy.resolution.chartSteps.other + 1), point.move]);
  const frontier = [...moves]
    .sort((a, b) => a - b)
    .flatMap((move): FrontierPoint[] => {
      const game = move === point.move ? own : firstStage.continuationAt(move)?.game;
      const profile = (move === point.move ? point.curve.allocation(point) : game?.after([move])?.allocation())
        ?.profile;
      const found = game && profile && stateProfitsOf(game.economy, profile, firm);
      if (!found) return [];
      const { probabilities } = found;
      // Its contracts keep the equilibrium's price, whatever it does.
      const there = game.economy.expected((state) => game.economy.industries[state].price(profile.totals[state]));
      const profits = found.profits.map((profit) => profit + proceeds - firm.contracted * there);
      const valueTo = (attitude: RiskAttitude): number => attitude.appraise(profits, probabilities).value;
      const [expectedProfit, sd] = [
        dot(profits, probabilities),
        Math.sqrt(covariance(profits, profits, probabilities)),
      ];
      return [{ move, expectedProfit, sd, shortfall: valueTo(worst), objective: valueTo(firm.attitude) }];
    });
  return { frontier };
}
