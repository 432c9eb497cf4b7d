import { AFTER, BEFORE } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { FEASIBILITY_TOLERANCE, STATIONARITY_TOLERANCE, type Certificate } from '../../smpec/certificate';
import { ASIDE } from '../clearing/conditions';
import type { Equilibrium } from '../equilibrium';
import { ascentAt } from '../search/ascent';

/** Firms' totals are checked in every state, and their plants in this many, evenly spread. */
const MOST_DISPATCHES = 16;

/**
 * The certificate from the market's own structure, in time linear in the firms. It serves where
 * problem (1.1) would be too large, or does not describe the market.
 */
export function certifyMarket({
  summary: { profile, inStates },
  conditions,
  bestResponses,
}: Pick<Equilibrium, 'summary' | 'conditions' | 'bestResponses'>): Certificate {
  const dispatches = profile.committed.map(({ cost }, k) => checkDispatch(cost, profile.moves[k]));
  const stride = Math.ceil(profile.outputs.length / MOST_DISPATCHES);
  for (let state = 0; state < profile.outputs.length; state += stride) {
    profile.producers[state].forEach(({ cost }, k) => {
      if (cost.plants.length > 1) dispatches.push(checkDispatch(cost, profile.outputs[state][k]));
    });
  }
  const hasTies = dispatches.slice(profile.committed.length).some((dispatch) => dispatch.hasTies);

  const { biactivePairs } = conditions;
  const complementarity = dispatches.reduce((worst, { saving }) => Math.max(worst, saving), conditions.residual);
  const residuals = {
    constraints: 0,
    complementarity,
    stationarity: Math.max(inStates?.ascent ?? 0, ...bestResponses.map(ascentAt)),
  };
  const holds = complementarity <= FEASIBILITY_TOLERANCE && residuals.stationarity <= STATIONARITY_TOLERANCE;
  // A leader has one degree of freedom, which one biactive pair or one bound of its own uses up.
  const atBounds = profile.moves.filter((move, k) => move === 0 || move === profile.committed[k].cost.capacity).length;
  const licq = !hasTies && biactivePairs + atBounds <= bestResponses.length + (inStates ? profile.totals.length : 0);
  return {
    certifier: 'market',
    stationarity: !holds ? 'none' : licq || biactivePairs === 0 ? 'strong' : 'M',
    residual: Math.max(...Object.values(residuals)),
    residuals,
    tolerance: FEASIBILITY_TOLERANCE,
    licq,
    strictComplementarity: biactivePairs === 0,
    noDescentBranch: holds,
    secondOrder: null,
  };
}

/** What moving a unit from a firm's costliest plant in use to its cheapest with room would save, as a share of their costs. */
function checkDispatch(cost: FirmCost, total: number): { saving: number; hasTies: boolean } {
  const made = cost.dispatch(total);
  let [costliest, cheapest, flatAndPartlyUsed] = [-Infinity, Infinity, 0];
  cost.plants.forEach((plant, unit) => {
    const [output, nudge] = [made[unit], ASIDE * total];
    if (output > nudge) costliest = Math.max(costliest, plant.marginalCost(output - nudge, BEFORE));
    if (output + nudge < plant.limit) cheapest = Math.min(cheapest, plant.marginalCost(output + nudge, AFTER));
    if (plant.slope === 0 && output > 0 && output < plant.limit) flatAndPartlyUsed++;
  });
  const canShift = made.length > 1 && costliest > cheapest;
  return {
    saving: canShift ? (costliest - cheapest) / (Math.abs(costliest) + Math.abs(cheapest)) : 0,
    hasTies: flatAndPartlyUsed > 1,
  };
}
