import { mixStretch, type Firm } from '../../economics/firm';

/** Below this many, laying them out costs more than it saves. */
const FEWEST = 16;
const FIELDS = 4;
const laidOut = new WeakMap<Firm[], PlainFollowers>();

export interface PackedReply {
  supplied: number;
  /** How the joint output rises with the level, and falls with the steepness. */
  byLevel: number;
  bySteepness: number;
  /** The size of every kink passed on the way up to this level: each entry, and each arrival at capacity. */
  kinks: number;
  regime: number;
}

/**
 * The followers with one plant and a convex quadratic cost, packed into one array. Their replies are
 * the innermost loop of a large market; `Plant.supply` is the same formula for a single plant.
 */
export class PlainFollowers {
  /** The followers that are not of this kind. */
  readonly others: Firm[] = [];
  private readonly rows: number[] = [];
  private readonly numbers: Float64Array;

  private constructor(followers: Firm[]) {
    this.numbers = new Float64Array(FIELDS * followers.length);
    for (const firm of followers) {
      const [plant] = firm.plants;
      if (firm.plants.length > 1 || !(plant.slope >= 0)) this.others.push(firm);
      else {
        const at = FIELDS * (this.rows.push(plant.row) - 1);
        this.numbers[at] = plant.marginal;
        this.numbers[at + 1] = plant.slope;
        this.numbers[at + 2] = plant.capacity;
        this.numbers[at + 3] = firm.copies;
      }
    }
  }

  static among(followers: Firm[]): PlainFollowers | undefined {
    if (followers.length < FEWEST) return undefined;
    if (!laidOut.has(followers)) laidOut.set(followers, new PlainFollowers(followers));
    return laidOut.get(followers);
  }

  reply(level: number, steepness: number, limit: number, outputs?: Float64Array): PackedReply {
    const { numbers, rows } = this;
    let supplied = 0;
    let byLevel = 0;
    let bySteepness = 0;
    let kinks = 0;
    let regime = 0;
    for (let k = 0; k < rows.length; k++) {
      const margin = level - numbers[FIELDS * k];
      let output = 0;
      if (margin > 0) {
        const rise = steepness + numbers[FIELDS * k + 1];
        const top = numbers[FIELDS * k + 2] < limit ? numbers[FIELDS * k + 2] : limit;
        const copies = numbers[FIELDS * k + 3];
        const isFull = margin >= top * rise;
        const responsiveness = 1 / rise;
        kinks += (isFull ? 2 : 1) * copies * responsiveness;
        if (isFull) output = top;
        else {
          output = margin * responsiveness;
          byLevel += copies * responsiveness;
          bySteepness += copies * responsiveness * output;
        }
        supplied += copies * output;
        regime = mixStretch(regime, isFull ? 2 * k + 1 : 2 * k + 2);
      }
      if (outputs) outputs[rows[k]] = output;
    }
    return { supplied, byLevel, bySteepness, kinks, regime };
  }
}
