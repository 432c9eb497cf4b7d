import type { Destination } from '../../outcome/outcome';
import { oligopolyOf } from '../../scenario/kinds';
import { namesUsedBy } from '../../scenario/names';
import type { DemandSpec, Scenario } from '../../scenario/schema';
import { marketsOf } from '../markets';
import { partsOf } from '../outcome-of';
import { brokenUpOwners } from './damages';
import type { Solved } from './differences';
import { solveLike, type Side } from './paired';

/** Solves both sides again where a change cannot be read from their answers: that of an infinite surplus, or damages state by state. */
export function withFurtherFigures(before: Side, after: Side): [Side, Side] {
  const references = referencesOf(before, after);
  const [was, is] = [before, after].map(({ answer }) => partsOf(answer)?.plants ?? []);
  const everyState = !!before.answer.market && variesByState(before) && brokenUpOwners(was, is).length > 0;
  if (references.size === 0 && !everyState) return [before, after];
  const measured = (side: Side): Side => {
    // A reference of nothing gives no figure.
    const surplusFrom = soldIn(side).map(({ name }) => references.get(name) ?? 0);
    const asked = { ...side, options: { ...side.options, everyState, ...(references.size > 0 && { surplusFrom }) } };
    const found = solveLike(asked, side.scenario);
    return found ? { ...asked, answer: { ...side.answer, market: found.market, network: found.network } } : side;
  };
  return [measured(before), measured(after)];
}

/** Whether some output follows the shocks. */
export function variesByState({ scenario, answer }: Solved): boolean {
  return answer.sampling.rule !== 'none' && (oligopolyOf(scenario)?.timing ?? 'commit') !== 'commit';
}

/** Under one demand curve the infinite area up to any reference output is the same on both sides, and cancels. */
function referencesOf(before: Side, after: Side): Map<string, number> {
  const were = new Map(soldIn(before).map((market) => [market.name, market]));
  return new Map(
    soldIn(after).flatMap(({ name, demand, price, consumerSurplus }): [string, number][] => {
      const was = were.get(name);
      if (!was || (was.consumerSurplus !== null && consumerSurplus !== null)) return [];
      // Where supply stops, the infinite area itself is lost.
      if (was.price === null || price === null) return [];
      const isSame = signatureOf(was.demand, before.scenario) === signatureOf(demand, after.scenario);
      return isSame ? [[name, was.quantity]] : [];
    }),
  );
}

function soldIn({ scenario, answer }: Side): (Destination & { demand: DemandSpec })[] {
  const [oligopoly, parts] = [oligopolyOf(scenario), partsOf(answer)];
  return oligopoly && parts ? marketsOf(oligopoly).map(({ demand }, k) => ({ ...parts.markets[k], demand })) : [];
}

/** All that the demand curve depends on, in a form that ignores the order of keys. */
function signatureOf(demand: DemandSpec, { shocks = [], parameters = {}, correlations = [] }: Scenario): string {
  const names = namesUsedBy(demand);
  const ownShocks = shocks.filter(({ name }) => names.has(name));
  const links = correlations.filter(({ between }) => between.every((name) => names.has(name)));
  namesUsedBy([ownShocks, links.map(({ value }) => value)], names);
  const sorted = (part: object): string =>
    JSON.stringify(
      Object.entries(part)
        .filter(([key]) => part !== parameters || names.has(key))
        .sort(),
    );
  return [demand, parameters, ...ownShocks, ...links].map(sorted).sort().join();
}
