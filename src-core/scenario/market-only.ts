import { NETWORK_TIMINGS } from '../network/model';
import type { Path } from '../support/errors';
import { withValue } from './paths';
import { rowsByOwner } from './resolve-owners';
import type { NetworkScenario } from './schema';

/** What a single market's firms can have and a network's cannot, in words. */
export const MARKET_ONLY = {
  mayStayOut: 'the choice to stay out',
  risk: 'an attitude to risk',
  capacityCost: 'capacity that is built first',
  contracted: 'contracts already held',
} as const;

export type Lacked = keyof typeof MARKET_ONLY | 'leaders' | 'timing' | 'penalty';

/** One thing that a network states and cannot be solved with. */
export interface MarketOnly {
  lacked: Lacked;
  /** All that has to change for it to go. */
  paths: Path[];
}

/** What a market may have left behind on becoming a network. The first leader stays. */
export function marketOnlyIn({ firms, timing = 'commit', solver }: NetworkScenario): MarketOnly[] {
  const keys = (Object.keys(MARKET_ONLY) as (keyof typeof MARKET_ONLY)[]).flatMap((lacked) =>
    firms.flatMap((firm, row) =>
      firm[lacked] === undefined || firm[lacked] === false || (lacked === 'contracted' && firm[lacked] === 0)
        ? []
        : { lacked, paths: [['firms', row, lacked]] },
    ),
  );
  const leaders = [...rowsByOwner(firms).values()]
    .filter((rows) => rows.some((row) => firms[row].role === 'leader'))
    .slice(1)
    .map((rows): MarketOnly => ({ lacked: 'leaders', paths: rows.map((row) => ['firms', row, 'role']) }));
  const others: MarketOnly[] = [
    ...(NETWORK_TIMINGS.some((known) => known === timing) ? [] : [{ lacked: 'timing' as const, paths: [['timing']] }]),
    ...(solver?.method === 'penalty' ? [{ lacked: 'penalty' as const, paths: [['solver', 'method']] }] : []),
  ];
  return [...keys, ...leaders, ...others];
}

/** Under every timing that a network lacks, followers see the shocks, and they go on doing so. */
const REPLACEMENTS: Partial<Record<Lacked, string>> = { leaders: 'follower', timing: 'followers-observe' };

export function withoutMarketOnly(network: NetworkScenario, parts: readonly MarketOnly[]): NetworkScenario {
  return parts.reduce(
    (so, { lacked, paths }) => paths.reduce((changed, path) => withValue(changed, path, REPLACEMENTS[lacked]), so),
    network,
  );
}
