import { withoutCapacityCost } from '../../src-core/analysis/edits/building';
import type { TimingName } from '../../src-core/market/model';
import type { Entry, FirmSpec } from '../../src-core/scenario/schema';

export interface OrderOfPlay {
  sentence: string;
  /** The moves on either side of the shocks. */
  before: string[];
  after: string[];
}

export const ORDERS_OF_PLAY: Record<TimingName, OrderOfPlay> = {
  commit: {
    sentence: 'Every firm chooses its output before the shocks are known.',
    before: ['Leaders produce', 'Followers produce'],
    after: [],
  },
  'followers-observe': {
    sentence: 'Leaders commit their output, and followers wait for the shocks.',
    before: ['Leaders produce'],
    after: ['Followers produce'],
  },
  'all-observe': {
    sentence: 'Every firm waits for the shocks, and leaders still move first.',
    before: [],
    after: ['Leaders produce', 'Followers produce'],
  },
  'capacity-first': {
    sentence: 'Leaders build capacity, and all compete once the shocks are known.',
    before: ['Leaders build'],
    after: ['All produce at once'],
  },
  'forward-first': {
    sentence: 'Leaders sell forward, and all compete once the shocks are known.',
    before: ['Leaders sell forward'],
    after: ['All produce at once'],
  },
};

/** Of one owner's `rows`, only `row` is built. */
export function withProject(firms: FirmSpec[], rows: number[], row: number, capacityCost: Entry): FirmSpec[] {
  return firms.map((firm, k) =>
    k === row ? { ...firm, capacityCost } : rows.includes(k) ? withoutCapacityCost(firm) : firm,
  );
}
