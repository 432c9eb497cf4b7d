import { grossPrice } from '../../economics/tax';
import { producing } from '../../outcome/outcome';
import { spaced, sum } from '../../support/numbers';
import type { Economy } from '../economy';
import { checkedFirstStage, type Equilibrium } from '../equilibrium';
import type { Curves, MarketOutcome } from '../result';
import { meritOrderSteps, TIMES_TOTAL } from './merit-order';

type PricePoint = NonNullable<Curves['residualDemand']>[number];

/** A step is halved while its middle is this far off the chord, as a share of the price, and no more often than this. */
const BEND = { least: 1e-3, halvings: 5 };

/** Residual demand and the merit order, for a market in which some followers are not Cournot. */
export function fringeCurves(
  economy: Economy,
  outcome: MarketOutcome,
  equilibrium: Equilibrium | undefined,
): Pick<Curves, 'residualDemand' | 'meritOrder'> {
  if (!equilibrium || economy.whole.market.followers.every(({ conduct }) => conduct === 1)) return {};
  const reach = TIMES_TOTAL * outcome.quantity;
  if (!(reach > 0)) return {};
  const hasPlants = outcome.firms.filter((firm) => producing(firm) > 0 && firm.capacity !== null).length > 1;
  return {
    ...(economy.leaders.length > 0 &&
      equilibrium.game.move === 'output' && { residualDemand: residualDemandOf(equilibrium, reach) }),
    ...(hasPlants && { meritOrder: meritOrderSteps(economy, outcome, reach) }),
  };
}

function residualDemandOf(equilibrium: Equilibrium, reach: number): PricePoint[] {
  const { economy, summary } = equilibrium;
  const firstStage = checkedFirstStage(equilibrium);
  const { market, leaders } = economy;
  const { chartSteps, followsKinks } = economy.strategy.resolution;
  const at = (output: number): PricePoint[] => {
    const price = firstStage.continuationAt(output)?.game.residualPrice?.().at(output)?.price ?? NaN;
    return Number.isFinite(price) ? [{ output, price: grossPrice(price, market.tax) }] : [];
  };
  const top = Math.min(reach, TIMES_TOTAL * sum(leaders.map(({ cost }) => cost.capacity)));
  const outputs = new Set([...spaced(0, top, chartSteps.other + 1), sum(summary.profile.moves)]);
  const points = [...outputs].sort((a, b) => a - b).flatMap(at);
  const scale = Math.max(...points.map(({ price }) => Math.abs(price)));
  function bendsBetween(a: PricePoint, b: PricePoint, halvings: number): PricePoint[] {
    const middle = halvings > 0 ? at((a.output + b.output) / 2).at(0) : undefined;
    if (!middle || Math.abs(middle.price - (a.price + b.price) / 2) <= BEND.least * scale) return [];
    return [...bendsBetween(a, middle, halvings - 1), middle, ...bendsBetween(middle, b, halvings - 1)];
  }
  return points.flatMap((point, k) => [
    ...(k > 0 && followsKinks ? bendsBetween(points[k - 1], point, BEND.halvings) : []),
    point,
  ]);
}
