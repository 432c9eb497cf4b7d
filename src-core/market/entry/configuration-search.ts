import { AFTER, BEFORE } from '../../economics/curve';
import { best, indices } from '../../support/numbers';
import { ConfigurationSet } from './configuration';
import type { ConfigurationBounds } from './configuration-bounds';
import { advantageOf, SAME_TOTAL, type EntryEquilibrium, type EntryGame } from './entry-game';

/** Checking one configuration in full costs about as much as this many replies, for each candidate. */
const WORK_OF_A_CHECK = 100;

/** Entry equilibria by branch and bound: first on how many firms are in, and then on which. */
export class ConfigurationSearch {
  /** Only configurations that would be taken rather than this one are sought. */
  toBeat: EntryEquilibrium | undefined;
  /** Set once the search has run to its end, within its budget. */
  isComplete = false;
  private largest: Float64Array | undefined;
  private smallest: Float64Array | undefined;

  constructor(
    private readonly game: EntryGame,
    readonly bounds: ConfigurationBounds,
    private readonly mostWork: number,
  ) {}

  private isSpent(): boolean {
    return this.bounds.work + this.bounds.workOfARound > this.mostWork;
  }

  *equilibria(): Generator<EntryEquilibrium> {
    const open = [ConfigurationSet.upTo(this.game.counts)];
    for (let set = open.pop(); set; set = open.pop()) {
      const isLeft = this.tightenBounds(set);
      if (this.isSpent()) return;
      if (!isLeft) continue;
      if (!set.isSingle) open.push(...this.halved(set));
      else {
        this.bounds.work += WORK_OF_A_CHECK * set.most.length;
        const found = this.game.ifEquilibrium(set.most);
        if (found && (!this.toBeat || advantageOf(found, this.toBeat) > 0)) yield found;
      }
    }
    this.isComplete = true;
  }

  /** Bound tightening: fixes as out those who cannot earn a profit, and as in those who would anyway, until nothing changes. False if no configuration is left. */
  private tightenBounds(set: ConfigurationSet): boolean {
    const { bounds, game, toBeat } = this;
    const { fewest, most } = set;
    for (let hasChanged = true; hasChanged && !this.isSpent();) {
      hasChanged = false;
      if (!set.tighten()) return false;
      const size = set.mostInAll;
      const largest = (this.largest = bounds.totals({ set, size, wants: 'largest' }, this.largest));
      const bestCase = { entrants: set.filled(indices(most.length), size), total: bounds.expected(largest) };
      if (toBeat && advantageOf(bestCase, toBeat) <= 0) return false;

      const smallest = (this.smallest = bounds.totals(
        { set, size: set.fewestInAll, wants: 'smallest' },
        this.smallest,
      ));
      if (toBeat && smallest.length === 1) smallest[0] = Math.max(smallest[0], toBeat.total * (1 - SAME_TOTAL));
      const withOneMore = bounds.totals({ set, size: size + 1, wants: 'largest' }, largest);
      const paysAt = (totals: Float64Array, k: number): boolean => bounds.resultsAt(totals, k, AFTER).profit > 0;
      for (let k = 0; k < most.length && !this.isSpent(); k++) {
        const isOpen = fewest[k] < most[k];
        if (bounds.resultsAt(smallest, k, BEFORE).profit <= 0) {
          if (fewest[k] > 0) return false;
          most[k] = 0;
        } else if (
          most[k] < game.counts[k] &&
          paysAt(largest, k) &&
          paysAt(bounds.totals({ set, size, wants: 'largest', joiner: k }, largest), k)
        )
          return false;
        else if (isOpen && paysAt(withOneMore, k)) fewest[k] = most[k];
        hasChanged ||= isOpen && fewest[k] === most[k];
      }
    }
    return true;
  }

  /** The half with more firms, or with the largest firm, comes last and so is searched first. */
  private halved(set: ConfigurationSet): ConfigurationSet[] {
    const { fewest, most } = set;
    if (set.fewestInAll < set.mostInAll) return set.halvedBySize();
    const open = indices(most.length).filter((k) => fewest[k] < most[k]);
    const { largest } = this;
    const chosen =
      largest && best(open, (k) => (most[k] - fewest[k]) * this.bounds.resultsAt(largest, k, AFTER).output);
    return set.halvedBy(chosen ?? open[0]);
  }
}
