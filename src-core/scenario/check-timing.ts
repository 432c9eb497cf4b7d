import { hasUncertainMargin } from '../economics/cost';
import type { Firm } from '../economics/firm';
import { firmsOf, observes, TIMING_NAMES, type Market } from '../market/model';
import { listed, quoted } from '../support/suggest';
import type { Resolver } from './resolver';
import type { FirmSpec } from './schema';

type Players = Pick<Market, 'graph' | 'timing' | 'plants' | 'leaders' | 'followers'>;

/** Reports what the order of play has no place for, so that nothing is silently ignored. */
export function checkTiming(resolver: Resolver, market: Players, rows: readonly FirmSpec[]): void {
  const { graph, timing, plants, leaders, followers } = market;
  const rowStating = (firm: Firm, key: keyof FirmSpec): number =>
    firm.plants.find((row) => rows[row][key] !== undefined) ?? firm.plants[0];
  const leading = new Set(leaders);
  for (const firm of firmsOf(market)) {
    const role = leading.has(firm) ? 'leader' : 'follower';
    checkBuilding(resolver, market, firm, role);
    if (observes(timing, role)) continue;
    for (const row of firm.plants) {
      if (!plants[row].availability) continue;
      const allowed = TIMING_NAMES.filter((name) => observes(name, role)).map((name) => `"${name}"`);
      resolver.report(
        ['firms', row, 'capacity'],
        `This names a shock, but under the timing "${timing}" this ${role} chooses its output before the shocks are known. The timings that allow it are ${listed(allowed)}.`,
      );
    }
    if (
      !firm.attitude.isNeutral &&
      firm.plants.length > 1 &&
      firm.plants.some((row) => hasUncertainMargin(graph, plants[row].cost))
    )
      resolver.report(
        ['firms', rowStating(firm, 'risk'), 'risk'],
        `${quoted(firm.name)} commits several plants whose marginal costs name shocks, so its attitude to risk would also decide which of them run. That cannot be solved. Make those costs certain, describe the firm by one cost, or choose a timing in which it sees the shocks.`,
      );
  }
  const candidate = followers.find(({ mayStayOut }) => mayStayOut);
  if (candidate && leaders.length > 1 && (timing === 'capacity-first' || timing === 'forward-first'))
    resolver.report(
      ['firms', rowStating(candidate, 'mayStayOut'), 'mayStayOut'],
      `A follower that may stay out cannot be solved together with several leaders under the timing "${timing}". Keep it in, or use one leader.`,
    );
}

function checkBuilding(resolver: Resolver, { timing, plants }: Players, firm: Firm, role: 'leader' | 'follower'): void {
  const built = firm.plants.filter((row) => plants[row].capacityCost !== undefined);
  const builds = timing === 'capacity-first' && role === 'leader';
  if (builds && built.length === 0)
    resolver.report(
      ['firms', firm.plants[0], 'capacityCost'],
      `Under the timing "capacity-first" a leader builds one plant. Give ${firm.plants.length > 1 ? `one row of ${quoted(firm.name)}` : 'this row'} a capacity cost, which is paid for each unit built.`,
    );
  built.forEach((row, k) => {
    const path = ['firms', row, 'capacityCost'];
    if (timing !== 'capacity-first')
      resolver.report(
        path,
        `Capacity is built only under the timing "capacity-first". Choose that, or remove this cost.`,
      );
    else if (!builds)
      resolver.report(path, 'Only a leader builds capacity. Make this firm a leader, or remove this cost.');
    else if (k > 0)
      resolver.report(
        path,
        `A leader builds one plant, and ${quoted(firm.name)} builds ${quoted(plants[built[0]].name)} already.`,
      );
    else if (plants[row].availability)
      resolver.report(
        ['firms', row, 'capacity'],
        'This is the most that can be built before the shocks, so it cannot name one.',
      );
  });
}
