import type { NetworkResult } from '../../network/result';
import type { RuleName } from '../../sampling/estimate';
import type { Answer } from '../../solve';
import { amount, figure, figureList, type Units } from '../blocks';
import type { Block } from '../model';
import { formatNumber } from '../number-format';
import { reachOfSearch, type Claims } from '../sections/solver';

const EXACT_RULES: RuleName[] = ['none', 'known-means', 'enumeration'];
const MORE_EFFORT = 'More search effort (solver.effort)';

/** A proof or a bound is worked out on a rule's points, and says nothing exact of the shocks themselves. */
function scopeOf({ sampling }: Answer): string {
  return EXACT_RULES.includes(sampling.rule) ? '' : ', at the points that stand for the shocks';
}

export function networkClaims(answer: Answer, result: NetworkResult, units: Units): Claims {
  return result.leader === null
    ? { objective: "With no leader, the objective is each firm's own profit in turn." }
    : { reach: reachOf(answer, result), blocks: boundBlocks(answer, result, units) };
}

/** What `global` or `local` claims of the leader's plan. */
function reachOf(answer: Answer, { bound, evidence }: NetworkResult): string {
  if (evidence) return reachOfSearch(answer);
  if (answer.optimum === 'global')
    return `Branch and bound over the followers' conditions finished: no other plan of shipments would earn the leader more${scopeOf(answer)}.`;
  return `The best plan that the search found. A better one is not ruled out, since ${bound ? 'branch and bound did not finish' : 'no bound on its profit is known'}.`;
}

/** The gap as a share of the leader's profit, if that is one. */
function relativeGap({ objective }: Answer, gap: number): number | null {
  return objective !== null && objective > 0 ? gap / objective : null;
}

/** For an optimum that is only `local`. */
export function gapSentence(answer: Answer, { bound }: NetworkResult, units: Units): string {
  const opening = "The leader's plan is the best that was found, and is not proved to be the best of all.";
  if (!bound) return `${opening} No bound on its profit is known. ${MORE_EFFORT} buys a wider search.`;
  const share = relativeGap(answer, bound.gap);
  const inPercent = share === null ? '' : ` (${formatNumber(share, 'percent')})`;
  return `${opening} By its bound, another could add at most ${amount(bound.gap, units.money)}${inPercent} to its profit${scopeOf(answer)}. There may be no better plan. ${MORE_EFFORT} buys a longer proof and a wider search.`;
}

function boundBlocks(answer: Answer, network: NetworkResult, units: Units): Block[] {
  const { bound, evidence } = network;
  if (answer.optimum !== 'local' || evidence) return [];
  const money = { unit: units.money, error: answer.objectiveStandardError };
  const figures = bound
    ? [
        figure('bound', 'Bound', bound.profit, {
          ...money,
          hint: `No plan earns the leader more than this${scopeOf(answer)}.`,
        }),
        figure('gap', 'Gap', bound.gap, {
          unit: units.money,
          style: 'rough',
          hint: 'The most that a better plan could add. There may be none.',
        }),
        figure('relativeGap', 'As a share of the profit', relativeGap(answer, bound.gap), { style: 'percent' }),
      ]
    : [
        figure('bound', 'Bound', null, {
          hint: 'A bound takes straight demand, marginal costs that are straight or stepped, and a network that is not too large for the effort.',
        }),
      ];
  const found = figure('found', 'Profit of the plan found', answer.objective, money);
  const note = `${MORE_EFFORT} buys a wider search, and a longer proof where there is a bound.`;
  return [figureList('bound', "The leader's plan is not proved to be the best", [found, ...figures], note)];
}
