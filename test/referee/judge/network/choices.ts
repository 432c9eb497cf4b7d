import { bestDeviation } from '../../reference/network/deviation';
import { bestBy } from '../../reference/numerics';
import { compare, fault, shown, unjudged } from '../verdict';

/** Where marginal revenue rises, the solver may say that it could not rule out a gain. Then one is no false claim. */
export function followerGains({ status, warnings }, message) {
  const isWarned = status === 'approximate' && warnings.some((text) => text.includes('would gain by a large change'));
  return isWarned ? unjudged("a follower's gain that the answer warns of") : fault('follower gains', message);
}

/** Where followers choose once, the result says enough to try each one's other choices against it. */
export function judgeFollowers({ network, game, result, scales, tolerance }) {
  if (network.stages.length > 1) return [];
  const { markets, owners, routes } = result.network;
  const [totals, rents] = [markets.map(({ quantity }) => quantity), routes.map(({ rent }) => rent)];
  return network.owners
    .filter(({ isLeader }) => !isLeader)
    .flatMap((firm) => {
      const { sales, profit } = owners[firm.index];
      const own = markets.map(({ name }) => sales[name] ?? 0);
      const gain = bestDeviation(network, network.stages[0], firm, { own, totals, rents }, game.random) - profit;
      return gain > tolerance * scales.money ? followerGains(result, `${firm.name}: ${shown(gain)}`) : [];
    });
}

/** Price takers in one place with one flat cost share by capacity, or equally if they have none. */
export function judgeTies({ network, result, scales, tolerance }) {
  const { rows, stages, reach } = network;
  const flatCost = ({ index }) =>
    stages.map(({ costs }) =>
      costs[index].slope(1e-9) === costs[index].slope(reach) ? costs[index].slope(reach) : NaN,
    );
  const takers = rows.filter(
    (row) => !row.isLeader && row.firm.conduct === 0 && row.firm.rows.length === 1 && !flatCost(row).includes(NaN),
  );
  return takers.flatMap((row) => {
    const first = takers.find(
      (other) => other.location === row.location && `${flatCost(other)}` === `${flatCost(row)}`,
    );
    const [a, b] = [first, row].map(({ index }) => result.network.firms[index]);
    if (a.capacityVaries || b.capacityVaries || a.capacity === 0 || (a.capacity === null) !== (b.capacity === null))
      return [];
    const due = a.capacity === null ? a.quantity : (a.quantity * b.capacity) / a.capacity;
    return compare('tie', b.quantity, due, tolerance * scales.quantity, `${b.name} beside ${a.name}`);
  });
}

/** In one market, the equilibrium shown has the least sales in each stage beside a leader, and the most without one. */
export function judgeSelection({ network, game, scales, isEquilibrium }, reported, outcomes) {
  if (network.markets.length > 1) return [];
  const [sign, apart] = [network.leader ? -1 : 1, 1e-3 * scales.quantity];
  return reported.replies.flatMap(({ totals: [total] }, s) => {
    const preferred = outcomes
      .map(({ replies }) => replies[s])
      .filter(({ totals }) => sign * (totals[0] - total) > apart)
      .filter(({ totals }, k, all) => all.findIndex((other) => Math.abs(other.totals[0] - totals[0]) <= apart) === k)
      .find((reply) => {
        const replies = reported.replies.map((other, t) => (t === s ? reply : other));
        return isEquilibrium(game.outcomeWith(reported.plan, replies));
      });
    return preferred ? fault('selection', `sales of ${shown(total)}, but ${shown(preferred.totals[0])} holds too`) : [];
  });
}

export const describePlan = ({ plan, profit }) =>
  `the leader earns ${shown(profit)} with sales of ${plan.sales.map(shown)} and flows of ${plan.flows.map(shown)}`;

/** A better plan refutes `global` and a `bound`. Against `local` it is only counted. */
export function judgeLeader({ network, game, result, amounts, scales, tolerance, isEquilibrium, measures }) {
  const {
    objective,
    optimum,
    network: { bound },
  } = result;
  if (!network.leader)
    return optimum === 'equilibrium' && objective === null ? [] : fault('optimum', `${optimum}, ${objective}`);
  const allowed = tolerance * scales.money;
  const ofBound = bound
    ? compare('bound', bound.profit, objective + Math.max(bound.gap, 0), allowed, 'objective and gap')
    : [];
  const better = [game.best(), game.bestNear(amounts)].filter((outcome) => outcome?.profit > objective + allowed);
  measures.isMatched = game.best()?.profit > objective - 50 * allowed;
  if (better.length === 0) return ofBound;
  // In one market the leader gets its best equilibrium. In several, the plan must be better in all that are found.
  const isSure = (outcome) =>
    isEquilibrium(outcome) &&
    Array.from({ length: network.markets.length > 1 ? 8 : 0 }, () => game.outcomeOf(outcome.plan, game.random)).every(
      (other) => !other || other.profit > objective + allowed || !isEquilibrium(other),
    );
  const best = bestBy(better.filter(isSure), ({ profit }) => profit);
  if (!best) return [...ofBound, ...unjudged('a better plan with no sure equilibrium after it')];
  const message = `${shown(objective)}, but ${describePlan(best)}`;
  if (optimum === 'global') return fault('global beaten', message);
  measures.beaten = {
    share: (best.profit - objective) / Math.max(Math.abs(best.profit), Math.abs(objective)),
    message,
  };
  return [
    ...ofBound,
    ...(best.profit > bound?.profit + allowed ? fault('bound beaten', `${shown(bound.profit)}; ${message}`) : []),
  ];
}
