import type { Destination } from '../../outcome/outcome';
import { oligopolyOf } from '../../scenario/kinds';
import { namesUsedBy } from '../../scenario/names';
import type { DemandSpec, Scenario } from '../../scenario/schema';
import { marketsOf } from '../markets';
import { partsOf } from '../outcome-of';
import { solveLike, type Side } from './paired';

/** Under one demand curve the infinite area up to any reference output is the same on both sides, and cancels. */
export function withFiniteSurplus(before: Side, after: Side): [Side, Side] {
  const were = new Map(soldIn(before).map((market) => [market.name, market]));
  const references = new Map(
    soldIn(after).flatMap(({ name, demand, price, consumerSurplus }): [string, number][] => {
      const was = were.get(name);
      if (!was || (was.consumerSurplus !== null && consumerSurplus !== null)) return [];
      // Where supply stops, the infinite area itself is lost.
      if (was.price === null || price === null) return [];
      const isSame = signatureOf(was.demand, before.scenario) === signatureOf(demand, after.scenario);
      return isSame ? [[name, was.quantity]] : [];
    }),
  );
  if (references.size === 0) return [before, after];
  const measured = (side: Side): Side => {
    // A reference of nothing gives no figure.
    const surplusFrom = soldIn(side).map(({ name }) => references.get(name) ?? 0);
    const asked = { ...side, options: { ...side.options, surplusFrom } };
    const found = solveLike(asked, side.scenario);
    return found ? { ...asked, answer: { ...side.answer, market: found.market, network: found.network } } : side;
  };
  return [measured(before), measured(after)];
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
