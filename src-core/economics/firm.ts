import type { Cost } from './cost';
import type { RiskAttitude } from './risk-attitude';

/** A row of a scenario's firms. With a `count` it stands for that many identical plants, each a firm of its own. */
export interface Plant {
  name: string;
  count: number;
  capacity: number;
  cost: Cost;
}

/** A decision maker. */
export interface Firm {
  name: string;
  /** Indexes into the market's plants. */
  plants: number[];
  attitude: RiskAttitude;
}
