import { FEASIBILITY_TOLERANCE, type Certificate } from '../smpec/certificate';
import { NoAnswer } from '../support/errors';
import { brief, indices } from '../support/numbers';
import { listed, quoted } from '../support/suggest';
import type { Equilibrium } from './equilibrium';
import { STATIONARITY_TOLERANCE } from './leader/barrier-method';

/** A residual above this means a failed search and not a loss of digits, so the answer is withheld. */
const FAILED_RESIDUAL = 1e-5;
/** A total within this share of a kink, or of the end of demand, is on it. */
const ON_KINK = 1e-9;

/**
 * Feasibility and complementarity come from the audit. Stationarity is the error of the leader's ascent, unless a proof
 * makes that moot.
 */
export function certificateOf({ audit, leaderSolution, response }: Equilibrium): Certificate {
  const { constraints, complementarity } = audit();
  const isProved = !leaderSolution || leaderSolution.proof?.isComplete === true;
  const error = leaderSolution?.maximum.error ?? 0;
  const residuals = {
    constraints,
    complementarity,
    stationarity: isProved && error > STATIONARITY_TOLERANCE ? 0 : Math.min(1, error),
  };
  const holds =
    Math.max(constraints, complementarity) <= FEASIBILITY_TOLERANCE && residuals.stationarity <= STATIONARITY_TOLERANCE;
  const isStrong = !leaderSolution || leaderSolution.maximum.hasOnlyConcaveKinks;
  return {
    certifier: 'network',
    stationarity: !holds ? 'none' : isStrong ? 'strong' : 'C',
    residual: Math.max(...Object.values(residuals)),
    residuals,
    tolerance: leaderSolution ? STATIONARITY_TOLERANCE : FEASIBILITY_TOLERANCE,
    licq: null,
    strictComplementarity: !response.hasBiactivePair,
    noDescentBranch: holds && !isStrong && !isProved ? null : holds,
    secondOrder: null,
  };
}

/** What makes an answer approximate. Throws if the audit shows that it is no equilibrium. */
export function doubtsOf(
  { audit, leaderSolution, problem, outcome }: Equilibrium,
  { residuals }: Certificate,
): string[] {
  const { deviation } = audit();
  const worst = Math.max(residuals.constraints, residuals.complementarity);
  if (!(worst <= FAILED_RESIDUAL))
    throw new NoAnswer(
      'limit',
      `The answer is withheld: the followers' conditions fail by ${brief(worst, 2)} at the flows found. Check that demand and costs are defined and finite wherever firms might sell.`,
    );
  const [who, where] = deviation
    ? [outcome.firms[deviation.plant].owner, problem.sampled.network.markets[deviation.market].name].map(quoted)
    : [];
  if (deviation?.isCertain)
    throw new NoAnswer(
      'limit',
      `The answer is withheld: at the flows found, ${who} would gain by a large change of its sales in ${where}, where marginal revenue rises in places. There may be another equilibrium, or none. A single market is searched more fully.`,
    );
  const doubts: string[] = [];
  if (deviation)
    doubts.push(
      `Marginal revenue rises in places in ${where}, and it could not be ruled out that ${who} would gain by a large change of its sales there.`,
    );
  if (worst > FEASIBILITY_TOLERANCE)
    doubts.push(
      `The followers' conditions hold only to ${brief(worst, 2)}, so the last digits of this answer are uncertain.`,
    );
  if (residuals.stationarity > STATIONARITY_TOLERANCE)
    doubts.push(
      "The followers' flows are an equilibrium, but the search for the leader's best plan did not settle. A plan nearby may earn it more.",
    );
  if (leaderSolution?.mayLackPaths)
    doubts.push(
      'The leader has too many chains of routes to try them all, and one that was not tried may earn it more.',
    );
  return doubts;
}

/** Where the equilibrium is not unique, or may not be. */
export function notesOf({ leaderSolution, response, tiedPlants, problem, outcome }: Equilibrium): string[] {
  const { network, states } = problem.sampled;
  const notes: string[] = [];
  if (leaderSolution?.hasGaps && !leaderSolution.proof?.isComplete)
    notes.push(
      "After some other plans of the leader's no equilibrium among the followers was found. Those plans were left out of the search.",
    );
  if (response.hasTiedRents)
    notes.push(
      `Several sets of rents hold these flows in place, as with full routes in a row. ${network.leader ? 'Those shown suit the leader best, and then add up to the least.' : 'Those shown are one of the sets that add up to the least.'}`,
    );
  if (tiedPlants)
    notes.push(
      `${listed(tiedPlants.map((plant) => quoted(network.plants[plant].name)))} can supply the same buyers at the same cost, so other splits of output between them are equilibria too, with the same prices.`,
    );
  const named = (holds: (market: number) => boolean): string =>
    listed(
      indices(network.markets.length).flatMap((market) => (holds(market) ? quoted(network.markets[market].name) : [])),
    );
  const sellersIn = (market: number): number =>
    network.followers.reduce((all, { plants, conduct }) => {
      const sells = conduct > 0 && plants.some((plant) => outcome.firms[plant].sales[network.markets[market].name] > 0);
      return all + (sells ? network.plants[plants[0]].count : 0);
    }, 0);
  const isAt = (market: number, pointsOf: (state: (typeof states)[number]) => readonly number[]): boolean =>
    states.some((state, k) =>
      pointsOf(state).some((point) => Math.abs(response.replies[k].rows[market] - point) <= ON_KINK * point),
    );
  const kinked = named((market) => isAt(market, ({ demands }) => demands[market].price.kinks) && sellersIn(market) > 1);
  if (kinked)
    notes.push(
      `Sales in ${kinked} lie on a kink of demand, where other splits between the followers are equilibria too. In the one shown, all act on the same slope.`,
    );
  const irregular = named(
    (market) =>
      states.some(({ demands }) => !demands[market].isConcave && !demands[market].hasRegularForm) &&
      sellersIn(market) > 0,
  );
  if (irregular)
    notes.push(
      `Demand in ${irregular} has no form that guarantees a single equilibrium. The followers' replies were checked on a grid of other sales.`,
    );
  return notes;
}

/** Throws if sales have passed the point at which a formula stops being a demand curve. */
export function requireWithinDemand({ response, problem }: Equilibrium): void {
  const { network, states } = problem.sampled;
  states.forEach(({ demands }, k) => {
    demands.forEach(({ end }, market) => {
      if (!end || response.replies[k].rows[market] < end.at * (1 - ON_KINK)) return;
      throw new NoAnswer(
        'limit',
        `Sales in ${quoted(network.markets[market].name)} reach ${brief(end.at, 4)}, beyond which its price ${end.reason === 'rises' ? 'rises' : 'is undefined'}. Write a price that goes on falling there.`,
      );
    });
  });
}
